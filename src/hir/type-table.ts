import { isTextual } from "./codecs.js";
import { omit } from "./json.js";
import type { Json, Property, Type, TypeDeclaration, ValueKind } from "./model.js";

export const ANY: Type = { kind: "any" };
export const NEVER: Type = { kind: "never" };

export const VALUE_KINDS: readonly ValueKind[] = ["null", "boolean", "integer", "number", "string", "array", "object"];

export function refTo(name: string): Type {
  return { kind: "ref", ref: name };
}

export function objectOf(properties: Property[]): Type {
  return properties.length > 0 ? { kind: "object", properties } : { kind: "object" };
}

/** One kind is the `kind`, and several are the `kinds`. */
export function setKinds(type: Type, kinds: ValueKind[]): void {
  const [only, second] = kinds;
  if (only && second) type.kinds = kinds;
  else if (only) {
    if (type.kinds) delete type.kinds;
    type.kind = only;
  }
}

/** The kinds that `type` itself names, if any. */
export function statedKinds({ kind, kinds }: Type): ValueKind[] | undefined {
  return kinds ?? (kind === "any" || kind === "ref" || kind === "never" ? undefined : [kind]);
}

/** An integer is a number too. */
export function admitsKind(kinds: readonly Type["kind"][], kind: ValueKind): boolean {
  return kinds.includes(kind) || (kind === "integer" && kinds.includes("number"));
}

/** The values of its `const`, or else of its `enum`. */
export function listedValues(type: Type): Json[] | undefined {
  return type.const === undefined ? type.enum : [type.const];
}

/** Whether `type` has no fields beyond `kind` and the given ones. */
export function hasOnly(type: Type, fields: readonly (keyof Type)[]): boolean {
  for (const key in type) {
    if (key !== "kind" && type[key as keyof Type] !== undefined && !fields.includes(key as keyof Type)) return false;
  }
  return true;
}

/** The fields that describe a value without narrowing it. */
export const DESCRIPTIVE_FIELDS = [
  "title",
  "description",
  "default",
  "example",
  "examples",
  "deprecated",
  "readOnly",
  "writeOnly",
  "xml",
  "extras",
  "annotations",
] as const;

/** `type` or `null`, in its one canonical form. */
export function orNull(type: Type): Type {
  if (type.kind === "never" || negatesAll(type, DESCRIPTIVE_FIELDS)) return { ...omit(type, ["not"]), kind: "null" };
  if (type.kind === "null" && hasOnly(type, DESCRIPTIVE_FIELDS)) return type;
  if (type.kind === "any" && hasOnly(type, DESCRIPTIVE_FIELDS)) return type;
  return { ...type, ...(type.enum && { enum: type.enum.filter((value) => value !== null) }), nullable: true };
}

/** "No value" in its one canonical form: `never` if it stands alone, and `not: any` beside other fields. */
export function settleNever(type: Type): Type {
  if (type.kind === "never") return hasOnly(type, []) ? type : { ...type, kind: "any", not: ANY };
  return negatesAll(type, []) ? NEVER : type;
}

function negatesAll(type: Type, beside: readonly (keyof Type)[]): boolean {
  return type.kind === "any" && type.not?.kind === "any" && hasOnly(type.not, []) && hasOnly(type, [...beside, "not"]);
}

export function kindOfValue(value: unknown): ValueKind {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "number";
  return typeof value as "boolean" | "string" | "object";
}

/** Declared types by name, and the questions that need references followed. */
export class TypeTable extends Map<string, Type> {
  static of(declarations: readonly TypeDeclaration[]): TypeTable {
    return new TypeTable(declarations.map(({ name, type }) => [name, type]));
  }

  /** `type` and all that it includes through references and `allOf`: the value must fit each of them. */
  parts(type: Type): Type[] {
    if (type.ref === undefined && !type.allOf) return [type];
    const parts = new Set([type]);
    for (const part of parts) {
      const target = part.ref === undefined ? undefined : this.get(part.ref);
      if (target) parts.add(target);
      for (const member of part.allOf ?? []) parts.add(member);
    }
    return [...parts];
  }

  /** The first value that `type` or one of its parts gives for a field. */
  field<K extends keyof Type>(type: Type, key: K): Type[K] {
    if (type[key] !== undefined || (type.ref === undefined && !type.allOf)) return type[key];
    return this.parts(type).find((part) => part[key] !== undefined)?.[key] as Type[K];
  }

  /** Each declaration of one property in `type` and its parts. */
  propertiesNamed(type: Type, name: string): Property[] {
    return this.parts(type).flatMap(({ properties = [] }) => properties.filter((property) => property.name === name));
  }

  /** Each list of values that `type` and its parts give for one property. */
  listsFor(type: Type, name: string): Json[][] {
    const parts = this.propertiesNamed(type, name).flatMap((property) => this.parts(property.type));
    return parts.map(listedValues).filter((list) => list !== undefined);
  }

  /** The one kind of a type's values, `null` aside; `mixed` for several; `any` where nothing says. */
  kindOf(type: Type, seen: ReadonlySet<Type> = new Set()): ValueKind | "mixed" | "any" {
    const parts = this.parts(type);
    for (const { kind } of parts) if (kind !== "any" && kind !== "ref" && kind !== "never") return kind;
    for (const part of parts) {
      if (seen.has(part)) continue;
      const inner = new Set(seen).add(part);
      const kinds =
        part.kinds ??
        listedValues(part)?.map(kindOfValue) ??
        (part.oneOf ?? part.anyOf)?.map((branch) => this.kindOf(branch, inner)) ??
        (part.properties ? ["object" as const] : []);
      const distinct = [...new Set(kinds)].filter((kind) => kind !== "null");
      if (distinct[0]) return distinct.length === 1 ? distinct[0] : "mixed";
    }
    return "any";
  }

  /** A string of raw bytes, as OpenAPI 3.0 or 3.1 writes it. */
  isBinary(type: Type): boolean {
    const format = this.field(type, "format");
    if (format === "binary" || format === "file") return ["string", "any"].includes(this.kindOf(type));
    const mediaType = this.field(type, "contentMediaType");
    if (mediaType === undefined || isTextual(mediaType)) return false;
    return this.field(type, "contentEncoding") === undefined && ["string", "any"].includes(this.kindOf(type));
  }
}
