import { compact, groupBy, nonEmpty, omit } from "../../hir/json.js";
import type { Discriminator, Json, Type } from "../../hir/model.js";
import { tagValue } from "../../hir/tags.js";
import { refTo, type TypeTable } from "../../hir/type-table.js";
import { mapChildren } from "../../hir/walk.js";
import { declarationOf, inheritingTags, statedTag } from "./inherited-tags.js";
import { type Derived, derivedName, type Tags, tagsOf } from "./marks.js";

interface Branch {
  name: string | undefined;
  type: Type;
  /** The tags that the mapping, or an extension of the branch's own, gives it. */
  mapped: Json[] | undefined;
  /** The values that its schemas allow for the tag. */
  pinned: Json[];
  isUnion: boolean;
}

function tagsOfBranches(branches: readonly Branch[], { mapping = {}, fallback }: Discriminator): Tags {
  const counts = new Map<Json, number>();
  for (const value of branches.flatMap(({ pinned }) => [...new Set(pinned)]))
    counts.set(value, (counts.get(value) ?? 0) + 1);
  return branches.map(({ name, mapped, pinned, isUnion }) => {
    if (name !== undefined && name === fallback) return null;
    const own = pinned.filter((value) => counts.get(value) === 1 && !Object.hasOwn(mapping, String(value)));
    if (mapped) return [...new Set([...mapped, ...(isUnion ? own : [])])];
    if (own.length > 0 || name === undefined) return own;
    return (pinned.length === 0 || pinned.includes(name)) && !Object.hasOwn(mapping, name) ? [name] : [];
  });
}

/** Works out the tags of each branch of a discriminated union. Where a branch has none, the union is a plain one. */
export class Discriminators {
  readonly #table: TypeTable;
  readonly #declared: TypeTable;
  readonly #inheritTags: (type: Type) => Type;
  readonly #derived: ReadonlyMap<string, Derived>;
  /** The branches that may be unions themselves, with their tags. One that is being worked out has none yet. */
  readonly #inner = new Map<Type, Type | undefined>();

  /** `declared` is `table` before its parents were split. */
  constructor(table: TypeTable, declared: TypeTable, derived: ReadonlyMap<string, Derived>) {
    this.#table = table;
    this.#declared = declared;
    this.#inheritTags = inheritingTags(declared);
    this.#derived = derived;
  }

  /** `owner` is the name of the declaration that `source` is. */
  resolve(source: Type, owner?: string): Type {
    const stated = mapChildren(source, (child) => this.resolve(child));
    return (
      this.#tagged(this.#inheritTags(stated), owner) ??
      (stated.discriminator ? (omit(stated, ["discriminator"]) as Type) : stated)
    );
  }

  #tagged(type: Type, owner?: string): Type | undefined {
    if (!type.discriminator) return undefined;
    const { property } = type.discriminator;
    const listed = type.oneOf ?? type.anyOf;
    if (!listed) return undefined;
    const all = this.#foldHeirs(this.#branches(listed, type.discriminator, owner));
    const possible = tagsOfBranches(all, type.discriminator);
    // A class that no tag can name stands here only for its heirs.
    const isConcrete = all.map(
      (branch, index) => possible[index]?.length !== 0 || !all.some((other) => this.#extends(other, branch)),
    );
    const [branches, tags] = [
      all.filter((_, index) => isConcrete[index]),
      possible.filter((_, index) => isConcrete[index]),
    ];
    const isObject = (branch: Branch): boolean => ["object", "any"].includes(this.#table.kindOf(branch.type));
    if (branches.length === 0 || tags.some((values) => values?.length === 0) || !branches.every(isObject))
      return undefined;
    return compact<Type>({
      ...type,
      // The tag is required by now, and to say so again would give the union an index signature.
      required: tags.includes(null) ? type.required : nonEmpty(type.required?.filter((name) => name !== property)),
      anyOf: type.oneOf ? type.anyOf : undefined,
      oneOf: branches.map((branch) => branch.type),
      nullable: type.nullable || listed.some(({ kind }) => kind === "null") || undefined,
      discriminator: { property, extras: { tags } },
    });
  }

  /** Those that are listed, and those that only the mapping names. */
  #branches(listed: readonly Type[], { property, mapping = {}, fallback }: Discriminator, owner?: string): Branch[] {
    const types = listed.filter(({ kind }) => kind !== "null" && kind !== "never");
    const names = types.map((type) => this.#nameOf(type));
    for (const name of new Set([...Object.values(mapping), ...(fallback === undefined ? [] : [fallback])])) {
      if (names.includes(name) || (name === owner && !this.#table.has(baseOf(name)))) continue;
      names.push(name);
      types.push(refTo(name === owner ? baseOf(name) : name));
    }
    const mapped = groupBy(Object.keys(mapping), (tag) => mapping[tag]);
    return types.map((listedType, index): Branch => {
      const [name, type] = [names[index], this.#narrowest(listedType, property, types)];
      const stated = statedTag(this.#declared.get(name ?? ""));
      const tags = mapped.get(name) ?? (stated === undefined || Object.hasOwn(mapping, stated) ? undefined : [stated]);
      const pinned = this.#pinned(type, property, 0);
      return {
        name,
        type,
        mapped: tags?.map(
          (tag) => pinned.find((value) => String(value) === tag) ?? tagValue(tag, type, property, this.#table),
        ),
        pinned,
        isUnion: this.#table.parts(type).some(({ oneOf, anyOf }) => oneOf ?? anyOf),
      };
    });
  }

  /** An heir that has no tag but its parent's is one branch with that parent, whose own union may have it already. */
  #foldHeirs(branches: readonly Branch[]): Branch[] {
    const byType = new Map(branches.map((branch) => [this.#declared.get(branch.name ?? ""), branch]));
    return branches.filter((heir) => {
      const { name, mapped, pinned } = heir;
      if (name === undefined || mapped || pinned.length === 0 || pinned.includes(name)) return true;
      const parent = this.#declared
        .parts(refTo(name))
        .flatMap((part) => byType.get(part) ?? [])
        .findLast((other) => other.pinned.join() === pinned.join());
      if (!parent || parent === heir) return true;
      if (!this.#table.has(baseOf(parent.name ?? "")))
        parent.type = { kind: "any", anyOf: [...(parent.type.anyOf ?? [parent.type]), heir.type] };
      return false;
    });
  }

  #extends(heir: Branch, parent: Branch): boolean {
    const declared = heir === parent ? undefined : this.#declared.get(parent.name ?? "");
    return declared !== undefined && this.#declared.parts(refTo(heir.name ?? "")).includes(declared);
  }

  #nameOf(branch: Type): string | undefined {
    const name = declarationOf(branch);
    return name === undefined ? name : (this.#derived.get(name)?.origin ?? name);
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

  /** The tags of a branch that is a union on the same property. */
  #innerTags(branch: Type, property: string): Json[] | undefined {
    const name = declarationOf(branch);
    const union = name === undefined ? branch : this.#table.get(name);
    if (!union) return undefined;
    if (!this.#inner.has(union)) {
      this.#inner.set(union, undefined);
      this.#inner.set(union, tagsOf(union) ? union : this.#tagged(this.#inheritTags(union), name));
    }
    const tagged = this.#inner.get(union);
    return tagged?.discriminator?.property === property ? tagsOf(tagged)?.flatMap((tags) => tags ?? []) : undefined;
  }

  /** The values that a branch's own schemas allow for the tag; none if they do not list any. */
  #pinned(branch: Type, property: string, depth: number): Json[] {
    const inner = this.#innerTags(branch, property);
    if (inner) return inner;
    const [first, ...others] = this.#table.listsFor(branch, property);
    if (first)
      return first.filter((value) => typeof value !== "object" && others.every((list) => list.includes(value)));
    const nested = depth < 4 && this.#table.parts(branch).find(({ oneOf, anyOf }) => oneOf ?? anyOf);
    if (!nested) return [];
    if (branch.ref !== undefined && this.#table.has(baseOf(branch.ref)))
      return this.#pinned(refTo(baseOf(branch.ref)), property, depth + 1);
    return (nested.oneOf ?? nested.anyOf ?? []).flatMap((inner) => this.#pinned(inner, property, depth + 1));
  }
}

function baseOf(origin: string): string {
  return derivedName({ origin, role: "Base" });
}
