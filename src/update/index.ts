import { groupBy, type JsonObject } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { SECTIONS } from "../hir/shared.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import type { Node } from "../source/node.js";
import type { Places } from "../source/places.js";
import type { Origins } from "../targets/openapi/context.js";
import { placeOfLack } from "../targets/openapi/lacks.js";
import type { Lack } from "../targets/openapi/versions/index.js";
import { valueAt } from "../vocabulary/pointers.js";
import { comparable, versionOf } from "./comparable.js";
import { editDocument, type Reread } from "./edit.js";
import { schemasElsewhere } from "./elsewhere.js";
import { differenceOf } from "./values.js";

export interface Contract {
  hir: Hir;
  places: Places;
  input: string;
}

/** An OpenAPI document as it was read. */
export interface Opened extends Contract {
  root: Node;
}

/** The text of a hand-written document, changed just so far that it says what `wanted` says; nothing after an error. */
export async function updateDocument(
  opened: Opened,
  wanted: Contract,
  reread: Reread,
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

  warnOfRemovals(opened, next.document, reporter);
  const elsewhere = schemasElsewhere(opened.hir, opened.places, root);
  return editDocument(old.document, next.document, { root, elsewhere, reread, reporter });
}

/** A contract may never have had what nothing uses, so that its absence is no edit of anyone's. */
function warnOfRemovals({ hir, root }: Opened, after: JsonObject, reporter: Reporter): void {
  for (const section of SECTIONS) {
    for (const { component = "" } of hir.unused?.[section] ?? []) {
      if (valueAt(after, ["components", section, component]) !== undefined) continue;
      reporter.warning(
        "removed-component",
        `the unused \`${component}\` is not in the contract, so it is removed`,
        root.get("components").get(section).get(component).name,
        {
          help: "to keep it, declare it in the contract as --lang idl writes it",
        },
      );
    }
  }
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
