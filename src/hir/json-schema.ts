import { type Json, type JsonObject, jsonObject, mapValues, nonEmpty } from "./json.js";
import type { Type } from "./model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, statedKinds } from "./type-table.js";
import { LIST_SLOTS, MAP_SLOTS, SINGLE_SLOTS } from "./walk.js";

export interface SchemaDialect {
  /** The `$ref` of a declared type. */
  refer(name: string): string;
  /** Whether to write titles, descriptions, examples and extensions. */
  documented: boolean;
  /** Lets the caller add keywords of its own to each schema. */
  extend?(schema: JsonObject, type: Type): void;
  /** Told of each schema once it is whole. */
  written?(schema: JsonObject, type: Type): void;
}

export const NUMBER_KEYWORDS = ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"] as const;
export const COUNT_KEYWORDS = [
  "minLength",
  "maxLength",
  "minItems",
  "maxItems",
  "minContains",
  "maxContains",
  "minProperties",
  "maxProperties",
] as const;

const DOCUMENTATION = ["title", "description", "deprecated", "default", "example", "examples"] as const;
const COPIED = [
  "format",
  "const",
  ...NUMBER_KEYWORDS,
  ...COUNT_KEYWORDS,
  "pattern",
  "contentMediaType",
  "contentEncoding",
  "uniqueItems",
  "dependentRequired",
] as const;
const TRAILING = ["readOnly", "writeOnly", "xml"] as const;
const SIMPLE_FIELDS = ["ref", "enum", "nullable", ...DESCRIPTIVE_FIELDS] as const;
const TAKES_TRUE = new Set<string>(["additionalProperties", "unevaluatedProperties", "unevaluatedItems"]);

/** Whether adding `null` to `type` and `enum` is enough to admit it. */
export function takesNullInline(type: Type): boolean {
  const typed = type.kinds !== undefined || (type.kind !== "any" && type.kind !== "ref");
  const combined = type.allOf ?? type.oneOf ?? type.anyOf ?? type.not ?? type.if;
  return typed && type.ref === undefined && combined === undefined && type.const === undefined;
}

/** Turns a type into JSON Schema 2020-12, with its keywords in a fixed order. */
export function toJsonSchema(type: Type, dialect: SchemaDialect): JsonObject | false {
  if (type.kind === "never" && hasOnly(type, [])) return false;
  const schema: JsonObject = {};
  if (dialect.documented) copy(type, schema, ["title", "description"]);
  if (type.nullable && !takesNullInline(type))
    schema.anyOf = [addAssertions({}, type, false, dialect), { type: "null" }];
  else addAssertions(schema, type, type.nullable === true, dialect);
  copy(type, schema, TRAILING);
  if (dialect.documented) copy(type, schema, DOCUMENTATION);
  dialect.extend?.(schema, type);
  const whole = dialect.documented && type.extras ? { ...schema, ...type.extras } : schema;
  dialect.written?.(whole, type);
  return whole;
}

/** The part of `type`'s schema that has its own keywords: a branch, where `null` needed an `anyOf`. */
export function ownKeywords(schema: JsonObject, type: Type): JsonObject {
  return type.nullable && !takesNullInline(type) && Array.isArray(schema.anyOf)
    ? (schema.anyOf[0] as JsonObject)
    : schema;
}

function copy(type: Type, schema: JsonObject, keys: readonly (keyof Type)[]): void {
  for (const key of keys) if (type[key] !== undefined) schema[key] = type[key] as Json;
}

function addAssertions(schema: JsonObject, type: Type, withNull: boolean, dialect: SchemaDialect): JsonObject {
  const convert = (child: Type): Json => toJsonSchema(child, dialect);
  if (type.ref !== undefined) schema.$ref = dialect.refer(type.ref);
  const kinds = statedKinds(type) ?? [];
  const listed = withNull && !kinds.includes("null") ? [...kinds, "null"] : kinds;
  if (listed[0]) schema.type = listed.length === 1 ? listed[0] : listed;
  if (type.enum) schema.enum = withNull && !type.enum.includes(null) ? [...type.enum, null] : type.enum;
  // Most types are a kind or a reference and no more, and asking each for every keyword is slow.
  if (type.kind !== "never" && hasOnly(type, SIMPLE_FIELDS)) return schema;
  copy(type, schema, COPIED);

  const required = [...(type.properties ?? []).filter((p) => p.required).map((p) => p.name), ...(type.required ?? [])];
  if (required.length > 0) schema.required = required;
  if (type.properties) schema.properties = Object.fromEntries(type.properties.map((p) => [p.name, convert(p.type)]));
  for (const slot of LIST_SLOTS) if (type[slot]) schema[slot] = type[slot].map(convert);
  for (const slot of MAP_SLOTS) if (type[slot]) schema[slot] = mapValues(type[slot], convert);
  for (const slot of SINGLE_SLOTS) {
    const child = type[slot];
    if (child)
      schema[slot] = TAKES_TRUE.has(slot) && child.kind === "any" && hasOnly(child, []) ? true : convert(child);
  }
  if (type.kind === "never") schema.not = {};
  if (type.discriminator) {
    const { property, mapping, fallback, extras } = type.discriminator;
    schema.discriminator = jsonObject({
      propertyName: property,
      mapping: nonEmpty(mapValues(mapping ?? {}, (name) => dialect.refer(name))),
      defaultMapping: fallback === undefined ? undefined : dialect.refer(fallback),
      ...extras,
    });
  }
  return schema;
}
