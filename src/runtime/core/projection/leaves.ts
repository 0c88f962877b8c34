import type { Fields } from "../records.js";
import { isWritable, NO_DATE, parseDate } from "../values/dates.js";
import type { Memo } from "../values/memo.js";
import { INEXACT } from "../values/numbers.js";
import type { Shape } from "../values/shape.js";
import { Misfit } from "./misfit.js";

/** Bytes are for the encoder to write. */
export function hasParts(value: unknown): value is Fields | unknown[] {
  if (typeof value !== "object" || value === null) return false;
  return value.constructor === Object || Array.isArray(value) || !(value instanceof Blob || ArrayBuffer.isView(value));
}

/** What `JSON.stringify` would write in the place of a value, its parts aside: `undefined` for nothing. */
export function toPlain(value: unknown, key: string | number, memo: Memo): unknown {
  if (typeof value !== "object") return typeof value === "function" || typeof value === "symbol" ? undefined : value;
  if (!hasParts(value)) return value;
  const { toJSON } = value as Fields;
  if (typeof toJSON !== "function") return unboxed(value);
  // By its tag, as a test runner's sandbox has a `Date` of its own.
  const isDate = (it: unknown): it is Date => Object.prototype.toString.call(it) === "[object Date]";
  if (isDate(value) && !isWritable(value))
    throw new Misfit(Number.isNaN(Number(value)) ? "is an invalid Date" : "is a Date outside the years 0 to 9999");
  const result: unknown = memo.once(toJSON, value, () => toJSON.call(value, String(key)));
  return isDate(result) && !isDate(value) ? toPlain(result, key, memo) : unboxed(result);
}

/** The same for a look at a value. An invalid `Date` passes for a date here, so that it is reported where it is sent. */
export function peek(value: unknown, key: string | number, memo: Memo): unknown {
  try {
    return toPlain(value, key, memo);
  } catch (error) {
    if (error instanceof Misfit) return new Date(0).toISOString();
    throw error;
  }
}

function unboxed(value: unknown): unknown {
  return value instanceof String || value instanceof Number || value instanceof Boolean ? value.valueOf() : value;
}

/** What turns a received scalar into the type that it has in generated code. It notes integers that have lost digits. */
export function scalarReader(shape: Shape, numbers: boolean): (value: unknown) => unknown {
  const { bigint, lenientDates } = shape.set;
  const isWide = bigint && shape.isWide;
  const isInteger = shape.is("integer") && !shape.is("number");
  const isDate = shape.parts.some((part) => part.date);
  return (value) => {
    if (typeof value === "string") {
      const date = isDate ? parseDate(value, lenientDates) : value;
      if (date === undefined) throw new Misfit(NO_DATE);
      return date;
    }
    if (!numbers || (typeof value !== "number" && typeof value !== "bigint")) return value;
    if (isWide && (typeof value === "bigint" || Number.isSafeInteger(value))) return BigInt(value);
    if (isInteger && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) throw new Misfit(INEXACT);
    return Number(value);
  };
}
