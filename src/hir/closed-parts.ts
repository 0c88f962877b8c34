import { compact, groupBy, nonEmpty, omit } from "./json.js";
import type { Property, Type } from "./model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, NEVER, type TypeTable } from "./type-table.js";

/** The names that a type has, with all that it includes, and whether it forbids others. */
interface Names {
  all: ReadonlySet<string>;
  isClosed: boolean;
  /** By JSON Schema's letter, one of its direct parts forbids a name of another. */
  isMerged?: boolean;
}

const MERGED_FIELDS = ["ref", "allOf", "nullable", "properties", "required"] as const;
const ALIAS_FIELDS = [...DESCRIPTIVE_FIELDS, "ref", "nullable"] as const;
/** These describe, and yet decide what is sent. */
const INHERITED_FIELDS = ["readOnly", "writeOnly", "xml"] as const;
const CLOSING_FIELDS = ["additionalProperties", "unevaluatedProperties"] as const;

/**
 * NSwag, Swashbuckle and others write a class and its base each with `additionalProperties: false`. To JSON Schema each
 * then forbids the other's properties; what is meant is one object that is closed over all of them.
 */
export class ClosedParts {
  readonly #table: TypeTable;
  readonly #known = new Map<Type, Names>();

  constructor(table: TypeTable) {
    this.#table = table;
  }

  isMerged(type: Type): boolean {
    if (type.allOf === undefined && (type.ref === undefined || hasOnly(type, ALIAS_FIELDS))) return false;
    const parts = this.#table.parts(type);
    if (!parts.some(closes)) return false;
    // From the far end, so that a long chain needs no deep stack.
    for (const part of parts.reverse()) this.#names(part);
    return this.#names(type).isMerged === true;
  }

  /** The one object that is meant, or `type` itself where its parts agree. */
  merge(type: Type): Type {
    if (!this.isMerged(type)) return type;
    const { all } = this.#names(type);
    const parts = this.#basesFirst(type, new Set());
    const required = new Set(parts.flatMap((part) => part.required ?? []));
    const declared = parts.flatMap(({ properties = [] }) => properties).filter(({ name }) => all.has(name));
    const properties = [...groupBy(declared, ({ name }) => name)].map(([name, uses]): Property => {
      const types = uses.map((use) => use.type);
      const description = types.findLast((it) => it.description)?.description;
      return {
        name,
        required: required.delete(name) || uses.some((use) => use.required),
        type: uses.length === 1 ? uses[0].type : compact({ ...allOf(types), description }),
      };
    });
    const rest = parts
      .map((part): Type => (closes(part) ? omit(part, ["patternProperties"]) : part))
      .map((part) => omit(part, [...MERGED_FIELDS, ...CLOSING_FIELDS, ...DESCRIPTIVE_FIELDS, "kinds", "discriminator"]))
      .filter((part) => !hasOnly(part, []))
      .map((part): Type => ({ ...part, kind: "any" }));
    const described = Object.assign({}, ...parts.filter((part) => part === type || type.allOf?.includes(part)));
    const patterns = parts.filter(closes).flatMap(({ patternProperties = {} }) => Object.entries(patternProperties));
    const byPattern = [...groupBy(patterns, ([pattern]) => pattern)];
    const admitsNull = (part: Type): boolean =>
      part.nullable ?? part.kinds?.includes("null") ?? (part.kind === "any" || part.kind === "ref");
    const isNullable = type.nullable || (parts.every(admitsNull) && parts.some((part) => part.nullable ?? part.kinds));
    return compact({
      ...Object.fromEntries(DESCRIPTIVE_FIELDS.map((key) => [key, described[key]])),
      kind: "object",
      ...Object.fromEntries(INHERITED_FIELDS.map((key) => [key, this.#table.field(type, key)])),
      nullable: isNullable || undefined,
      discriminator: type.discriminator,
      properties,
      required: nonEmpty([...required]),
      patternProperties: nonEmpty(
        Object.fromEntries(byPattern.map(([key, uses]) => [key, allOf(uses.map(([, it]) => it))])),
      ),
      allOf: nonEmpty(rest),
      // The branches of a union may have further names.
      [rest.some(({ oneOf, anyOf }) => oneOf ?? anyOf) ? "unevaluatedProperties" : "additionalProperties"]: NEVER,
    });
  }

  #included({ ref, allOf = [] }: Type): Type[] {
    return [...(ref === undefined ? [] : [this.#table.get(ref) ?? []].flat()), ...allOf];
  }

  #basesFirst(type: Type, seen: Set<Type>): Type[] {
    if (seen.has(type)) return [];
    seen.add(type);
    return [...this.#included(type).flatMap((part) => this.#basesFirst(part, seen)), type];
  }

  #names(type: Type): Names {
    const known = this.#known.get(type);
    if (known) return known;
    const own = new Set(type.properties?.map(({ name }) => name));
    const isClosed = type.additionalProperties?.kind === "never";
    const isSealed = type.unevaluatedProperties?.kind === "never" && own.size > 0;
    this.#known.set(type, { all: own, isClosed: isClosed || isSealed });
    const included = this.#included(type);
    if (included.length === 0) return this.#names(type);
    const members = [
      { all: own, isClosed, isInline: true },
      ...included.map((part) => ({
        ...this.#names(part),
        isInline: part.ref === undefined && type.allOf?.includes(part),
      })),
    ];
    const all = new Set(members.flatMap((member) => [...member.all]));
    const forbidding = members.filter((member) => member.isClosed && member.all.size < all.size);
    let names: Names = { all, isClosed: isSealed || members.some((member) => member.isClosed) };
    if (forbidding.length > 0) {
      const parts = this.#table.parts(type);
      const required = parts
        .flatMap(({ properties = [] }) => properties.filter((property) => property.required))
        .filter(({ type: value }) => !this.#table.field(value, "readOnly") && !this.#table.field(value, "writeOnly"));
      // A closed part that repeats some of the others' names, and all the required ones, picks those on purpose.
      const isPick = (member: (typeof members)[number]): boolean => {
        const names = [...member.all];
        const isPickedFrom = (other: typeof member): boolean =>
          member.isInline
            ? names.some((name) => other.all.has(name))
            : !other.isInline && !other.isClosed && names.length > 0 && names.every((name) => other.all.has(name));
        return (
          required.every(({ name }) => member.all.has(name)) &&
          members.some((other) => other !== member && isPickedFrom(other))
        );
      };
      const isLiteral = forbidding.every(isPick) || !parts.every(isPlainObject) || !parts.some(({ ref }) => ref);
      const admitted = [...all].filter((name) => forbidding.every((member) => member.all.has(name)));
      names = isLiteral ? { all: new Set(admitted), isClosed: true } : { ...names, isMerged: true };
    }
    this.#known.set(type, names);
    return names;
  }
}

function closes(part: Type): boolean {
  return part.additionalProperties?.kind === "never" || part.unevaluatedProperties?.kind === "never";
}

function allOf(types: Type[]): Type {
  return types.length === 1 && types[0] ? types[0] : { kind: "any", allOf: types };
}

function isPlainObject(part: Type): boolean {
  const admitsObjects = part.kinds?.includes("object") ?? ["object", "any", "ref"].includes(part.kind);
  return admitsObjects && CLOSING_FIELDS.every((key) => part[key] === undefined || isAllOrNone(part[key]));
}

function isAllOrNone(type: Type): boolean {
  return type.kind === "never" || (type.kind === "any" && hasOnly(type, []));
}
