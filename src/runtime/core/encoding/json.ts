import { nestsDeeper } from "../depth.js";
import { invalidBody } from "../http-error.js";
import { type Limits, tooDeep } from "../limits.js";
import { isObject } from "../records.js";
import { randomMark } from "./bytes.js";
import { parseInteger } from "./numerals.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Whether JSON text may have an integer that a number cannot hold. */
export function hasLongInteger(text: string): boolean {
  return /\d{16}/.test(text);
}

/** With `wide`, integers beyond 2^53 come back exactly, as bigints. */
export function parseJson(text: string, wide: boolean, limits: Limits): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const position = /at position \d+/.exec((error as Error).message)?.[0];
    throw invalidBody(`is not valid JSON${position ? ` ${position}` : ""}`);
  }
  if (text.length > 2 * limits.depth && isObject(value) && nestsDeeper(value, limits.depth)) throw tooDeep(limits);
  return wide && hasLongInteger(text) ? parseWide(text) : value;
}

/** Node 20 gives a reviver no source text, so long integers pass through the parser as strings with a random mark. */
function parseWide(text: string): unknown {
  const mark = randomMark();
  const marked = text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${mark}${token}"` : token));
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === "string" && value.startsWith(mark) ? parseInteger(value.slice(mark.length), true) : value,
  );
}

export function stringifyJson(value: unknown, wide = false): string {
  try {
    if (!wide) return JSON.stringify(value) ?? "null";
  } catch {
    // The value may have a bigint, which the slower way can write.
  }
  const mark = randomMark();
  const text =
    JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? `${mark}${part}` : part)) ?? "null";
  return text.split(`"${mark}`).reduce((joined, rest) => joined + rest.replace('"', ""));
}
