import { embeddedJson, parseJson } from "../encoding/json.js";
import type { Engine, HeaderReader } from "../fields/engine.js";
import { decodeFormText } from "../fields/form-read.js";
import { parseCookies } from "../fields/pairs.js";
import { ParameterReader } from "../fields/parameter-reader.js";
import { invalidBody, type ValidationIssue } from "../http-error.js";
import { ShapeFilter } from "../projection/shape-filter.js";
import { own } from "../records.js";
import { NO_DATE } from "../values/dates.js";
import { fromText } from "../values/from-text.js";
import { INEXACT } from "../values/numerals.js";
import type { SchemaSet } from "../values/schema-set.js";

/** The engine that knows all of JSON Schema and every style. How much it validates is up to the set's checker. */
export function fullEngine(set: SchemaSet): Engine {
  return {
    bigint: set.bigint,
    parseJson: (text, limits) => parseJson(text, set.bigint, limits),
    filter: (schema, rules) => new ShapeFilter(set.shape(schema), rules),
    fromText: (text, schema, origin, limits) =>
      fromText(text, set.shape(schema), embeddedJson(set.bigint, limits), origin),
    headers: (descriptors, setting) => ParameterReader.all(descriptors, setting).map(headerReader),
    layouts: {
      shape: (schema) => set.shape(schema),
      form(text, { schema, encoding }, limits) {
        // `curl -d` labels anything a form, and no form's encoder leaves these unescaped.
        if (/^\s*(\[\s*)?\{\s*"/.test(text)) throw invalidBody("is JSON, but its Content-Type says that it is a form");
        return decodeFormText(text, set.shape(schema), encoding, limits);
      },
    },
  };
}

function headerReader(reader: ParameterReader): HeaderReader {
  return (headers, issues, validate) => {
    const lines = reader.group === "cookies" ? [headers["set-cookie"] ?? []].flat() : [];
    const raw = {
      path: () => undefined,
      header: (name: string) => own(headers, name)?.toString(),
      querystring: "",
      query: new Map(),
      cookieWins: "last" as const,
      cookies: parseCookies(lines.map((line) => line.split(";")[0] ?? "")),
    };
    const found: ValidationIssue[] = [];
    const value = reader.read(raw, found, validate);
    issues.push(...found.filter(({ message }) => validate || message === INEXACT || message === NO_DATE));
    return value;
  };
}
