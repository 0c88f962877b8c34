import { isObject, type Json, mapValues } from "../hir/json.js";
import { childOf } from "../vocabulary/pointers.js";
import { isReordered } from "./text/pairing.js";

/** The maps whose order a contract keeps: it is that of fields, of preference, and of arguments. */
export const ORDERED = ["properties", "content", "headers"];

/** The path to the first place where two documents differ; nothing if they do not. `key` is what holds them. */
export function differenceOf(before: Json | undefined, after: Json | undefined, key = ""): string[] | undefined {
  if (before === after) return undefined;
  const isAlike = Array.isArray(before)
    ? Array.isArray(after) && before.length === after.length
    : isObject(before) && isObject(after);
  if (!isAlike) return [];
  for (const name of new Set([...Object.keys(before as object), ...Object.keys(after as object)])) {
    const inner = differenceOf(childOf(before, name), childOf(after, name), name);
    if (inner) return [name, ...inner];
  }
  return isObject(before) && isObject(after) && ORDERED.includes(key) && isReordered(before, after) ? [] : undefined;
}

/** A copy with each string changed. `key` is what holds it. */
export function mapTexts(value: Json, change: (text: string, key: string) => string, key = ""): Json {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  return isObject(value) ? mapValues(value, (field, name) => mapTexts(field, change, name)) : value;
}
