import { compact, nonEmpty } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { refTo, type TypeTable } from "../../hir/type-table.js";
import { isAlias } from "./inheritance.js";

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
export function withInheritedTags(type: Type, table: TypeTable): Type {
  const slot = type.oneOf ? "oneOf" : "anyOf";
  const listed = type[slot];
  if (!listed || type.discriminator) return type;
  const names = listed.filter(({ kind }) => kind !== "null").map(declarationOf);
  if (names.length < 2 || !names.every((name) => name !== undefined)) return type;
  const lineOf = (name: string): Type[] => table.parts(refTo(name));
  const [first = "", ...others] = names;
  const parent = lineOf(first).find(
    (part) => part.discriminator && others.every((name) => lineOf(name).includes(part)),
  );
  if (!parent?.discriminator) return type;

  const children = new Set(names.map((name) => table.get(name)).filter((child) => child !== parent));
  const heirs = [...table]
    .filter(([name, heir]) => !names.includes(name) && !isAlias(heir) && lineOf(name).some((it) => children.has(it)))
    .map(([name]) => name);
  const isBranch = (name = ""): boolean => names.includes(name) || heirs.includes(name);
  const { property, mapping = {}, fallback } = parent.discriminator;
  const discriminator = compact({
    property,
    mapping: nonEmpty(Object.fromEntries(Object.entries(mapping).filter(([, name]) => isBranch(name)))),
    fallback: isBranch(fallback) ? fallback : undefined,
  });
  return { ...type, [slot]: [...listed, ...heirs.map(refTo)], discriminator };
}
