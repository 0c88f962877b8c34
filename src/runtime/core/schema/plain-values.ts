import { isRawJson } from "../encoding/raw-json.js";
import { type Fields, isObject } from "../records.js";
import { InvalidValue } from "./errors.js";
import type { Memo } from "./memo.js";

/** Whether a value is an object or a list. Bytes and raw JSON are neither, because a codec writes them whole. */
export function hasMembers(value: unknown): value is Fields | unknown[] {
  if (!isObject(value)) return false;
  if (value.constructor === Object || Array.isArray(value)) return true;
  return !(value instanceof Blob || ArrayBuffer.isView(value) || isRawJson(value));
}

/** Whether a value is an ordinary object or list, of which every codec writes exactly the own properties or the items. */
export function isPlainData(value: unknown): boolean {
  if (!isObject(value)) return false;
  return (value.constructor === Object || value.constructor === Array) && (value as Fields).toJSON === undefined;
}

/** Goes by the tag, because a test runner's sandbox has a `Date` class of its own. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

/**
 * Returns what `JSON.stringify` would write for a value, or `undefined` if it would write nothing. The members of an
 * object or a list are not converted.
 */
export function toPlain(value: unknown, key: string | number, memo: Memo): unknown {
  if (typeof value !== "object") return typeof value === "function" || typeof value === "symbol" ? undefined : value;
  if (!hasMembers(value)) return value;
  const { toJSON } = value as Fields;
  if (typeof toJSON !== "function") return unboxed(value);
  if (isDate(value) && Number.isNaN(Number(value))) throw new InvalidValue("is an invalid Date");
  const result: unknown = memo.once(toJSON, value, () => toJSON.call(value, String(key)));
  return !isObject(result) || (isDate(result) && !isDate(value)) ? toPlain(result, key, memo) : unboxed(result);
}

function unboxed(value: object): unknown {
  return value instanceof String || value instanceof Number || value instanceof Boolean ? value.valueOf() : value;
}
