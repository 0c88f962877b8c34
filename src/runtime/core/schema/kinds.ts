import type { SchemaNode } from "./node.js";
import { kindOf, listedBy, type SchemaObject } from "./schema-object.js";

/** The names of JSON types, or `null` for all types. A list that has `number` also has `integer`. */
export type Kinds = readonly string[] | null;

/** Returns a cached function from a node to its types. `fallback` gives those of a node that states none. */
function kindFinder(fallback: (node: SchemaNode) => Kinds): (node: SchemaNode) => Kinds {
  const known = new WeakMap<SchemaNode, Kinds>();
  return function find(node): Kinds {
    const cached = known.get(node);
    if (cached !== undefined) return cached;
    // For a union that is one of its own branches.
    known.set(node, null);
    const ofUnions = node.unions.map((union) => anyOfKinds(union.map((branch) => find(node.engine.node(branch)))));
    const kinds = allOfKinds([...node.parts.map(kindsStatedBy), ...ofUnions]) ?? fallback(node);
    known.set(node, kinds);
    return kinds;
  };
}

/** The types that a node allows with `type`, `enum`, `const` and `file`. */
export const statedKindsOf = /* @__PURE__ */ kindFinder(() => null);

/** The same, but a schema that states no type is an object if it has `properties`, and a list if it has `items`. */
export const kindsOf = /* @__PURE__ */ kindFinder(({ parts }) => {
  if (parts.some((part) => part.properties)) return ["object"];
  return parts.some((part) => part.items) ? ["array"] : null;
});

/** The types that one schema object allows with `type`, `enum`, `const` or `file`. */
export function kindsStatedBy(part: SchemaObject): Kinds {
  const listed = part.file ? "file" : (part.type ?? listedBy(part).at(-1)?.map(kindOf));
  const names = [listed ?? []].flat();
  return listed === undefined ? null : [...new Set(names.includes("number") ? [...names, "integer"] : names)];
}

/** The types that all of these lists allow. */
export function allOfKinds(lists: readonly Kinds[]): Kinds {
  return lists.reduce((a, b) => (a && b ? a.filter((name) => b.includes(name)) : (a ?? b)), null);
}

/** The types that any of these lists allows. */
export function anyOfKinds(lists: readonly Kinds[]): Kinds {
  return lists.length === 0 || lists.includes(null) ? null : [...new Set(lists.flat() as string[])];
}
