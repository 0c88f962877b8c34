import { isDeepStrictEqual } from "node:util";
import { isTextual } from "../../../hir/codecs.js";
import { isObject, type Json, type JsonObject, jsonObject, omit } from "../../../hir/json.js";
import type { Lacks } from "./objects.js";

const KEYWORDS = new Set(
  `$ref title description type format nullable enum default example deprecated readOnly writeOnly externalDocs xml
  multipleOf minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength pattern items minItems maxItems uniqueItems
  properties required additionalProperties minProperties maxProperties allOf oneOf anyOf not discriminator`.split(
    /\s+/,
  ),
);

/** One schema in the words of 3.0. The schemas inside it are left to the caller. */
export function schemaFor30(schema: JsonObject, lacks: Lacks): JsonObject {
  const steps = [
    withNullable,
    withValues,
    withOneType,
    withBounds,
    withExample,
    withContent,
    withoutNewKeywords,
    withLoneReference,
  ];
  return steps.reduce((current, step) => step(current, lacks), schema);
}

function withNullable(schema: JsonObject): JsonObject {
  const { anyOf, ...outer } = schema;
  const [branch, other, third] = Array.isArray(anyOf) ? anyOf : [];
  if (!isObject(branch) || !isDeepStrictEqual(other, { type: "null" }) || third !== undefined) return schema;
  if ("type" in outer || Object.keys(branch).some((key) => key in outer)) return schema;
  const { enum: values, ...rest } = withValues(branch);
  const listed = Array.isArray(values) ? [...values.filter((value) => value !== null), null] : values;
  return jsonObject({ ...outer, ...rest, enum: listed, nullable: true });
}

function withValues(schema: JsonObject): JsonObject {
  if (schema.const !== undefined) return { ...omit(schema, ["const"]), enum: [schema.const] };
  return isDeepStrictEqual(schema.enum, []) ? { ...omit(schema, ["enum"]), not: {} } : schema;
}

/** Several types become branches. What is typed by its mere presence in 3.0 goes into its own branch. */
function withOneType(schema: JsonObject): JsonObject {
  const all = [schema.type ?? []].flat();
  const [only, second] = all.filter((kind) => kind !== "null");
  const nullable = all.includes("null") || undefined;
  if (only === undefined) return nullable ? { ...schema, type: "string", nullable, enum: [null] } : schema;
  if (second === undefined)
    return jsonObject({
      ...schema,
      type: only,
      ...(nullable && { nullable }),
      items: schema.items ?? (only === "array" ? {} : undefined),
    });
  const { items, properties, additionalProperties, required, type: _, ...rest } = schema;
  const own: Record<string, object> = { array: { items }, object: { required, properties, additionalProperties } };
  const anyOf = all
    .filter((type) => type !== "null")
    .map((type) => jsonObject({ type, nullable, ...own[String(type)] }));
  return rest.anyOf === undefined ? { ...rest, anyOf } : { ...rest, allOf: [...listOf(rest.allOf), { anyOf }] };
}

function withBounds(schema: JsonObject): JsonObject {
  let result = schema;
  for (const [inclusive, exclusive, sign] of [
    ["minimum", "exclusiveMinimum", 1],
    ["maximum", "exclusiveMaximum", -1],
  ] as const) {
    const [closed, open] = [schema[inclusive], schema[exclusive]];
    if (typeof open !== "number") continue;
    const isIdle = typeof closed === "number" && sign * closed > sign * open;
    result = { ...omit(result, [exclusive]), ...(!isIdle && { [inclusive]: open, [exclusive]: true }) };
  }
  return result;
}

function withExample(schema: JsonObject, lacks: Lacks): JsonObject {
  const { examples, ...rest } = schema;
  if (!Array.isArray(examples)) return schema;
  const all = rest.example === undefined ? examples : [rest.example, ...examples];
  if (all.length > 1 && !lacks("examples", "`examples` in a schema", "the first is its `example`")) return schema;
  return jsonObject({ ...rest, example: all[0] });
}

function withContent(schema: JsonObject, lacks: Lacks): JsonObject {
  const { format, contentEncoding, contentMediaType } = schema;
  if (format !== undefined) return schema;
  if (contentEncoding === "base64") return { ...omit(schema, ["contentEncoding"]), format: "byte" };
  if (contentEncoding !== undefined || typeof contentMediaType !== "string" || isTextual(contentMediaType))
    return schema;
  const isSaid =
    contentMediaType === "application/octet-stream" ||
    lacks("contentMediaType", "`contentMediaType`", "it is `format: binary`");
  return isSaid ? { ...omit(schema, ["contentMediaType"]), format: "binary" } : schema;
}

/** `items` and `additionalProperties` go with the keywords that they except, or they would refuse what is valid. */
function withoutNewKeywords(schema: JsonObject, lacks: Lacks): JsonObject {
  const lost = Object.keys(schema).filter(
    (key) => !KEYWORDS.has(key) && !key.startsWith("x-") && lacks(key, `\`${key}\``),
  );
  if (lost.length === 0) return schema;
  const rest = omit(schema, lost.includes("patternProperties") ? [...lost, "additionalProperties"] : lost);
  return lost.includes("prefixItems") && rest.items !== undefined ? { ...rest, items: {} } : rest;
}

function withLoneReference(schema: JsonObject): JsonObject {
  const { $ref, ...rest } = schema;
  if ($ref === undefined || Object.keys(rest).length === 0) return schema;
  return { ...rest, allOf: [{ $ref }, ...listOf(rest.allOf)] };
}

function listOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}
