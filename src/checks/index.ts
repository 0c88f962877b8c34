import { ClosedParts } from "../hir/closed-parts.js";
import { eventDataCodec } from "../hir/codecs.js";
import type { Hir, Type } from "../hir/model.js";
import { TypeTable } from "../hir/type-table.js";
import { allOperations, forEachChild, type Slot, typesOfOperation } from "../hir/walk.js";
import type { Reporter } from "../source/diagnostics.js";
import type { Places } from "../source/places.js";
import { Contradictions } from "./contradictions.js";
import { findEndless } from "./endless.js";
import { checkEnumNotes, checkEnumTitles } from "./enum-names.js";
import { checkSecrets } from "./secrets.js";
import { Tags } from "./tags.js";

/** Under these, a schema that nothing fits can be meant. */
const CONDITIONS = new Set<Slot>(["not", "if", "then", "else", "dependentSchemas"]);

/** Warns of schemas that cannot mean what they say, whichever reader they come from. */
export function checkSchemas(hir: Hir, places: Places, reporter: Reporter): void {
  const table = TypeTable.of(hir.types);
  const closed = new ClosedParts(table);
  const contradictions = new Contradictions(table, closed);
  const tags = new Tags(table);
  const warn = (code: string, type: Type, message: string, help: string, keyword?: string): void => {
    const at = places.of(type, keyword);
    if (at) reporter.warning(code, message, at, { help });
  };
  const warnOfNoValue = (type: Type, why: string, keyword?: string): void => {
    const message = `no value${type.nullable ? " but null" : ""} can fit this schema: ${why}`;
    warn(
      "unsatisfiable-schema",
      type,
      message,
      "loosen it, or remove it; in OpenAPI, `false` says that this is meant",
      keyword,
    );
  };
  const endless = findEndless(table);
  const visit = (type: Type, slot?: Slot): void => {
    if (slot !== undefined && CONDITIONS.has(slot)) return;
    if (closed.isMerged(type)) {
      const message =
        "closed parts of this schema forbid each other's properties; it is closed over all of them together";
      warn("closed-parts", type, message, "leave the parts open, and write `unevaluatedProperties: false` here");
    }
    const contradiction = contradictions.of(type);
    if (contradiction) warnOfNoValue(type, contradiction.why, contradiction.keyword);
    const loop = endless.get(type);
    if (loop !== undefined) warnOfNoValue(type, `the required \`${loop}\` must hold another one without end`);
    const stray = type.discriminator && tags.strayProperty(type);
    if (stray) warn("unknown-discriminator", type, stray.message, stray.help, "discriminator");
    for (const [tag, name] of type.discriminator ? tags.refusedTags(type) : []) {
      const message = `no value can have the tag \`${tag}\`: \`${name}\`, which it selects, refuses it`;
      warn("unsatisfiable-schema", type, message, "admit the tag there, or correct the mapping", "discriminator");
    }
    const data = type.properties?.find(({ name }) => name === "data")?.type;
    if (
      data?.contentMediaType &&
      data.contentSchema &&
      !eventDataCodec(data.contentMediaType, data.contentSchema, table)
    ) {
      const message = `${data.contentMediaType} is passed on as text; its \`contentSchema\` is not checked`;
      warn("unchecked-body", data, message, "parse and check it in the handler", "contentSchema");
    }
    checkEnumNotes(type, warn);
    forEachChild(type, visit);
  };
  for (const type of [...table.values(), ...allOperations(hir).flatMap(typesOfOperation)]) visit(type);
  checkEnumTitles(hir, warn);
  checkSecrets(hir, table, places, reporter);
}
