import { isObject } from "../hir/json.js";
import type { Content, Json, Parameter, Type } from "../hir/model.js";
import { ANY } from "../hir/type-table.js";
import { DELIMITERS } from "../runtime/core/fields/layout.js";
import { type Form, type Kind, valuesOf } from "./forms.js";

// In JSON, 1, "1" and [1] differ. In a URL, a header or a form they are one text, and the text is what a client sends.

/** How the values at some position of a message are written. */
export interface Spelling {
  /** Equal for spellings that are the same. */
  key: string;
  /** A string, a number or a boolean is bare text. */
  isText?: true;
  /** `null` is not text, as in XML. */
  hasNil?: true;
  /** What stands between a list's items, if one item alone is written as a lone value; `""` if each has its own field. */
  separator?: string;
  /** The spelling of what is inside, where it is not the same. */
  items?: Spelling;
  properties?: Spelling;
}

export const TYPED: Spelling = { key: "typed" };
const XML: Spelling = { key: "xml", isText: true, hasNil: true };
const TEXT: Spelling = { key: "text", isText: true, items: TYPED, properties: TYPED };

export function spellingOfParameter({ style, explode, mediaType, in: location }: Parameter): Spelling {
  if (mediaType !== undefined) return TYPED;
  const isRepeated = explode && location !== "cookie" && style !== "simple";
  const separator = isRepeated ? "" : (DELIMITERS[style] ?? ",");
  // A label's dots are also those of a number, and a deep object has its own way with lists.
  const list = style === "label" || style === "deepObject" ? {} : { separator };
  return { key: `parameter ${JSON.stringify(list)}`, isText: true, ...list, items: TEXT, properties: TEXT };
}

export function spellingOfContent({ codec, encoding = {} }: Content): Spelling {
  if (codec === "xml") return XML;
  if (codec === "text") return TEXT;
  if (codec !== "form" && codec !== "multipart") return TYPED;
  const encodings = Object.values(encoding).filter(isObject);
  if (encodings.some(({ contentType }) => /json/.test(String(contentType)))) return TYPED;
  const isRepeated = encodings.every(({ style = "form", explode = style === "form" }) => explode && style === "form");
  const key = `form ${isRepeated}`;
  const field: Spelling = { ...TEXT, key: `field of ${key}`, items: TEXT, ...(isRepeated && { separator: "" }) };
  return { key, items: TYPED, properties: field };
}

/** A value as it is written, to compare with another. */
export function asWritten(value: Json | undefined, { isText, separator }: Spelling): unknown {
  if (!isText || value === undefined) return value;
  const items = Array.isArray(value) && separator !== undefined ? value : [value];
  return items.map((item) => (typeof item === "object" ? item : String(item)));
}

/**
 * Where a text can be a string it is one, so beside strings `null` never arrives, and to lose it changes nothing. To gain
 * it does: whoever sends `null` leaves the value out, or sends no text.
 */
export function isNullMoot(before: readonly Form[], after: readonly Form[], { isText, hasNil }: Spelling): boolean {
  const has = (forms: readonly Form[], kind: Kind): boolean => forms.some((form) => form.kind === kind);
  const isHidden = (forms: readonly Form[]): boolean => has(forms, "string") || !has(forms, "null");
  return (
    isText === true && !hasNil && isHidden(before) && isHidden(after) && (has(before, "null") || !has(after, "null"))
  );
}

/**
 * The same texts as a form of the kind of `target`, which they may then be compared with; nothing if they are not all
 * of that kind. `types` are those that the form comes from.
 */
export function respell(form: Form, types: readonly Type[], target: Form, spelling: Spelling): Form | undefined {
  const { kind } = form;
  if (!spelling.isText || kind === "array" || kind === "object" || kind === "file") return undefined;
  if (kind === "null" && (spelling.hasNil || target.kind !== "string")) return undefined;
  const texts = textsOf(form);
  const as = (part: Partial<Type>): Form => ({ kind: target.kind, parts: [{ ...ANY, ...part }] });
  if (target.kind === "string") {
    const minLength = Math.min(...(texts?.map((text) => [...text].length) ?? [1]));
    return as({ enum: texts, minLength, maxLength: texts && Math.max(...texts.map((text) => text.length)) });
  }
  if (target.kind === "array") {
    const { separator } = spelling;
    const isOneItem = (text: string): boolean => text !== "" && !text.includes(separator ?? "");
    if (separator === undefined || (separator !== "" && !(texts?.every(isOneItem) ?? kind === "number")))
      return undefined;
    // As a branch, the value leaves its default and its deprecation to the list.
    const items: Type = { kind, anyOf: [{ ...ANY, allOf: [...types] }] };
    return as({ items, minItems: 1, maxItems: 1, uniqueItems: true });
  }
  const isNumeral = (text: string): boolean => Number.isFinite(Number(text)) && String(Number(text)) === text;
  const areNumbers = kind === "string" && target.kind === "number" && texts?.every(isNumeral);
  return areNumbers ? as({ enum: texts?.map(Number) }) : undefined;
}

/** All the texts of a form, where they can be listed. */
function textsOf(form: Form): string[] | undefined {
  if (form.kind === "null") return ["", "null"];
  return (valuesOf(form) ?? (form.kind === "boolean" ? [true, false] : undefined))?.map(String);
}
