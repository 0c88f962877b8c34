import type { Schema } from "../descriptors.js";
import { definedEntries, type Fields, isObject, isRecord, own } from "../records.js";
import type { Formats } from "./formats.js";
import { integerRange } from "./numbers.js";
import {
  childrenOf,
  isHidden,
  LIST_KEYWORDS,
  longestOf,
  MAP_KEYWORDS,
  partsOf,
  type SchemaObject,
  SINGLE_KEYWORDS,
} from "./schema-object.js";

export interface Translation {
  schemas: Readonly<Record<string, Schema>>;
  bigint: boolean;
  formats: Formats;
  /** Set when a schema names a property that every object inherits, so that only own properties may count. */
  namesInherited?: boolean;
}

const IN_PLACE = new Set(["allOf", "oneOf", "anyOf", "if", "then", "else", "dependentSchemas"]);
/** Under these, a key comes from the sender. */
const OPEN_KEYS = new Set(["additionalProperties", "patternProperties", "unevaluatedProperties"]);
const COPIED = new Set([
  ...["type", "required", "dependentRequired", "pattern", "minimum", "maximum"],
  ...["exclusiveMinimum", "exclusiveMaximum", "minLength", "maxLength", "minItems", "maxItems"],
  ...["minProperties", "maxProperties"],
]);
/** ajv nests one block per property, and very wide objects would overflow the stack. */
const PROPERTIES_PER_BLOCK = 150;

/**
 * Rewrites a descriptor's schema into one that ajv checks exactly, and without compiling what it refers to.
 * `isTracked` says that an `unevaluatedProperties` above must see what is evaluated here, so references are written out.
 */
export function toAjvSchema(source: Schema, translation: Translation, isTracked = false): Schema {
  if (typeof source === "boolean") return source;
  const schema = source as SchemaObject;
  if (isHidden(schema)) return true;
  const tracked = isTracked || schema.unevaluatedProperties !== undefined;
  const result: Fields = {};
  for (const [keyword, value] of Object.entries(source)) {
    const inner = (child: Schema): Schema =>
      // ajv escapes a key anew for each fault or call below it, and one long key may stand above many items.
      OPEN_KEYS.has(keyword) && hasParts(child, translation)
        ? call(child)
        : toAjvSchema(child, translation, tracked && IN_PLACE.has(keyword));
    if (COPIED.has(keyword)) result[keyword] = value;
    else if (keyword === "unevaluatedItems") result.restOfItems = schema;
    else if (keyword === "file") result.file = schema;
    else if (keyword === "contains") result.counted = schema;
    else if (SINGLE_KEYWORDS.includes(keyword)) result[keyword] = inner(value as Schema);
    else if (LIST_KEYWORDS.includes(keyword)) result[keyword] = (value as Schema[]).map(inner);
    else if (MAP_KEYWORDS.includes(keyword)) {
      result[keyword] = Object.fromEntries(
        Object.entries(value as Fields).map(([key, child]) => [key, inner(child as Schema)]),
      );
    }
  }
  if (tracked && result.if !== undefined) {
    // ajv counts what an `if` has evaluated even where it fails, so that is left to the `then`.
    result.then = { allOf: [result.if, result.then ?? true] };
    result.if = { not: { not: result.if } };
  }
  if (schema.unevaluatedProperties !== undefined) result.restOfInherited = schema;
  const also: Schema[] = [];
  if (schema.$ref !== undefined) also.push(reference(schema.$ref, translation, tracked));
  addValueRules(schema, result, also, translation);
  addPropertyRules(schema, result, also, translation);
  addBranchRules(schema, result, also);
  if (also.length > 0) result.allOf = [...((result.allOf as Schema[] | undefined) ?? []), ...also];
  const guarded = lengthFirst(schema, result, translation);

  const numeric =
    schema.type === undefined
      ? Object.keys(source).some((key) => /imum$|^(multipleOf|enum|const)$/.test(key))
      : /integer|number/.test(String(schema.type));
  if (!translation.bigint || !numeric) return guarded;
  const { allOf, oneOf, anyOf, not } = result;
  return {
    if: { isBigint: true },
    then: Object.fromEntries(definedEntries({ asBigint: schema, allOf, oneOf, anyOf, not })),
    else: guarded,
  };
}

/** Runs a schema as a function of its own, which is compiled on first use and whose verdicts are remembered. */
function call(schema: Schema): Schema {
  // In a function, ajv does not take the schema for a part of this one.
  return { call: () => schema };
}

function hasParts(schema: Schema, { schemas }: Translation): boolean {
  return partsOf([schema], schemas).some((part) => childrenOf(part as Schema).length > 0);
}

/** A length guards a costly pattern, also in what the schema refers to or branches into, and while all faults are collected. */
function lengthFirst(schema: SchemaObject, result: Fields, { schemas }: Translation): Schema {
  const parts = partsOf([schema as Schema], schemas);
  const maxLength = longestOf(parts);
  const mayMatch = (part: SchemaObject): boolean =>
    ["pattern", "oneOf", "anyOf", "not", "if"].some((keyword) => keyword in part);
  if (!Number.isFinite(maxLength) || !parts.some(mayMatch) || parts.some(isHidden)) return result;
  return { if: { type: "string", minLength: maxLength + 1 }, then: { maxLength }, else: result };
}

function reference(name: string, translation: Translation, isTracked: boolean): Schema {
  const target = own(translation.schemas, name) ?? true;
  const isSmall = (schema: Schema, depth: number): boolean =>
    typeof schema === "boolean" ||
    (!("$ref" in schema) &&
      depth < 3 &&
      childrenOf(schema).length <= 12 &&
      childrenOf(schema).every((child) => isSmall(child, depth + 1)));
  return isTracked || isSmall(target, 0) ? toAjvSchema(target, translation, isTracked) : call(target);
}

function addValueRules(schema: SchemaObject, result: Fields, also: Schema[], { formats }: Translation): void {
  for (const listed of [schema.enum, schema.const === undefined ? undefined : [schema.const]]) {
    if (!listed) continue;
    const plain = listed.length > 0 && listed.length < 200 && listed.every((item) => !isObject(item));
    also.push(plain ? { enum: listed } : { among: listed });
  }
  if (schema.uniqueItems) result.distinct = true;
  if (schema.multipleOf !== undefined) result.decimalMultipleOf = schema.multipleOf;
  const types = [schema.type ?? []].flat();
  const { format = "" } = schema;
  const range = integerRange(format);
  // ASP.NET admits a number and its digits in a string alike.
  if (range && types.join() !== "string") also.push({ minimum: Number(range[0]), maximum: Number(range[1]) });
  if (range && formats.isBuiltIn(format)) {
    if (types.includes("string")) result.digitsWithin = range.map(String);
  } else if (formats.has(format)) result.format = format;
  // The built-in format admits only what a `Date` can be made of.
  if (schema.date && !formats.isBuiltIn(format)) result.instant = true;
  if (types.includes("integer") && !types.includes("number")) {
    also.push({ minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER });
  }
}

function addPropertyRules(schema: SchemaObject, result: Fields, also: Schema[], translation: Translation): void {
  const properties = Object.entries((result.properties as Record<string, Schema> | undefined) ?? {});
  const dependent = Object.entries({ ...schema.dependentSchemas, ...schema.dependentRequired });
  const names = [...properties.map(([name]) => name), ...(schema.required ?? []), ...dependent.flat(2)];
  translation.namesInherited ||= names.some((name) => typeof name === "string" && name in Object.prototype);
  const proto = properties.find(([name]) => name === "__proto__");
  // ajv passes over this one name in `properties`.
  if (proto)
    result.patternProperties = { ...(result.patternProperties as Fields | undefined), "^__proto__$": proto[1] };
  if (properties.length <= PROPERTIES_PER_BLOCK) return;
  result.properties = Object.fromEntries(properties.map(([name]) => [name, true]));
  for (let start = 0; start < properties.length; start += PROPERTIES_PER_BLOCK) {
    also.push({ properties: Object.fromEntries(properties.slice(start, start + PROPERTIES_PER_BLOCK)) });
  }
  if (schema.additionalProperties === undefined) delete result.properties;
}

/** A tag or `null` selects one branch, so that only that branch's faults are reported. */
function addBranchRules(schema: SchemaObject, result: Fields, also: Schema[]): void {
  const [first, second, third] = schema.anyOf ?? [];
  if (first && !third && isRecord(second) && second.type === "null" && Object.keys(second).length === 1) {
    also.push({ if: { type: "null" }, else: (result.anyOf as Schema[])[0] });
    delete result.anyOf;
  }
  if (!schema.discriminator) return;
  const { propertyName, tags } = schema.discriminator;
  const tagged = (values: unknown[]): Schema => ({
    type: "object",
    required: [propertyName],
    properties: { [propertyName]: { enum: values } },
  });
  const known = [...new Set(tags.flatMap((values) => values ?? []))];
  const cases = (result.oneOf as Schema[]).map((branch, index): Schema => {
    const values = tags[index];
    return values ? { if: tagged(values), then: branch } : { if: known.length > 0 && tagged(known), else: branch };
  });
  if (!tags.includes(null)) also.push(tagged(known));
  for (let start = 0; start < cases.length; start += PROPERTIES_PER_BLOCK) {
    also.push({ allOf: cases.slice(start, start + PROPERTIES_PER_BLOCK) });
  }
  delete result.oneOf;
}
