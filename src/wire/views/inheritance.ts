import { compact, groupBy, omit } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, NEVER, refTo, type TypeTable } from "../../hir/type-table.js";
import { isInPlace, mapChildren, reachable } from "../../hir/walk.js";
import { includesOf } from "./includes.js";
import { type Derived, derivedName } from "./marks.js";

/** Gives for some declarations themselves and all that include them, directly or not. */
export function indexHeirs(table: TypeTable): (names: readonly string[]) => Set<string> {
  const edges = [...table].flatMap(([child, type]) => includesOf(type).map((parent) => ({ child, parent })));
  const childrenOf = groupBy(edges, ({ parent }) => parent);
  return (names) => reachable(names, (parent) => childrenOf.get(parent)?.map(({ child }) => child) ?? []);
}

export function isAlias(type: Type): boolean {
  const [only, second] = type.allOf ?? [];
  return type.ref !== undefined
    ? hasOnly(type, [...DESCRIPTIVE_FIELDS, "ref", "nullable"])
    : !!only && !second && hasOnly(type, [...DESCRIPTIVE_FIELDS, "allOf", "nullable"]) && isAlias(only);
}

/**
 * Splits each parent that is also the union of its children: the children extend a new `Base` with what they share,
 * and the parent's name goes to the union. A parent is such a union by `oneOf`, or by its discriminator alone.
 */
export function splitParents(table: TypeTable, derived: Map<string, Derived>): void {
  const heirsOf = indexHeirs(table);
  const splits: { name: string; family: Set<string> }[] = [];
  for (const [name, type] of table) {
    const listed = type.oneOf ?? type.anyOf;
    if (!listed && !type.discriminator) continue;
    const heirs = heirsOf([name]);
    const mapped = [...Object.values(type.discriminator?.mapping ?? {}), type.discriminator?.fallback ?? []].flat();
    const implicit = listed ? [] : [...heirs].filter((heir) => heir !== name && !isAlias(table.get(heir) ?? NEVER));
    const branches = listed ?? [...new Set([...mapped, ...implicit])].filter((heir) => heir !== name).map(refTo);
    const extending = branches.filter((branch) => includesOf(branch).some((included) => heirs.has(included)));
    if (listed ? extending.length === 0 && !mapped.some((heir) => heirs.has(heir)) : branches.length === 0) continue;

    const base = derivedName({ origin: name, role: "Base" });
    const tag = type.discriminator?.property;
    const isOwnVariant =
      !listed && (mapped.includes(name) || (mapped.length === 0 && admitsTag(table, type, tag, name)));
    const slot = type.oneOf || !listed ? "oneOf" : "anyOf";
    derived.set(base, { origin: name, role: "Base" });
    table.set(base, omit(type, [slot, "discriminator", "nullable"]) as Type);
    const { title, description, deprecated, readOnly, writeOnly, nullable, discriminator } = type;
    const allOf = extending.length < branches.length ? [refTo(base)] : undefined;
    const variants = isOwnVariant ? [...branches, refTo(name)] : branches;
    table.set(
      name,
      compact<Type>({
        kind: "any",
        allOf,
        [slot]: variants,
        discriminator,
        nullable,
        title,
        description,
        deprecated,
        readOnly,
        writeOnly,
      }),
    );
    const members = [...branches.flatMap(includesOf), ...mapped];
    splits.push({
      name,
      family: reachable(members, (member) =>
        includesOf(table.get(member) ?? NEVER).filter((parent) => heirs.has(parent)),
      ),
    });
  }
  for (const { name, family } of splits) {
    const base = derivedName({ origin: name, role: "Base" });
    const rebase = (type: Type): Type =>
      mapChildren(type.ref === name ? { ...type, ref: base } : type, (child, slot) =>
        isInPlace(slot) ? rebase(child) : child,
      );
    for (const member of family.add(name)) {
      for (const key of [member, derivedName({ origin: member, role: "Base" })]) {
        const type = table.get(key);
        if (type && key !== base) table.set(key, rebase(type));
      }
    }
  }
}

/** ASP.NET says `type: object` on a union, and not on its branches. */
export function typeVariants(table: TypeTable): void {
  for (const { kind, discriminator, oneOf, anyOf } of [...table.values()]) {
    if (kind !== "object" && !discriminator) continue;
    for (const { ref = "" } of oneOf ?? anyOf ?? []) {
      const variant = table.get(ref);
      if (variant?.kind === "any" && variant.properties && !variant.kinds)
        table.set(ref, { ...variant, kind: "object" });
    }
  }
}

function admitsTag(table: TypeTable, type: Type, property: string | undefined, tag: string): boolean {
  const declared = property === undefined ? [] : table.propertiesNamed(type, property);
  return declared.every(({ type: value }) => table.field(value, "enum")?.includes(tag) ?? true);
}

/** Removes references that lead back to their own declaration without entering the value, as they would never end. */
export function cutLoops(table: TypeTable): void {
  const state = new Map<string, "open" | "done">();
  const visit = (name: string): void => {
    const type = table.get(name);
    if (!type || state.has(name)) return;
    state.set(name, "open");
    table.set(name, cut(type, false));
    state.set(name, "done");
  };
  const cut = (type: Type, isBranch: boolean): Type => {
    const closesLoop = type.ref !== undefined && state.get(type.ref) === "open";
    if (closesLoop && isBranch) return NEVER;
    if (type.ref !== undefined) visit(type.ref);
    const opened: Type = closesLoop ? { ...omit(type, ["ref"]), kind: "any" } : type;
    return mapChildren(opened, (child, slot) =>
      isInPlace(slot) ? cut(child, slot === "oneOf" || slot === "anyOf") : child,
    );
  };
  for (const name of table.keys()) visit(name);
}
