import { NO_DATE, parseDate } from "../values/dates.js";
import { INEXACT } from "../values/numerals.js";
import { Misfit } from "./misfit.js";

/** An integer that has lost digits is refused. */
export function exact(value: number | bigint): number {
  if (Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) throw new Misfit(INEXACT);
  return Number(value);
}

/** What a schema's generated type makes of a scalar. */
export interface Scalar {
  /** Absent where numbers are to be left alone. */
  numbers: "bigint" | "integer" | "number" | undefined;
  dates: "strict" | "lenient" | undefined;
}

/** A received scalar as generated code has it. An integer that has lost digits is refused. */
export function toTyped(value: unknown, { numbers, dates }: Scalar): unknown {
  if (typeof value === "string") {
    const date = dates ? parseDate(value, dates === "lenient") : value;
    if (date === undefined) throw new Misfit(NO_DATE);
    return date;
  }
  if (!numbers || (typeof value !== "number" && typeof value !== "bigint")) return value;
  if (numbers === "bigint" && (typeof value === "bigint" || Number.isSafeInteger(value))) return BigInt(value);
  return numbers === "number" ? Number(value) : exact(value);
}
