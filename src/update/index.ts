import { groupBy, type JsonObject } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import type { Node } from "../source/node.js";
import type { Places } from "../source/places.js";
import type { Origins } from "../targets/openapi/context.js";
import { placeOfLack } from "../targets/openapi/lacks.js";
import type { Lack, Version } from "../targets/openapi/versions/index.js";
import { comparer, schemasElsewhere } from "./comparable.js";
import { differenceOf } from "./difference.js";
import { mergeChanges } from "./merge.js";
import { patchText } from "./text/patch.js";

export interface Contract {
  hir: Hir;
  places: Places;
  input: string;
}

/** An OpenAPI document as it was read. */
export interface Opened extends Contract {
  root: Node;
}

/** Each try that reads back wrong is mended by a blunter one. */
const TRIES = [
  { followsReferences: true, reach: 0 },
  { followsReferences: false, reach: 0 },
  { followsReferences: false, reach: 1 },
  { followsReferences: false, reach: 2 },
  { followsReferences: false, reach: 4 },
];

/**
 * The text of a hand-written document, changed just so far that it says what `wanted` says. `reread` reads another text in
 * its place. After a reported error there is no result.
 */
export async function updateDocument(
  opened: Opened,
  wanted: Contract,
  reread: (text: string) => Promise<Hir | undefined>,
  reporter: Reporter,
): Promise<string | undefined> {
  const { root, input } = opened;
  const { text } = root.document.file;
  const version = versionOf(root);
  const elsewhere = schemasElsewhere(opened.hir, opened.places, root);
  const say = comparer(root, version ?? "3.2", elsewhere);
  const origins: Origins = new Map();
  // A document gets the router's error and integer ranges only if it has them already.
  const [old, next] = [
    say(opened.hir),
    say({ ...wanted.hir, spellOut: wanted.hir.spellOut && opened.hir.spellOut }, origins),
  ];
  let difference = differenceOf(old.document, next.document);
  if (!difference) return text;

  const refuse = (message: string, at: Located, help: string): undefined =>
    void reporter.error("cannot-update", message, at, { help });
  if (!version)
    return refuse(
      "Swagger 2.0 is not edited in place",
      root.get("swagger"),
      "convert it once with --lang openapi, and keep that file",
    );
  for (const lack of newLacks(old.lacks, next.lacks)) {
    const [message, at] = [
      `${input} is OpenAPI ${version}, which has no ${lack.what}`,
      placeOfLack(lack, origins, wanted.places, wanted.input),
    ];
    const help = `make its \`openapi\` ${lack.since}.0, or do without this`;
    if (lack.isRecoverable) reporter.warning("newer-openapi", `${message}; ${lack.outcome}`, at, { help });
    else refuse(message, at, help);
  }

  const homes = new Map(
    [...elsewhere].map(([name, node]) => [name, node.document === root.document ? node.path : undefined]),
  );
  const onOtherFile = (where: string | readonly string[]): void =>
    refuse(
      `${typeof where === "string" ? `\`${where}\`` : "what this refers to"} has changed, and is in another file than ${input}`,
      (typeof where === "string" ? elsewhere.get(where) : nearest(root, [...where, "$ref"])) ?? root,
      "make that change by hand, and run this again",
    );
  let [value, said] = [root.value as JsonObject, old.document];
  for (const attempt of reporter.failed ? [] : TRIES) {
    const merged = mergeChanges(value, said, next.document, { ...attempt, homes, onOtherFile });
    if (reporter.failed) break;
    const patched = patchText(text, root.value as JsonObject, merged);
    const hir = patched === undefined ? undefined : await reread(patched);
    if (!hir) continue;
    [value, said] = [merged, say(hir).document];
    difference = differenceOf(said, next.document);
    if (!difference) return patched;
  }
  if (reporter.failed) return undefined;
  const help = "make that change by hand, and run this again; --lang openapi without --update shows what is wanted";
  return refuse(
    `the change at \`${difference?.join(" > ")}\` cannot be made in place`,
    nearest(root, difference ?? []),
    help,
  );
}

export function versionOf(root: Node): Version | undefined {
  const { value } = root.get("openapi");
  return root.get("swagger").exists
    ? undefined
    : ((typeof value === "number" ? value.toFixed(1) : String(value)).slice(0, 3) as Version);
}

/** What the document already says beyond its version is the author's affair. */
function newLacks(before: readonly Lack[], after: readonly Lack[]): Lack[] {
  const known = groupBy(before, ({ what }) => what);
  const textOf = ({ trail, key }: Lack): string | undefined => JSON.stringify(trail.at(-1)?.[key]);
  return [...groupBy(after, ({ what }) => what)].flatMap(([what, lacks]) => {
    const old: Lack[] = known.get(what) ?? [];
    const texts = new Set(old.map(textOf));
    return lacks.sort((a, b) => Number(texts.has(textOf(b))) - Number(texts.has(textOf(a)))).slice(old.length);
  });
}

function nearest(root: Node, path: readonly string[]): Node {
  const [key, ...rest] = path;
  return key !== undefined && root.get(key).exists ? nearest(root.get(key), rest) : root;
}
