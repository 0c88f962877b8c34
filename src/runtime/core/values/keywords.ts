import type { FuncKeywordDefinition } from "ajv";
import type { Schema } from "../descriptors.js";
import type { Fields } from "../records.js";
import { NO_DATE, parseDate } from "./dates.js";
import { findUnevaluated } from "./evaluated-items.js";
import { counted } from "./faults.js";
import type { Memo } from "./memo.js";
import { bigintFault, isMultiple } from "./numbers.js";
import type { SchemaObject } from "./schema-object.js";

type Fits = (schema: Schema, value: unknown) => boolean;

/** A keyword from a function that gives the message of a fault, or nothing. */
function keyword<Argument, Value>(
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
export function keywords(schemas: Readonly<Record<string, Schema>>, memo: Memo, fits: Fits): FuncKeywordDefinition[] {
  return [
    ...PLAIN_KEYWORDS,
    keyword("distinct", "array", () => (items: unknown[]) => {
      const seen = new Set<string>();
      const repeat = items.findIndex((item) => seen.size === seen.add(memo.identities.of(item)).size);
      return repeat < 0 ? undefined : `must not have duplicates, but item ${repeat} is one`;
    }),
    keyword("restOfItems", "array", (schema: SchemaObject) => (items: unknown[]) => {
      const index = findUnevaluated(schema, items, schemas, fits);
      return index < 0 ? undefined : `has item ${index}, which is not allowed`;
    }),
    // ajv keeps the faults of each item that does not count, and copies them all for every further one.
    keyword(
      "counted",
      "array",
      ({ contains = true, minContains = 1, maxContains }: SchemaObject) =>
        (items: unknown[]) => {
          let count = 0;
          for (const item of items) {
            if (maxContains === undefined ? count >= minContains : count > maxContains) break;
            if (fits(contains, item)) count++;
          }
          if (count >= minContains && count <= (maxContains ?? count)) return undefined;
          return `must contain at least ${minContains}${maxContains === undefined ? "" : ` and no more than ${maxContains}`} valid item(s)`;
        },
    ),
  ];
}

function isStructured(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** A contract lists numbers, where a value may have a bigint. */
function asListed(value: unknown): unknown {
  return typeof value === "bigint" && String(Number(value)) === String(value) ? Number(value) : value;
}

/** Goes no deeper into `value` than `known` is. */
function isEqual(known: unknown, value: unknown): boolean {
  if (!isStructured(known) || !isStructured(value)) return known === asListed(value);
  if (Array.isArray(known) || Array.isArray(value)) {
    const isAsLong = Array.isArray(known) && Array.isArray(value) && known.length === value.length;
    return isAsLong && known.every((item, index) => isEqual(item, value[index]));
  }
  const entries = Object.entries(known);
  const isIn = ([key, item]: [string, unknown]): boolean =>
    Object.hasOwn(value, key) && isEqual(item, (value as Fields)[key]);
  return entries.every(isIn) && Object.keys(value).length === entries.length;
}

const PLAIN_KEYWORDS = [
  keyword(
    "decimalMultipleOf",
    "number",
    (divisor: number) => (value: number) =>
      isMultiple(value, divisor) ? undefined : `must be a multiple of ${divisor}`,
  ),
  keyword("among", undefined, (values: unknown[]) => {
    const scalars = new Set(values);
    const structured = values.filter(isStructured);
    return (value) => {
      const isListed = isStructured(value)
        ? structured.some((known) => isEqual(known, value))
        : scalars.has(asListed(value));
      return isListed ? undefined : "must be equal to one of the allowed values";
    };
  }),
  keyword("digitsWithin", "string", ([lowest, highest]: [string, string]) => (text: string) => {
    const fits = /^-?\d{1,20}$/.test(text) && BigInt(text) >= BigInt(lowest) && BigInt(text) <= BigInt(highest);
    return fits ? undefined : `must be an integer from ${lowest} to ${highest}`;
  }),
  keyword("file", undefined, ({ minLength = 0, maxLength = Number.POSITIVE_INFINITY }: SchemaObject) => (value) => {
    if (!(value instanceof Blob)) return "must be a file";
    if (value.size < minLength) return `must have at least ${counted(minLength, "byte")}`;
    return value.size > maxLength ? `must have at most ${counted(maxLength, "byte")}` : undefined;
  }),
  keyword("instant", "string", () => (text: string) => (parseDate(text, true) ? undefined : NO_DATE)),
  keyword("isBigint", undefined, () => (value) => (typeof value === "bigint" ? undefined : "must be a bigint")),
  keyword("asBigint", undefined, (schema: SchemaObject) => (value: bigint) => bigintFault(value, schema)),
];
