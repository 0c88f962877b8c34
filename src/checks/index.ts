import { ClosedParts } from "../hir/closed-parts.js";
import type { Hir, Type } from "../hir/model.js";
import { TypeTable } from "../hir/type-table.js";
import { allOperations, forEachChild, type Slot, typesOfOperation } from "../hir/walk.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import type { Places } from "../source/places.js";
import { Contradictions } from "./contradictions.js";
import { findEndless } from "./endless.js";
import { Tags } from "./tags.js";

/** Under these, a schema that nothing fits can be meant. */
const CONDITIONS = new Set<Slot>(["not", "if", "then", "else", "dependentSchemas"]);

/** Warns of schemas that cannot mean what they say, whichever reader they come from. `file` is for one with no place. */
export function checkSchemas(hir: Hir, places: Places, reporter: Reporter, file: Located): void {
  const table = TypeTable.of(hir.types);
  const closed = new ClosedParts(table);
  const contradictions = new Contradictions(table, closed);
  const tags = new Tags(table);
  const trail: Type[] = [];
  const warn = (code: string, message: string, help: string, keyword?: string): void => {
    const [type, ...outer] = trail.toReversed();
    const at = (type && places.of(type, keyword)) ?? outer.map((it) => places.of(it)).find(Boolean);
    reporter.warning(code, message, at ?? file, { help });
  };
  const warnOfNoValue = (type: Type, why: string, keyword?: string): void => {
    const message = `no value${type.nullable ? " but null" : ""} can fit this schema: ${why}`;
    warn("unsatisfiable-schema", message, "loosen it, or write `false` if that is meant", keyword);
  };
  const endless = findEndless(table);
  const visit = (type: Type, slot?: Slot): void => {
    if (slot !== undefined && CONDITIONS.has(slot)) return;
    trail.push(type);
    if (closed.isMerged(type)) {
      const message =
        "closed parts of this schema forbid each other's properties; it is closed over all of them together";
      warn("closed-parts", message, "leave the parts open, and write `unevaluatedProperties: false` here");
    }
    const contradiction = contradictions.of(type);
    if (contradiction) warnOfNoValue(type, contradiction.why, contradiction.keyword);
    const loop = endless.get(type);
    if (loop !== undefined) warnOfNoValue(type, `the required \`${loop}\` must hold another one without end`);
    const stray = type.discriminator && tags.strayProperty(type);
    if (stray) warn("unknown-discriminator", stray.message, stray.help, "discriminator");
    forEachChild(type, visit);
    trail.pop();
  };
  for (const type of [...table.values(), ...allOperations(hir).flatMap(typesOfOperation)]) visit(type);
}
