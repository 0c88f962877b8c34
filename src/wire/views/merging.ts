import { ClosedParts } from "../../hir/closed-parts.js";
import type { Type } from "../../hir/model.js";
import { refTo, TypeTable } from "../../hir/type-table.js";
import { mapChildren, walkType } from "../../hir/walk.js";
import { includesOf } from "./includes.js";
import { COPIED, type Derived, derivedName } from "./marks.js";

/**
 * Merges the closed parts of each declaration. An heir gets a copy of what it inherits, so a merged type that comes up
 * a second time gets a name: otherwise the copies would grow without end.
 */
export function mergeDeclarations(table: TypeTable, derived: Map<string, Derived>): void {
  const closed = new ClosedParts(new TypeTable(table));
  const names = new Map<Type, string | undefined>();
  const merge = (type: Type, origin: string): Type =>
    mapChildren(merged(type, closed), (child) => inner(child, origin));
  const inner = (type: Type, origin: string): Type => {
    const isRepeat = names.has(type);
    if (!isRepeat && closed.isMerged(type)) names.set(type, undefined);
    if (!isRepeat) return merge(type, origin);
    const known = names.get(type);
    if (known !== undefined) return refTo(known);
    const part: Derived = { origin, role: "Part", index: derived.size };
    const name = derivedName(part);
    names.set(type, name);
    derived.set(name, part);
    table.set(name, merge(type, origin));
    return refTo(name);
  };
  for (const [name, type] of [...table]) {
    let isDue = false;
    walkType(type, (node) => {
      isDue ||= closed.isMerged(node);
    });
    if (isDue) table.set(name, merge(type, name));
  }
}

/** The same for a type outside the declarations, once those are merged. */
export function mergeInline(type: Type, closed: ClosedParts): Type {
  return mapChildren(merged(type, closed), (child) => mergeInline(child, closed));
}

function merged(type: Type, closed: ClosedParts): Type {
  const result = closed.merge(type);
  return result === type ? type : { ...result, extras: { ...result.extras, [COPIED]: includesOf(type) } };
}
