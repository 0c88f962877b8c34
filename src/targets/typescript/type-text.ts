import type { Json, Property, Type, ValueKind } from "../../hir/model.js";
import { admitsKind, hasOnly, kindOfValue, listedValues, statedKinds, type TypeTable } from "../../hir/type-table.js";
import { reachable, referencesOf, walkType } from "../../hir/walk.js";
import { DATE, FILE, HIDDEN, hasMark, MAYBE_DATE, tagsOf } from "../../wire/views/marks.js";
import { bracketed, docComment, enclose, follow, propertyKey, quote, union } from "./layout.js";
import { findOverlap, type Overlap, sidesOf } from "./narrowed-lists.js";
import type { Member } from "./source-file.js";

/** A type as the members of a union. None is `never`; `unknown` stands alone. */
type Members = string[];

const UNKNOWN: Members = ["unknown"];
const ALL_KINDS: ValueKind[] = ["object", "array", "string", "number", "boolean", "null"];
const LONGEST_TUPLE = 16;

export function typeDoc(type: Type, ...before: (string | undefined)[]): string {
  if (before.length === 0 && !(type.title || type.description || type.deprecated) && type.default === undefined)
    return "";
  const fallback = type.default === undefined ? "" : JSON.stringify(type.default).replaceAll("@", "\\u0040");
  const tags = [...(fallback ? [`@default ${fallback}`] : []), ...(type.deprecated ? ["@deprecated"] : [])];
  return docComment(
    [...before, before.includes(type.description) && type.description ? undefined : (type.description ?? type.title)],
    tags,
  );
}

export function objectText(members: readonly Member[]): string {
  return bracketed(
    "{",
    members.map(({ doc = "", name, optional, type }) => follow(`${doc}${name}${optional ? "?" : ""}:`, type)),
    "}",
    ";",
  );
}

/** Whether an `unevaluated…` keyword covers all that the type itself does not list. */
function evaluatesAlone({ ref, allOf, oneOf, anyOf, if: condition, dependentSchemas, contains }: Type): boolean {
  return (ref ?? allOf ?? oneOf ?? anyOf ?? condition ?? dependentSchemas ?? contains) === undefined;
}

function hasFields(type: Type): boolean {
  return (type.properties ?? type.required ?? type.additionalProperties ?? type.patternProperties) !== undefined;
}

function hasItems(type: Type): boolean {
  return (type.items ?? type.prefixItems) !== undefined;
}

function distinct(texts: string[]): string[] {
  return texts.length < 2 ? texts : [...new Set(texts)];
}

/** Writes types as TypeScript. */
export class TypePrinter {
  readonly #table: TypeTable;
  readonly #nameOf: (declared: string) => string;
  readonly #bigint: boolean;
  /** The texts written so far that need parentheses before `[]`. */
  readonly #intersections = new Set<string>();

  constructor(table: TypeTable, nameOf: (declared: string) => string, bigint: boolean) {
    this.#table = table;
    this.#nameOf = nameOf;
    this.#bigint = bigint;
  }

  text(type: Type, ...more: string[]): string {
    const members = this.#members(type, []);
    return members === UNKNOWN ? "unknown" : union([...members, ...more]) || "never";
  }

  /** Whether a value of this type can have a file of a multipart body in it. */
  hasFile(type: Type): boolean {
    const reached = reachable(referencesOf(type), (name) => referencesOf(this.#table.get(name) ?? type));
    let found = false;
    for (const root of [type, ...[...reached].flatMap((name) => this.#table.get(name) ?? [])]) {
      walkType(root, ({ primitive }) => {
        found ||= primitive === FILE;
      });
    }
    return found;
  }

  /** The members of a type that is nothing but an object, and so can be an interface. */
  interfaceMembers(type: Type): Member[] | undefined {
    const isPlain =
      type.kind === "object" &&
      !(type.nullable ?? type.allOf ?? type.oneOf ?? type.anyOf ?? type.enum ?? type.const ?? type.not);
    return isPlain ? this.#objectMembers(type, []) : undefined;
  }

  /** `around` has the other types that the same value must fit. */
  #members(type: Type, around: readonly Type[]): Members {
    const { ref, allOf, oneOf, anyOf, not, nullable } = type;
    if (type.primitive === FILE) return nullable ? ["File", "null"] : ["File"];
    if (type.kind === "never" || (not?.kind === "any" && hasOnly(not, []))) return nullable ? ["null"] : [];
    const isCombined = (ref ?? allOf ?? oneOf ?? anyOf) !== undefined;
    const context = isCombined ? around.concat(this.#table.parts(type)) : around;
    const factors: Members[] = [];
    if (ref !== undefined) factors.push([this.#nameOf(ref)]);
    if (allOf) for (const part of allOf) factors.push(this.#members(part, context));
    factors.push(this.#own(type, context));
    const sides = isCombined ? sidesOf(type) : [];
    factors.unshift(this.#combinedLists(findOverlap(sides, this.#table)));
    for (const branches of [oneOf, anyOf]) {
      if (!branches) continue;
      const lists = branches.map((branch) => this.#combinedLists(findOverlap([...sides, branch], this.#table)));
      const members = this.#branches(type, branches, context, lists);
      if (lists.some((list) => list !== UNKNOWN)) factors.unshift(members);
      else factors.push(members);
    }

    const stated = this.#allOf(factors);
    const members = hasMark(type, MAYBE_DATE) && stated !== UNKNOWN ? [...stated, "Date"] : stated;
    const all = nullable && members !== UNKNOWN && !members.includes("null") ? [...members, "null"] : members;
    return isCombined && all.length > 1 ? all.map((member) => this.#atom([member])) : all;
  }

  /** The type to put first in an intersection, so that the methods of its lists have the whole type of an item. */
  #combinedLists(overlap: Overlap | undefined): Members {
    if (!overlap) return UNKNOWN;
    let text: string;
    if ("items" in overlap) {
      const items = overlap.items.map((item) => this.#members(item, []));
      const first = this.#members(overlap.first, []).join();
      if (items.every((members) => members === UNKNOWN || members.join() === first)) return UNKNOWN;
      text = `${this.#atom(this.#allOf([this.#combinedLists(overlap.inner), ...items])) || "never"}[]`;
    } else {
      const members = overlap.properties.flatMap(([name, inner]) => {
        const lists = this.#combinedLists(inner);
        return lists === UNKNOWN ? [] : { name: propertyKey(name), optional: true, type: union(lists) };
      });
      if (members.length === 0) return UNKNOWN;
      text = objectText(members);
    }
    return overlap.nullable ? [text, "null"] : [text];
  }

  /** `lists` has what goes in front of each branch. */
  #branches(type: Type, branches: readonly Type[], around: readonly Type[], lists: readonly Members[]): Members {
    const tags = branches === type.oneOf ? tagsOf(type) : undefined;
    const property = type.discriminator?.property ?? "";
    const all = branches.map((branch, index) => {
      const members = this.#allOf([lists[index] ?? UNKNOWN, this.#members(branch, around)]);
      const values = tags?.[index];
      if (!values || this.#pins(branch, property, values)) return members;
      const tag = [
        objectText([{ name: propertyKey(property), type: union(values.map((value) => this.#literal(value, false))) }]),
      ];
      return this.#allOf([members, tag]);
    });
    return all.includes(UNKNOWN) ? UNKNOWN : distinct(all.flat());
  }

  /** Whether a branch already says that its tag is one of these values. */
  #pins(branch: Type, name: string, values: readonly Json[]): boolean {
    return (
      this.#table.propertiesNamed(branch, name).some(({ required }) => required) &&
      this.#table.listsFor(branch, name).some((list) => list.every((value) => values.includes(value)))
    );
  }

  /** What a type's own keywords say, leaving its references and combinations aside. */
  #own(type: Type, around: readonly Type[]): Members {
    const stated = statedKinds(type);
    const wide = this.#bigint && [type, ...around].some(({ format }) => format === "int64" || format === "uint64");
    const listed = listedValues(type);
    if (listed) {
      const admitted = listed.filter((value) => !stated || admitsKind(stated, kindOfValue(value)));
      return distinct(admitted.map((value) => this.#literal(value, wide)));
    }
    if (!stated && !hasFields(type) && !hasItems(type)) return UNKNOWN;
    const kinds = stated ?? this.#impliedKinds(type, around);
    if (kinds.length === 1 && this.#addsNothing(kinds[0], type, around)) return UNKNOWN;
    return distinct(kinds.map((kind) => this.#ofKind(kind, type, around, wide)));
  }

  /** The kinds of a type that states none. */
  #impliedKinds(type: Type, around: readonly Type[]): ValueKind[] {
    const known = around.find((other) => other !== type && other.kind !== "any" && other.kind !== "ref")?.kind;
    const implied = known ?? this.#kindOfBranches(type);
    return implied === undefined ? ALL_KINDS : [implied as ValueKind];
  }

  /** Beside other types, a bare `object` or `array` would add nothing but an index signature. */
  #addsNothing(kind: ValueKind | undefined, type: Type, around: readonly Type[]): boolean {
    const isBare = kind === "object" ? !hasFields(type) : kind === "array" && !hasItems(type);
    return (
      isBare &&
      (this.#kindOfBranches(type) === kind ||
        around.some((other) => other !== type && other.kind === kind && (other.properties ?? other.items)))
    );
  }

  #kindOfBranches({ oneOf, anyOf }: Type): ValueKind | undefined {
    const branches = oneOf ?? anyOf ?? [];
    const kinds = new Set(
      branches.map((branch) =>
        this.#table.parts(branch).some(({ kind }) => kind === "object") ? "object" : undefined,
      ),
    );
    return kinds.size === 1 ? [...kinds][0] : undefined;
  }

  #ofKind(kind: ValueKind, type: Type, around: readonly Type[], wide: boolean): string {
    switch (kind) {
      case "integer":
        return wide ? "bigint" : "number";
      case "string":
        return hasMark(type, DATE) ? "Date" : kind;
      case "array":
        return this.#array(type);
      case "object":
        return objectText(this.#objectMembers(type, around));
      default:
        return kind;
    }
  }

  #array(type: Type): string {
    const { items, prefixItems = [], minItems = 0, maxItems = Number.POSITIVE_INFINITY } = type;
    const rest = items ?? (evaluatesAlone(type) ? type.unevaluatedItems : undefined);
    const members = rest ? this.#members(rest, []) : UNKNOWN;
    const list = `${members.length === 0 ? "never" : this.#atom(members)}[]`;
    if (prefixItems.length === 0 || prefixItems.length > LONGEST_TUPLE)
      return prefixItems.length === 0 ? list : "unknown[]";
    const positions = prefixItems.slice(0, maxItems).map((item, index) => {
      const text = this.#atom(this.#members(item, [])) || "never";
      return index < minItems ? text : `${text}?`;
    });
    return bracketed(
      "[",
      members.length === 0 || maxItems <= prefixItems.length ? positions : [...positions, `...${list}`],
      "]",
    );
  }

  #objectMembers(type: Type, around: readonly Type[]): Member[] {
    const inherited = (name: string): Property => {
      const declared = around.flatMap(({ properties = [] }) => properties).find((property) => property.name === name);
      return { name, required: true, type: declared?.type ?? { kind: "any" } };
    };
    const stated = [...(type.properties ?? []), ...(type.required ?? []).map(inherited)];
    const properties = [...stated, ...this.#conditionalProperties(type, stated)].filter(
      (property) => property.type.primitive !== HIDDEN,
    );
    const texts = properties.map((property) => this.#members(property.type, []));
    const members: Member[] = properties.map(({ name, required, type: value }, index) => ({
      doc: typeDoc(value),
      name: propertyKey(name),
      optional: !required,
      type: union(texts[index] ?? []) || "never",
    }));
    const other =
      type.additionalProperties ??
      (around.length === 0 && evaluatesAlone(type) ? type.unevaluatedProperties : undefined);
    const extra = [...Object.values(type.patternProperties ?? {}), ...(other ? [other] : [])].map((value) =>
      this.#members(value, []),
    );
    if (!other && (extra.length > 0 || (!type.properties && !around.some((part) => part.properties))))
      extra.push(UNKNOWN);
    const isCombined = around.some((part) => part !== type && part.properties);
    if (extra.flat().length === 0 && (members.length > 0 || isCombined)) return members;
    // An index signature also covers the named properties, those of the other parts included.
    const named = [
      ...texts,
      ...(properties.some(({ required }) => !required) ? [["undefined"]] : []),
      ...(isCombined ? [UNKNOWN] : []),
    ];
    const values = [...extra, ...named].includes(UNKNOWN) ? UNKNOWN : distinct([...extra, ...named].flat());
    return [...members, { name: "[key: string]", type: union(values) || "never" }];
  }

  /** Names that only a condition declares. Without them, a valid literal would have excess properties. */
  #conditionalProperties(type: Type, stated: readonly Property[]): Property[] {
    if (!type.properties || !(type.if ?? type.dependentSchemas)) return [];
    const names = [type.if, type.then, type.else, ...Object.values(type.dependentSchemas ?? {})]
      .flatMap((branch) => (branch ? this.#table.parts(branch) : []))
      .flatMap(({ properties = [] }) => properties.map(({ name }) => name))
      .filter((name) => !stated.some((property) => property.name === name));
    return distinct(names).map((name) => ({ name, required: false, type: { kind: "any" } }));
  }

  #literal(value: Json, wide: boolean): string {
    if (typeof value === "string") return quote(value);
    if (typeof value !== "object" || value === null)
      return wide && Number.isInteger(value) ? `${BigInt(value as number)}n` : String(value);
    if (Array.isArray(value))
      return bracketed(
        "[",
        value.map((item) => this.#literal(item, false)),
        "]",
      );
    const members = Object.entries(value).map(([name, field]) => ({
      name: propertyKey(name),
      type: this.#literal(field, false),
    }));
    return objectText(members.length > 0 ? members : [{ name: "[key: string]", type: "never" }]);
  }

  /** A type that can stand before `[]` or `?`. */
  #atom(members: Members): string {
    const [only = ""] = members;
    return members.length <= 1 && !this.#intersections.has(only) ? only : enclose("(", union(members), ")");
  }

  #allOf(all: readonly Members[]): Members {
    const factors = all.filter((factor) => factor !== UNKNOWN);
    if (factors.length <= 1) return factors[0] ?? UNKNOWN;
    if (factors.some((factor) => factor.length === 0)) return [];
    const texts = factors.map((factor) => (factor.length > 1 ? enclose("(", union(factor), ")") : (factor[0] ?? "")));
    const text = distinct(texts).join(" & ");
    if (text !== texts[0]) this.#intersections.add(text);
    return [text];
  }
}
