import { type EnumNote, enumValuesOf, readEnumNotes } from "./enum-notes.js";
import { groupBy } from "./json.js";
import type { Json, Type, TypeDeclaration } from "./model.js";
import { admitsKind, kindOfValue, listedValues, statedKinds, TypeTable } from "./type-table.js";

/** One value of an enum, with what the contract says about it. */
export interface EnumMember extends EnumNote {
  value: Json;
  deprecated?: boolean | undefined;
  /** The `format` that applies to the value. */
  format?: string | undefined;
  /** The branch of a union whose `title` is the name. */
  titled?: Type;
}

/** The values that a type lists. */
export interface Enumeration {
  members: EnumMember[];
  /** The scalar types whose other values it also allows, as in `anyOf: [{ enum: […] }, { type: string }]`. */
  open: Type[];
}

const SCALARS: readonly string[] = ["string", "integer", "number"];
const keyOf = ({ value }: EnumMember): string => JSON.stringify(value);

/** Finds the declarations that are enums: by `enum`, as a union of listed values, or by including one of those. */
export class Enums {
  readonly #table: TypeTable;
  readonly #enumerators = new Map<Type, TypeDeclaration["enumerators"]>();
  /** A type is here with `undefined` while it is being read, which ends a loop of references. */
  readonly #known = new Map<Type, Enumeration | undefined>();

  constructor(declarations: readonly TypeDeclaration[]) {
    this.#table = TypeTable.of(declarations);
    for (const { type, enumerators } of declarations) if (enumerators) this.#enumerators.set(type, enumerators);
  }

  /** Returns the values of a declared enum, or `undefined` for any other declaration. A lone `const` is not an enum. */
  of({ type }: TypeDeclaration): Enumeration | undefined {
    const isListing = this.#table.parts(type).some((part) => part.enum ?? part.oneOf ?? part.anyOf);
    const found = isListing ? this.#read(type) : undefined;
    return found?.members.some(({ value }) => value !== null) ? found : undefined;
  }

  #read(type: Type): Enumeration | undefined {
    if (!this.#known.has(type)) this.#known.set(type, undefined).set(type, this.#combine(type));
    return this.#known.get(type);
  }

  /** A value must be in each list that a type has or includes, and of a kind that all its parts allow. */
  #combine(type: Type): Enumeration | undefined {
    const target = type.ref === undefined ? undefined : this.#table.get(type.ref);
    const included = [...(target ? [target] : []), ...(type.allOf ?? [])];
    const lists = [
      this.#own(type),
      ...[type.oneOf, type.anyOf].map((branches) => branches && this.#union(branches)),
      ...included.map((part) => this.#read(part)),
    ].filter((list) => list !== undefined);
    const first = lists.find(({ open }) => open.length === 0) ?? lists[0];
    if (!first) return undefined;
    const parts = this.#table.parts(type);
    const others = lists
      .filter((list) => list !== first)
      .map(({ members, open }) => ({ byValue: groupBy(members, keyOf), kinds: open.map(({ kind }) => kind) }));
    const format = this.#table.field(type, "format");
    const members = first.members.flatMap((member): EnumMember[] => {
      const kind = kindOfValue(member.value);
      const allows = (part: Type): boolean =>
        (kind === "null" && part.nullable === true) || admitsKind(statedKinds(part) ?? [kind], kind);
      const isListed = others.every(({ byValue, kinds }) => byValue.has(keyOf(member)) || admitsKind(kinds, kind));
      if (!isListed || !((kind === "null" && type.nullable) || parts.every(allows))) return [];
      const notes = others.flatMap(({ byValue }) => byValue.get(keyOf(member)) ?? []);
      const merged = notes.reduce(withNotes, member);
      return [{ ...merged, format: merged.format ?? format }];
    });
    if (type.nullable && !members.some(({ value }) => value === null)) members.push({ value: null });
    return { members, open: first.open.map((scalar) => ({ ...scalar, format: scalar.format ?? format })) };
  }

  #own(type: Type): Enumeration | undefined {
    if (type.const !== undefined) return { members: [{ value: type.const }], open: [] };
    if (!type.enum) return type.kind === "null" ? { members: [{ value: null }], open: [] } : undefined;
    const { notes } = readEnumNotes(type);
    const enumerators = new Map(Object.entries(this.#enumerators.get(type) ?? {}));
    const members = enumValuesOf(type).map((value, index) => {
      const { identifier, description } = (typeof value === "string" && enumerators.get(value)) || {};
      return withNotes({ value, name: identifier, description }, notes[index] ?? {});
    });
    return { members, open: [] };
  }

  /** A union is an enum if each branch lists its values or is a plain scalar. */
  #union(branches: readonly Type[]): Enumeration | undefined {
    const result: Enumeration = { members: [], open: [] };
    for (const branch of branches) {
      const { members, open } = this.#read(branch) ?? this.#scalar(branch) ?? {};
      if (!members || !open) return undefined;
      result.open.push(...open);
      const [only] = members;
      if (only && members.length === 1 && open.length === 0) result.members.push(this.#described(only, branch));
      else for (const member of members) result.members.push(member);
    }
    if (!result.members.some(({ value }) => value !== null)) return undefined;
    // Branches may include the same enum, and the copies would double with each level of unions.
    const distinct = <Item>(items: Item[], key: (item: Item) => string): Item[] =>
      [...groupBy(items, key).values()].map(([item]) => item);
    return {
      members: distinct(result.members, ({ value, name }) => JSON.stringify([value, name])),
      open: distinct(result.open, (scalar) => JSON.stringify(scalar)),
    };
  }

  /** A branch with one value names it with its `title`. */
  #described(member: EnumMember, branch: Type): EnumMember {
    const [title, description] = [this.#table.field(branch, "title"), this.#table.field(branch, "description")];
    const deprecated = this.#table.field(branch, "deprecated");
    const named = member.name === undefined && title ? { name: title, titled: branch } : {};
    return withNotes({ ...member, ...named, deprecated }, { description });
  }

  #scalar(branch: Type): Enumeration | undefined {
    const parts = this.#table.parts(branch);
    const kind = parts.find((part) => SCALARS.includes(part.kind))?.kind;
    const format = this.#table.field(branch, "format");
    // A date-time may be a `Date` in generated code.
    if (!kind || format === "date-time" || parts.some((part) => listedValues(part) ?? part.oneOf ?? part.anyOf))
      return undefined;
    return { members: this.#table.field(branch, "nullable") ? [{ value: null }] : [], open: [{ kind, format }] };
  }
}

/** Fills in what a member does not have yet. */
function withNotes(member: EnumMember, { name, description }: EnumNote): EnumMember {
  return { ...member, name: member.name ?? name, description: member.description ?? description };
}
