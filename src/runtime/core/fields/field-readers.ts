import { INEXACT } from "../encoding/numerals.js";
import { invalidBody, type ValidationIssue } from "../http-error.js";
import { own } from "../records.js";
import { NO_DATE } from "../schema/modules/dates.js";
import type { FieldReaders } from "./coding.js";
import { decodeFormText } from "./form-read.js";
import { fromText } from "./from-text.js";
import { parseCookies } from "./pairs.js";
import { ParameterReader } from "./parameter-reader.js";
import { shapeOf } from "./shape.js";

/** Reads objects and unions from a response's headers and text, and reads its cookies and forms. */
export const fields: FieldReaders = {
  header(descriptors, index, coding) {
    const reader = ParameterReader.all(descriptors, coding)[index] as ParameterReader;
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
  },
  text: (text, node, limits) => fromText(text, shapeOf(node), "document", limits),
  form(text, node, encoding, limits) {
    // `curl -d` labels anything a form, and no form's encoder leaves these unescaped.
    if (/^\s*(\[\s*)?\{\s*"/.test(text)) throw invalidBody("is JSON, but its Content-Type says that it is a form");
    return decodeFormText(text, shapeOf(node), encoding, limits);
  },
};
