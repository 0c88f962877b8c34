import type { Schema } from "../descriptors.js";
import { own } from "../records.js";

export interface XmlHints {
  name?: string;
  namespace?: string;
  prefix?: string;
  attribute?: boolean;
  wrapped?: boolean;
  nodeType?: "element" | "attribute" | "text" | "cdata" | "none";
}

/** The keywords of a `Schema` that the runtime reads itself. */
export interface SchemaObject {
  $ref?: string;
  type?: string | string[];
  format?: string;
  enum?: unknown[];
  const?: unknown;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  items?: Schema;
  prefixItems?: Schema[];
  contains?: Schema;
  minContains?: number;
  maxContains?: number;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  unevaluatedItems?: Schema;
  minProperties?: number;
  maxProperties?: number;
  required?: string[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema;
  unevaluatedProperties?: Schema;
  dependentRequired?: Record<string, string[]>;
  dependentSchemas?: Record<string, Schema>;
  propertyNames?: Schema;
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
  allOf?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
  discriminator?: { propertyName: string; tags: (unknown[] | null)[] };
  readOnly?: boolean;
  writeOnly?: boolean;
  withheld?: boolean;
  file?: boolean;
  date?: boolean;
  xml?: XmlHints;
  defaults?: Record<string, unknown>;
}

/** A contract's named schemas. */
export type NamedSchemas = Readonly<Record<string, Schema>>;

const ONE_SUBSCHEMA = /^(items|contains|unevaluated\w+|additionalProperties|propertyNames|not|if|then|else)$/;
const MANY_SUBSCHEMAS = /^(prefixItems|(all|one|any)Of|properties|patternProperties|dependentSchemas)$/;

const ANYTHING: SchemaObject = {};
const NOTHING: SchemaObject = { enum: [] };

export function asObject(schema: Schema): SchemaObject {
  return typeof schema === "boolean" ? (schema ? ANYTHING : NOTHING) : (schema as SchemaObject);
}

/** The schemas that are written directly inside a schema. */
export function childrenOf(schema: SchemaObject): Schema[] {
  return Object.entries(schema).flatMap(([keyword, argument]): Schema[] =>
    ONE_SUBSCHEMA.test(keyword) ? [argument] : MANY_SUBSCHEMAS.test(keyword) ? Object.values(argument) : [],
  );
}

/** Returns these schemas and all that they include through `$ref` or `allOf`. Each of these parts applies to the value. */
export function partsOf(sources: readonly Schema[], schemas: NamedSchemas): SchemaObject[] {
  const parts = new Set(sources.map(asObject));
  for (const { $ref, allOf = [] } of parts) {
    if ($ref !== undefined) parts.add(asObject(own(schemas, $ref) ?? true));
    for (const member of allOf) parts.add(asObject(member));
  }
  return [...parts];
}

/** Like `partsOf`, but also with every union branch and every conditional schema: all parts that may apply to the value. */
export function possibleParts(sources: readonly Schema[], schemas: NamedSchemas): SchemaObject[] {
  const parts = new Set(partsOf(sources, schemas));
  for (const part of parts) {
    const options = [...(part.oneOf ?? []), ...(part.anyOf ?? []), ...outcomesOf(part)];
    for (const other of partsOf(options, schemas)) parts.add(other);
  }
  return [...parts];
}

/** The schemas that apply only under a condition. */
export function outcomesOf({ then, else: otherwise, dependentSchemas = {} }: SchemaObject): Schema[] {
  return [then, otherwise, ...Object.values(dependentSchemas)].filter((schema) => schema !== undefined);
}

/** A value's JSON type. */
export function kindOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (value instanceof Blob) return "file";
  return Number.isInteger(value) || typeof value === "bigint" ? "integer" : typeof value;
}

/** Whether a property with this schema does not travel in the direction that the schema describes. */
export function isHidden(schema: SchemaObject): boolean {
  return schema.readOnly === true || schema.writeOnly === true;
}

/** Whether a value with this schema is left out, as a property or anywhere else. */
export function hidesValue(part: SchemaObject): boolean {
  return isHidden(part) || part.withheld === true;
}

/** Whether a value with this schema is `writeOnly`, and so must not be in a response. */
export function isSecret({ writeOnly, withheld }: SchemaObject): boolean {
  return (writeOnly ?? withheld) === true;
}

/** Whether no value is valid. */
export function allowsNothing({ enum: values, not = false }: SchemaObject): boolean {
  return values?.length === 0 || (not !== false && Object.keys(not).length === 0);
}

/** The property names that a part forbids with `not` and `required`. */
export function forbiddenNames({ not = false }: SchemaObject): string[] {
  if (Object.keys(not).length !== 1) return [];
  const { required, anyOf = [] } = not as SchemaObject;
  return required?.length === 1 ? required : anyOf.flatMap((branch) => forbiddenNames({ not: branch }));
}

/** Whether a part forbids a value, or some property names. */
export function forbids(part: SchemaObject): boolean {
  return allowsNothing(part) || part.propertyNames !== undefined || forbiddenNames(part).length > 0;
}

/** An empty `properties` lists nothing, so such an object is free-form. */
export function listsProperties({ properties = {} }: SchemaObject): boolean {
  return Object.keys(properties).length > 0;
}

/** The lists of allowed values, from `enum` and `const`. */
export function listedBy(part: SchemaObject): unknown[][] {
  return [part.enum, part.const === undefined ? undefined : [part.const]].filter((list) => list !== undefined);
}

/** Returns a bigint as a number where that is exact, because the lists in a contract have only numbers. */
export function asListed(value: unknown): unknown {
  return typeof value === "bigint" && String(Number(value)) === String(value) ? Number(value) : value;
}

/** The schemas that apply to a property by its name or by a pattern. */
export function schemasOfProperty({ properties, patternProperties = {} }: SchemaObject, name: string): Schema[] {
  const matched = Object.keys(patternProperties).filter((pattern) => patternOf(pattern).test(name));
  return [own(properties, name), ...matched.map((it) => patternProperties[it])].filter((it) => it !== undefined);
}

/** Whether this is a 64-bit integer. */
export function isWide({ format, type }: SchemaObject): boolean {
  return (format === "int64" || format === "uint64") && [type].flat().includes("integer");
}

const patterns = new Map<string, RegExp>();

/** A contract's pattern, compiled once. */
export function patternOf(source: string): RegExp {
  if (!patterns.has(source)) patterns.set(source, compilePattern(source));
  return patterns.get(source) as RegExp;
}

/** Real documents have patterns, such as `\_`, that are legal only without the `u` flag. */
export function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}
