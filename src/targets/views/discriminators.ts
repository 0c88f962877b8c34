import { compact, omit } from "../../hir/json.js";
import type { Json, Type } from "../../hir/model.js";
import { refTo, type TypeTable } from "../../hir/type-table.js";
import { mapChildren } from "../../hir/walk.js";
import { type Derived, derivedName, type Tags } from "./marks.js";

/** Works out the tags of each branch of a discriminated union. Where a branch has none, the union is a plain one. */
export class Discriminators {
  readonly #table: TypeTable;
  readonly #derived: ReadonlyMap<string, Derived>;

  constructor(table: TypeTable, derived: ReadonlyMap<string, Derived>) {
    this.#table = table;
    this.#derived = derived;
  }

  /** `owner` is the name of the declaration that `source` is. */
  resolve(source: Type, owner?: string): Type {
    const type = mapChildren(source, (child) => this.resolve(child));
    if (!type.discriminator) return type;
    const { property, mapping = {}, fallback } = type.discriminator;
    const plain = omit(type, ["discriminator"]) as Type;
    const listed = type.oneOf ?? type.anyOf;
    if (!listed) return plain;

    const branches = listed.filter(({ kind }) => kind !== "null" && kind !== "never");
    const names = branches.map((branch) => this.#nameOf(branch));
    for (const name of new Set([...Object.values(mapping), ...(fallback === undefined ? [] : [fallback])])) {
      if (names.includes(name) || (name === owner && !this.#table.has(baseOf(name)))) continue;
      names.push(name);
      branches.push(refTo(name === owner ? baseOf(name) : name));
    }
    const mapped = new Map<string, Json[]>();
    for (const [tag, name] of Object.entries(mapping)) mapped.set(name, [...(mapped.get(name) ?? []), tag]);
    const pinned = branches.map((branch) => this.#pinned(branch, property, 0));
    const counts = new Map<Json, number>();
    for (const value of pinned.flatMap((values) => [...new Set(values)]))
      counts.set(value, (counts.get(value) ?? 0) + 1);

    const tags: Tags = names.map((name, index) => {
      const values = pinned[index] ?? [];
      if (name !== undefined && name === fallback) return null;
      // A mapping's keys are text, but the tag may be declared as a number or a boolean.
      const explicit = mapped.get(name ?? "")?.map((tag) => values.find((value) => String(value) === tag) ?? tag);
      const own = values.filter((value) => counts.get(value) === 1 && !Object.hasOwn(mapping, String(value)));
      if (explicit) return [...new Set([...explicit, ...(this.#isUnion(branches[index]) ? own : [])])];
      if (own.length > 0 || name === undefined) return own;
      return (values.length === 0 || values.includes(name)) && !Object.hasOwn(mapping, name) ? [name] : [];
    });
    const isObject = (branch: Type): boolean => ["object", "any"].includes(this.#table.kindOf(branch));
    if (branches.length === 0 || tags.some((values) => values?.length === 0) || !branches.every(isObject)) return plain;
    return compact<Type>({
      ...plain,
      anyOf: type.oneOf ? type.anyOf : undefined,
      oneOf: branches.map((branch) => this.#narrowest(branch, property, branches)),
      nullable: type.nullable || listed.some(({ kind }) => kind === "null") || undefined,
      discriminator: { property, extras: { tags } },
    });
  }

  #nameOf({ ref, allOf }: Type): string | undefined {
    const name = ref ?? (allOf?.length === 1 ? allOf[0]?.ref : undefined);
    return name === undefined ? name : (this.#derived.get(name)?.origin ?? name);
  }

  #isUnion(branch: Type | undefined): boolean {
    return branch !== undefined && this.#table.parts(branch).some(({ oneOf, anyOf }) => oneOf ?? anyOf);
  }

  /** A branch that is itself a parent, with children that are branches here too, stands for itself alone. */
  #narrowest(branch: Type, property: string, branches: readonly Type[]): Type {
    const target = branch.ref === undefined ? undefined : this.#table.get(branch.ref);
    if (
      branch.ref === undefined ||
      target?.discriminator?.property !== property ||
      !this.#table.has(baseOf(branch.ref))
    )
      return branch;
    const [first] = target.oneOf ?? [];
    return branches.some(({ ref }) => ref !== undefined && ref === first?.ref) ? refTo(baseOf(branch.ref)) : branch;
  }

  /** The values that a branch's own schemas allow for the tag; none if they do not list any. */
  #pinned(branch: Type, property: string, depth: number): Json[] {
    const parts = this.#table.parts(branch);
    const lists = parts
      .flatMap(({ properties = [] }) => properties.filter(({ name }) => name === property))
      .flatMap(({ type }) => this.#table.parts(type))
      .flatMap((part) => (part.const === undefined ? (part.enum ? [part.enum] : []) : [[part.const]]));
    const [first, ...others] = lists;
    if (first)
      return first.filter((value) => typeof value !== "object" && others.every((list) => list.includes(value)));
    const nested = depth < 4 && parts.find(({ oneOf, anyOf }) => oneOf ?? anyOf);
    if (!nested || (branch.ref !== undefined && this.#table.has(baseOf(branch.ref)))) return [];
    return (nested.oneOf ?? nested.anyOf ?? []).flatMap((inner) => this.#pinned(inner, property, depth + 1));
  }
}

function baseOf(origin: string): string {
  return derivedName({ origin, role: "Base" });
}
