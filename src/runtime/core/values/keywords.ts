import type { FuncKeywordDefinition } from "ajv";
import type { Schema } from "../descriptors.js";
import type { Fields } from "../records.js";
import { among, containsFault, digitsFault, multipleFault, repeatFault, sizeFault } from "./assertions.js";
import { NO_DATE, parseDate } from "./dates.js";
import type { Memo } from "./memo.js";
import { bigintFault } from "./numbers.js";
import type { SchemaObject } from "./schema-object.js";
import { type Fits, findUnevaluated, unevaluatedNames } from "./unevaluated.js";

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
    keyword("distinct", "array", () => (items: unknown[]) => repeatFault(items, memo)),
    keyword("restOfItems", "array", (schema: SchemaObject) => (items: unknown[]) => {
      const index = findUnevaluated(schema, items, schemas, fits);
      return index < 0 ? undefined : `has item ${index}, which is not allowed`;
    }),
    // ajv notes what is evaluated in a plain object, where `constructor` is always found.
    keyword("restOfInherited", "object", (schema: SchemaObject) => (object: Fields) => {
      const isInherited = (name: string): boolean => name in Object.prototype;
      const names = Object.keys(object).some(isInherited) ? unevaluatedNames(schema, object, schemas, fits) : [];
      const name = names.find((it) => isInherited(it) && !fits(schema.unevaluatedProperties ?? true, object[it]));
      return name === undefined ? undefined : `has the property ${name}, which is not allowed`;
    }),
    // ajv keeps the faults of each item that does not count, and copies them all for every further one.
    keyword("counted", "array", (schema: SchemaObject) => (items: unknown[]) => containsFault(items, schema, fits)),
  ];
}

const PLAIN_KEYWORDS = [
  keyword("decimalMultipleOf", "number", (divisor: number) => (value: number) => multipleFault(value, divisor)),
  keyword("among", undefined, among),
  keyword("digitsWithin", "string", (range: [string, string]) => (text: string) => digitsFault(text, range)),
  keyword(
    "file",
    undefined,
    ({ minLength, maxLength }: SchemaObject) =>
      (value) =>
        value instanceof Blob ? sizeFault(value.size, "byte", minLength, maxLength) : "must be a file",
  ),
  keyword("instant", "string", () => (text: string) => (parseDate(text, true) ? undefined : NO_DATE)),
  keyword("isBigint", undefined, () => (value) => (typeof value === "bigint" ? undefined : "must be a bigint")),
  keyword("asBigint", undefined, (schema: SchemaObject) => (value: bigint) => bigintFault(value, schema)),
];
