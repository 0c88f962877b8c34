import { groupBy, type JsonObject } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import type { Node } from "../source/node.js";
import type { Places } from "../source/places.js";
import type { Origins } from "../targets/openapi/context.js";
import { placeOfLack } from "../targets/openapi/lacks.js";
import type { Lack } from "../targets/openapi/versions/index.js";
import { comparable, versionOf } from "./comparable.js";
import { differenceOf } from "./difference.js";
import { type Elsewhere, schemasElsewhere, withComponents, withOwnReferences } from "./elsewhere.js";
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

const BY_HAND = "make that change by hand, and run this again";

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
  const origins: Origins = new Map();
  const old = comparable(opened.hir, root);
  // A document gets the router's error and integer ranges only if it has them already.
  const next = comparable({ ...wanted.hir, spellOut: wanted.hir.spellOut && opened.hir.spellOut }, root, origins);
  if (!differenceOf(old.document, next.document)) return root.document.file.text;

  const version = versionOf(root);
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

  if (reporter.failed) return undefined;

  const elsewhere = schemasElsewhere(opened.hir, opened.places, root);
  const onOtherFile = (where: string | readonly string[]): void =>
    refuse(
      `${typeof where === "string" ? `\`${where}\`` : "what this refers to"} has changed, and is in another file than ${input}`,
      (typeof where === "string" ? elsewhere.get(where) : nearest(root, [...where, "$ref"])) ?? root,
      BY_HAND,
    );
  /** The new text, or else the path to what stays different. */
  const edit = async (start: JsonObject, rest: Elsewhere): Promise<string | string[]> => {
    const homes = new Map(
      [...rest].map(([name, node]) => [name, node.document === root.document ? node.path : undefined]),
    );
    const goal = withOwnReferences(next.document, rest, root);
    let [value, said] = [start, withOwnReferences(old.document, rest, root)];
    for (const attempt of TRIES) {
      const merged = mergeChanges(value, said, goal, { ...attempt, homes, onOtherFile });
      if (reporter.failed) break;
      const text = patchText(root.document.file.text, root.value as JsonObject, merged);
      const hir = text === undefined ? undefined : await reread(text);
      if (text === undefined || !hir) continue;
      [value, said] = [merged, withOwnReferences(comparable(hir, root).document, rest, root)];
      if (!differenceOf(said, goal)) return text;
    }
    return differenceOf(said, goal) ?? [];
  };
  const first = await edit(root.value as JsonObject, elsewhere);
  if (typeof first === "string") return first;
  if (reporter.failed) return undefined;
  const split = withComponents(root, elsewhere, old.document, next.document);
  const second = split && (await edit(split.value, split.rest));
  if (typeof second === "string") return second;
  const help = `${BY_HAND}; --lang openapi without --update shows what is wanted`;
  return refuse(`the change at \`${first.join(" > ")}\` cannot be made in place`, nearest(root, first), help);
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
