import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../hir/json.js";
import type { Json, Type } from "../hir/model.js";
import { ANY, DESCRIPTIVE_FIELDS, hasOnly, kindOfValue, type TypeTable } from "../hir/type-table.js";
import { FILE, tagsOf } from "../wire/views/marks.js";

const KINDS = ["boolean", "number", "string", "array", "object", "null"] as const;

export type Kind = (typeof KINDS)[number] | "file";

/**
 * One way for a value to fit a type: a kind, with one branch taken of each union. Types that are written differently
 * but mean the same mostly have the same forms.
 */
export interface Form {
  kind: Kind;
  /** What the value must fit, their references and unions aside. */
  parts: readonly Type[];
  /** The parts as they were written, where it is one list made of several. */
  merged?: readonly Type[];
  /** The declaration that it comes from. */
  name?: string;
  /** Its tags in a discriminated union. */
  tag?: string;
  /** The branch that it takes of each `oneOf` that refuses a value which fits two. */
  choices?: readonly { union: Type; index: number }[];
}

/** Lists the values that are known today, and allows others. */
export const OPEN_ENUM = "x-extensible-enum";

/** Unions within unions multiply. */
const MOST_FORMS = 4096;

class TooManyForms extends Error {}

/** Works out the forms of one contract's types. */
export class Forms {
  readonly table: TypeTable;
  readonly #known = new Map<Type, Form[]>();

  constructor(table: TypeTable) {
    this.table = table;
  }

  /** The forms of a value that fits all of `types`; nothing if there are too many to list. */
  of(types: readonly Type[]): Form[] | undefined {
    try {
      return mergeLists(withImpliedKind([ANY, ...types].map((type) => this.#expand(type)).reduce(intersect)));
    } catch (error) {
      if (error instanceof TooManyForms) return undefined;
      throw error;
    }
  }

  #expand(type: Type): Form[] {
    const known = this.#known.get(type);
    if (known) return known;
    const factors = [kindsOf(type).map((kind): Form => ({ kind, parts: type === ANY ? [] : [type] }))];
    if (type.ref !== undefined) factors.push(this.#named(type.ref));
    for (const member of type.allOf ?? []) factors.push(this.#expand(member));
    if (type.anyOf) factors.push(type.anyOf.flatMap((branch) => this.#expand(branch)));
    if (type.oneOf) {
      const branches = type.oneOf.flatMap((branch, index) => this.#branch(type, branch, index));
      factors.push(branches.filter(isNull).length > 1 ? branches.filter((form) => !isNull(form)) : branches);
    }
    const all = factors.reduce(intersect);
    const forms = all.filter((form) => !isNull(form));
    if (type.nullable || all.some(isNull)) forms.push({ kind: "null", parts: [] });
    this.#known.set(type, forms);
    return forms;
  }

  #named(declared: string): Form[] {
    const forms = this.#expand(this.table.get(declared) ?? ANY);
    const byKind = groupBy(forms, ({ kind }) => kind);
    const [name] = declared.split("\0");
    return forms.map((form) => (byKind.get(form.kind)?.length === 1 ? { ...form, name } : form));
  }

  /** A tag is one more required property, with listed values. */
  #branch(union: Type, branch: Type, index: number): Form[] {
    const forms = this.#expand(branch);
    const all = tagsOf(union);
    const choices = !all || all.includes(null) ? [{ union, index }] : [];
    const tags = all?.[index];
    if (!tags || !union.discriminator)
      return forms.map((form) => ({ ...form, choices: [...(form.choices ?? []), ...choices] }));
    const property = { name: union.discriminator.property, required: true, type: { ...ANY, enum: tags } };
    const parts: Type[] = [{ kind: "object", properties: [property] }];
    return intersect(forms, [{ kind: "object", parts, tag: tags.join("|"), choices }]);
  }
}

function isNull({ kind }: Form): boolean {
  return kind === "null";
}

function kindOf(value: Json): Kind {
  const kind = kindOfValue(value);
  return kind === "integer" ? "number" : kind;
}

function listsOf(type: Type): Json[][] {
  return [...(type.enum ? [type.enum] : []), ...(type.const === undefined ? [] : [[type.const]])];
}

function kindsOf(type: Type): Kind[] {
  if (type.kind === "never") return [];
  if (type.primitive === FILE) return ["file"];
  const stated: readonly string[] | undefined =
    type.kinds ?? (type.kind === "any" || type.kind === "ref" ? undefined : [type.kind]);
  const fits = (kind: Kind): boolean =>
    !stated || stated.includes(kind) || (kind === "number" && stated.includes("integer"));
  return [...KINDS, "file" as const].filter(
    (kind) => fits(kind) && listsOf(type).every((list) => list.some((value) => kindOf(value) === kind)),
  );
}

function intersect(left: readonly Form[], right: readonly Form[]): Form[] {
  const byKind = groupBy(right, ({ kind }) => kind);
  const size = left.reduce((sum, { kind }) => sum + (byKind.get(kind)?.length ?? 0), 0);
  if (size > MOST_FORMS) throw new TooManyForms();
  return left.flatMap((a) =>
    (byKind.get(a.kind) ?? []).map((b) => ({
      kind: a.kind,
      parts: [...new Set([...a.parts, ...b.parts])],
      name: b.name ?? a.name,
      tag: a.tag === undefined || b.tag === undefined || a.tag === b.tag ? (a.tag ?? b.tag) : `${a.tag}, ${b.tag}`,
      choices: [...(a.choices ?? []), ...(b.choices ?? [])],
    })),
  );
}

export function isUntyped(forms: readonly Form[]): boolean {
  return KINDS.every((kind) => forms.some((form) => form.kind === kind));
}

/** Authors leave `type: object` out beside `properties`, and mean it all the same. */
function withImpliedKind(forms: Form[]): Form[] {
  if (!isUntyped([...forms, { kind: "null", parts: [] }])) return forms;
  const says = (field: keyof Type): boolean =>
    forms.every((form) => form.kind === "null" || form.parts.some((part) => part[field]));
  const implied = says("properties") ? "object" : says("items") ? "array" : undefined;
  if (!implied) return forms;
  const isNullable = forms.some(({ parts }) => parts.some((part) => part.nullable));
  return forms.filter(({ kind }) => kind === implied || (isNullable && kind === "null"));
}

const LIST_FIELDS = [
  ...DESCRIPTIVE_FIELDS,
  "enum",
  "const",
  "ref",
  "kinds",
  "nullable",
  "oneOf",
  "anyOf",
  "allOf",
] as const;

/** A union of constants is one list of values, and beside a branch that takes any string, the others add none. */
function mergeLists(forms: readonly Form[]): Form[] {
  const isPlain = (form: Form): boolean => form.parts.every((part) => hasOnly(part, LIST_FIELDS));
  const isList = (form: Form): boolean => valuesOf(form) !== undefined && isPlain(form);
  const takesAll = (form: Form): boolean =>
    form.kind !== "array" && form.kind !== "object" && isPlain(form) && !valuesOf(form) && !isInteger(form);
  const standsApart = ({ choices, parts }: Form): boolean =>
    !!choices?.length || parts.some(({ extras }) => extras?.[OPEN_ENUM]);
  return [...groupBy(forms, ({ kind }) => kind)].flatMap(([kind, group]) => {
    if (group.length === 1) return group;
    if (!group.every(isList)) return (!group.some(standsApart) && group.find(takesAll)) || group;
    const values = group.flatMap((form) => valuesOf(form) ?? []);
    const repeats = new Set(values.map((value) => JSON.stringify(value))).size < values.length;
    return repeats && group.some(({ choices }) => choices?.length)
      ? group
      : { kind, parts: [{ ...ANY, enum: values }], merged: group.flatMap(({ parts }) => parts) };
  });
}

/** The values of a form that lists them. */
export function valuesOf({ kind, parts }: Form): Json[] | undefined {
  const [first, ...others] = parts.flatMap(listsOf);
  return first?.filter((value) => kindOf(value) === kind && others.every((list) => hasValue(list, value)));
}

export function hasValue(list: readonly Json[], value: Json): boolean {
  return typeof value === "object" ? list.some((item) => isDeepStrictEqual(item, value)) : list.includes(value);
}

export function isInteger(form: Form): boolean {
  const demands = ({ kind, kinds }: Type): boolean => (kinds ? !kinds.includes("number") : kind === "integer");
  return form.kind === "number" && (form.parts.some(demands) || valuesOf(form)?.every(Number.isInteger) === true);
}
