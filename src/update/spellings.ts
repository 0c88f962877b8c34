import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type JsonObject, jsonObject } from "../hir/json.js";
import { childOf, valueAt } from "../vocabulary/pointers.js";
import { differenceOf } from "./values.js";

/** Says a schema of ours in the way that the author said `own`, where both it and its successor can be said so. */
export function respelled(own: JsonObject, before: JsonObject, after: JsonObject): [JsonObject, JsonObject] {
  for (const spell of [asBranches, asOneSchema, asItem, asPayload, asReference]) {
    const [old, next] = [spell(before, own), spell(after, own)];
    if (old && next) return respelled(own, old, next);
  }
  return [before, after];
}

const NULL: Json = { type: "null" };
const OUTER = ["title", "description", "default", "example", "examples", "deprecated", "readOnly", "writeOnly"];

/** `anyOf` with a branch for `null`, where we list the two types. */
function asBranches(schema: JsonObject, own: JsonObject): JsonObject | undefined {
  const branches = Array.isArray(own.anyOf) && own.anyOf.length === 2 ? own.anyOf : [];
  const index = branches.findIndex((branch) => !isDeepStrictEqual(branch, NULL));
  const branch = branches[index];
  if (!isObject(branch) || !isDeepStrictEqual(branches[1 - index], NULL)) return undefined;
  if (!Array.isArray(schema.type) || !schema.type.includes("null") || schema.anyOf) return undefined;
  const isOuter = (key: string): boolean =>
    !Object.hasOwn(branch, key) && (OUTER.includes(key) || key.startsWith("x-"));
  const part = (isWanted: boolean): JsonObject =>
    Object.fromEntries(Object.entries(schema).filter(([key]) => isOuter(key) === isWanted));
  const kinds = schema.type.filter((kind) => kind !== "null");
  const values = Array.isArray(schema.enum) ? schema.enum.filter((value) => value !== null) : undefined;
  const inner = jsonObject({ ...part(false), type: kinds.length === 1 ? kinds[0] : kinds, enum: values });
  return { anyOf: index === 0 ? [inner, NULL] : [NULL, inner], ...part(true) };
}

/** `nullable` or a list of types, where we need a branch for `null`. */
function asOneSchema(schema: JsonObject, own: JsonObject): JsonObject | undefined {
  const { anyOf, ...outer } = schema;
  const [branch, other, third] = Array.isArray(anyOf) ? anyOf : [];
  const hasBranch = Array.isArray(own.anyOf) && own.anyOf.some((it) => isDeepStrictEqual(it, NULL));
  if (!isObject(branch) || !isDeepStrictEqual(other, NULL) || third !== undefined || hasBranch) return undefined;
  return own.nullable === true || Array.isArray(own.type) ? { ...outer, ...branch } : undefined;
}

/** One item of a stream, where we have an array of them. */
function asItem(schema: JsonObject, own: JsonObject): JsonObject | undefined {
  const { items } = schema;
  if (
    Object.keys(schema).join() !== "type,items" ||
    !isObject(items) ||
    own.items !== undefined ||
    own.type === "array"
  )
    return undefined;
  return own.$ref === undefined || items.$ref !== undefined ? items : undefined;
}

/** What a server-sent event carries, where we have the event. */
function asPayload(schema: JsonObject, own: JsonObject): JsonObject | undefined {
  const data = valueAt(schema, ["properties", "data"]);
  const isEvent = isDeepStrictEqual(schema, { type: "object", required: ["data"], properties: { data } });
  const payload = childOf(data, "contentSchema") ?? data;
  return isEvent && own.$ref === undefined && valueAt(own, ["properties", "data"]) === undefined && isObject(payload)
    ? payload
    : undefined;
}

/** Whether a schema is built otherwise than the author's, in a part that has changed. */
export function isBuiltOtherwise(own: JsonObject, before: JsonObject, after: JsonObject): boolean {
  return ["allOf", "anyOf", "oneOf", "items", "prefixItems", "properties"].some(
    (key) => before[key] !== undefined && own[key] === undefined && differenceOf(before[key], after[key], key),
  );
}

/** `$ref` with keywords beside it, which we put into an `allOf` for 3.0. */
function asReference(schema: JsonObject, own: JsonObject): JsonObject | undefined {
  const { allOf, ...rest } = schema;
  const [only, other] = Array.isArray(allOf) ? allOf : [];
  const isLone = isObject(only) && other === undefined && Object.keys(only).join() === "$ref";
  return own.$ref !== undefined &&
    own.allOf === undefined &&
    isLone &&
    Object.keys(rest).every((key) => key in own || OUTER.includes(key))
    ? { ...only, ...rest }
    : undefined;
}
