import { compact, nonEmpty } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { ANY, refTo, type TypeTable } from "../../hir/type-table.js";
import { indexHeirs, isAlias } from "./inheritance.js";

/** The declaration that a branch is, by reference or as the one member of an `allOf`. */
export function declarationOf({ ref, allOf }: Type): string | undefined {
  return ref ?? (allOf?.length === 1 ? allOf[0]?.ref : undefined);
}

/** The tag that a declaration states for itself, as Swagger 2.0 has no `mapping`. */
export function statedTag(type: Type | undefined): string | undefined {
  const tag = [type, ...(type?.allOf ?? [])]
    .map((part) => part?.extras?.["x-ms-discriminator-value"] ?? part?.extras?.["x-discriminator-value"])
    .find((value) => value !== undefined);
  return typeof tag === "object" || tag === undefined ? undefined : String(tag);
}

/**
 * springdoc and Swashbuckle list a parent's children in a plain union, and leave the discriminator on the parent. This
 * gives the union that discriminator, and the children's own heirs as further branches. `table` is as it was declared.
 */
export function inheritingTags(table: TypeTable): (type: Type) => Type {
  let heirsOf: ReturnType<typeof indexHeirs> | undefined;
  const lookUp = (names: readonly string[]): Set<string> => {
    heirsOf ??= indexHeirs(table);
    return heirsOf(names);
  };
  return (type) => withInheritedTags(type, table, lookUp);
}

function withInheritedTags(type: Type, table: TypeTable, heirsOf: ReturnType<typeof indexHeirs>): Type {
  const slot = type.oneOf ? "oneOf" : "anyOf";
  const listed = type[slot];
  if (!listed || type.discriminator) return type;
  const names = listed.filter(({ kind }) => kind !== "null").map((it) => (isAlias(it) ? declarationOf(it) : undefined));
  if (names.length < 2 || new Set(names).size < names.length || !names.every((name) => name !== undefined)) return type;
  const lineOf = (name: string): Type[] => table.parts(refTo(name));
  const [first = "", ...others] = names;
  const parent = lineOf(first).find(
    (part) => part.discriminator && others.every((name) => lineOf(name).includes(part)),
  );
  if (!parent?.discriminator) return type;

  const heirs = [...heirsOf(names)].filter((name) => !names.includes(name) && !isAlias(table.get(name) ?? ANY));
  const isBranch = (name = ""): boolean => names.includes(name) || heirs.includes(name);
  const { property, mapping = {}, fallback } = parent.discriminator;
  const discriminator = compact({
    property,
    mapping: nonEmpty(Object.fromEntries(Object.entries(mapping).filter(([, name]) => isBranch(name)))),
    fallback: isBranch(fallback) ? fallback : undefined,
  });
  return { ...type, [slot]: [...listed, ...heirs.map(refTo)], discriminator };
}
