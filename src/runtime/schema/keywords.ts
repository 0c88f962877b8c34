import type { FuncKeywordDefinition } from "ajv";
import { isRecord } from "../records.js";
import { bigintFault, isMultiple } from "./numbers.js";
import type { SchemaObject } from "./schema-object.js";

/** The same text for equal JSON values, whatever the order of their keys. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isRecord(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join()}}`;
}

/** A keyword from a function that gives the message of a fault, or nothing. */
export function keyword<Argument, Value>(
  name: string,
  type: FuncKeywordDefinition["type"],
  prepare: (argument: Argument) => (value: Value) => string | undefined,
): FuncKeywordDefinition {
  return {
    keyword: name,
    ...(type && { type }),
    compile(argument: Argument) {
      const faultOf = prepare(argument);
      const validate = (value: Value): boolean => {
        const message = faultOf(value);
        if (message !== undefined) Object.assign(validate, { errors: [{ keyword: name, message, params: {} }] });
        return message === undefined;
      };
      return validate;
    },
  };
}

/** These stand in for ajv's own keywords where those are slow, inexact, or can be made to throw. */
export const KEYWORDS: FuncKeywordDefinition[] = [
  keyword("distinct", "array", () => (items: unknown[]) => {
    const seen = new Set<string>();
    const repeat = items.findIndex((item) => seen.size === seen.add(canonical(item)).size);
    return repeat < 0 ? undefined : `must not have duplicates, but item ${repeat} is one`;
  }),
  keyword(
    "decimalMultipleOf",
    "number",
    (divisor: number) => (value: number) =>
      isMultiple(value, divisor) ? undefined : `must be a multiple of ${divisor}`,
  ),
  keyword("among", undefined, (values: unknown[]) => {
    const allowed = new Set(values.map(canonical));
    return (value) => (allowed.has(canonical(value)) ? undefined : "must be equal to one of the allowed values");
  }),
  keyword("digitsWithin", "string", ([lowest, highest]: [string, string]) => (text: string) => {
    const fits = /^-?\d{1,20}$/.test(text) && BigInt(text) >= BigInt(lowest) && BigInt(text) <= BigInt(highest);
    return fits ? undefined : `must be an integer from ${lowest} to ${highest}`;
  }),
  keyword("file", undefined, () => (value) => (value instanceof Blob ? undefined : "must be a file")),
  keyword("isBigint", undefined, () => (value) => (typeof value === "bigint" ? undefined : "must be a bigint")),
  keyword("asBigint", undefined, (schema: SchemaObject) => (value: bigint) => bigintFault(value, schema)),
];
