import type { BodyCodec } from "../../core/bodies/body-codec.js";
import { formPath } from "../../core/fields/brackets.js";
import { append, decodeForm, type Pairs, parseQuery } from "../../core/fields/pairs.js";
import { shapeOf } from "../../core/fields/shape.js";
import { invalidBody } from "../../core/http-error.js";
import { type Limits, tooDeep } from "../../core/limits.js";
import { type Fields, isObject, pointerTo } from "../../core/records.js";

type Field = [path: string[], text: string];

/**
 * The text of a form that a parser has read. Parsers lose some of a form's spelling, such as which commas were escaped,
 * so the `raw` text counts unless middleware has edited the parser's result.
 */
export function formTextOf(body: Fields, raw: string | Uint8Array | undefined, { node, limits }: BodyCodec): string {
  const shape = shapeOf(node);
  const fields = fieldsOf(body, [], limits);
  if (raw !== undefined && isUnedited(fields, parseQuery(String(raw), limits))) return String(raw);
  const pairs = fields.map(([path, text]) => {
    if (path.slice(1).some((key) => key === "" || /[[\]]/.test(key)))
      throw invalidBody("has a field that the app's body parser did not read whole");
    // Parsers take the dot in a property's name for nesting.
    const name = shape.names.has(path.join(".")) ? path.join(".") : path.reduce((outer, key) => `${outer}[${key}]`);
    return [name, text] satisfies [string, string];
  });
  // A list that is declared as delimited has reached the parser as one text.
  return String(new URLSearchParams(pairs)).replace(/%2C|%7C/g, decodeURIComponent);
}

/** Refuses a form with an undeclared name, such as `age.$gt` or `[age]`, that a parser would put into a declared field. */
export function checkFieldNames(text: string, { node, limits }: BodyCodec): void {
  const shape = shapeOf(node);
  for (const name of parseQuery(text, limits).keys()) {
    const [first = ""] = name.match(/[^.[\]]+/) ?? [];
    if (shape.names.has(first) && !shape.names.has(formPath(name, shape)[0] ?? ""))
      throw invalidBody(`must not be spelt as ${JSON.stringify(name)}`, pointerTo(first));
  }
}

function fieldsOf(value: unknown, path: string[], limits: Limits): Field[] {
  if (value === undefined || value === null) return [];
  if (value instanceof Date) return [[path, value.toJSON()]];
  // With an exponent, a number that may have been rounded is not read as an exact integer.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return [[path, value.toExponential()]];
  if (!isObject(value)) return [[path, String(value)]];
  if (path.length >= limits.depth) throw tooDeep(limits);
  return Object.entries(value).flatMap(([key, child]) => fieldsOf(child, [...path, key], limits));
}

/** Whether each name has the same values in the same order, however its nesting is spelt. */
function isUnedited(fields: readonly Field[], sent: Pairs): boolean {
  const summary = (entries: readonly Field[]): string => {
    const values = new Map<string, string[]>();
    for (const [path, text] of entries) {
      const keys = path.flatMap((key) => key.split(/[.[\]]/)).filter((key) => !/^\d*$/.test(key));
      // Parsers drop this name themselves, which is no edit.
      if (keys[0] !== "__proto__") append(values, keys.join("."), text);
    }
    return JSON.stringify([...values].sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  try {
    const original = [...sent].flatMap(([name, values]) => values.map((text): Field => [[name], decodeForm(text)]));
    return summary(original) === summary(fields);
  } catch {
    // The text is malformed, and decoding it will say so.
    return true;
  }
}
