import { groupBy } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { ANY, DESCRIPTIVE_FIELDS, hasOnly, listedValues, refTo, type TypeTable } from "../../hir/type-table.js";
import { HIDDEN } from "../../wire/views/marks.js";

/**
 * Where several types that one value must match each declare the same list: at the value itself, or inside it.
 *
 * TypeScript does not combine `Base[] & Job[]`: `map` and the other methods take their item from the first list alone. So
 * the printer puts `(Base & Job)[]` in front of such an intersection, which allows no fewer values than before.
 */
export type Overlap = { nullable: boolean } & (
  | { first: Type; items: Type[]; inner: Overlap | undefined }
  | { properties: [name: string, Overlap][] }
);

/** How many properties and items deep lists are looked for. A recursive type has no end. */
const MAX_DEPTH = 4;

/** The types that a value of `type` must all match, its unions aside, in the order in which they are written. */
export function sidesOf(type: Type): Type[] {
  const { ref, allOf = [], kind, nullable, items, prefixItems, properties } = type;
  const own: Type = { kind: kind === "ref" ? "any" : kind, nullable, items, prefixItems, properties };
  const hasOwn = own.kind !== "any" || (items ?? prefixItems ?? properties) !== undefined;
  return [...(ref === undefined ? [] : [refTo(ref)]), ...allOf, ...(hasOwn ? [own] : [])];
}

/** Returns the lists that more than one of `types` declare, or `undefined` if there are none. */
export function findOverlap(types: readonly Type[], table: TypeTable, depth = 0): Overlap | undefined {
  if (types.length < 2 || depth > MAX_DEPTH) return undefined;
  const sides = types.map((type) => table.parts(type));
  const parts = [...new Set(sides.flat())];
  if (parts.some((part) => listedValues(part) ?? part.prefixItems)) return undefined;
  const kind = parts.find((part) => part.kind === "array" || part.kind === "object")?.kind;
  if (kind === undefined) return undefined;
  // The methods come from the first type. If that includes all the declarations, its own text has combined them.
  const isCombined = (declaring: readonly Type[]): boolean =>
    declaring.length < 2 || declaring.every((part) => sides[0]?.includes(part));
  const nullable = sides.every(
    (side) => !side.some((part) => part.kind === kind) || side.some((part) => part.nullable),
  );
  if (kind === "array") {
    const lists = parts.filter((part) => part.items ?? part.kind === "array");
    if (isCombined(lists)) return undefined;
    const all = lists.map((list) => list.items ?? ANY);
    const items = withoutParents(all, table);
    return { nullable, first: all[0] ?? ANY, items, inner: findOverlap(items, table, depth + 1) };
  }
  const declared = parts.flatMap((part) => (part.properties ?? []).map(({ name, type }) => ({ part, name, type })));
  const properties = [...groupBy(declared, ({ name }) => name)].flatMap(([name, all]): [string, Overlap][] => {
    if (isCombined(all.map(({ part }) => part)) || all.some(({ type }) => type.primitive === HIDDEN)) return [];
    const inner = findOverlap(
      all.map(({ type }) => type),
      table,
      depth + 1,
    );
    return inner ? [[name, inner]] : [];
  });
  return properties.length > 0 ? { nullable, properties } : undefined;
}

/** Leaves out each reference to a type that another of `types` extends. That ends most recursion. */
function withoutParents(types: readonly Type[], table: TypeTable): Type[] {
  const isExtendedBy = (parent: Type, other: Type): boolean =>
    parent.ref !== undefined &&
    parent.ref !== other.ref &&
    hasOnly(parent, [...DESCRIPTIVE_FIELDS, "ref"]) &&
    !table.field(other, "nullable") &&
    table.parts(other).some(({ ref }) => ref === parent.ref);
  return types.filter((type) => !types.some((other) => isExtendedBy(type, other)));
}
