import type { ParameterDescriptor } from "../descriptors.js";
import { stringifyJson } from "../encoding/json.js";
import { fromRawJson, isRawJson } from "../encoding/raw-json.js";
import { definedEntries, isObject, isRecord } from "../records.js";
import type { FieldCoding } from "./coding.js";
import { DELIMITERS, type Layout } from "./layout.js";

export type Escape = (text: string) => string;

/** Percent-encodes text for a URL, a cookie or a form. */
export const escapeComponent: Escape = (text) => {
  try {
    return encodeURIComponent(text);
  } catch (cause) {
    throw new TypeError("text with half of a surrogate pair cannot be percent-encoded", { cause });
  }
};

export function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

/** The text of a value in a place that holds only text. An object or a list is written as JSON. */
export function scalarText(given: unknown): string {
  const value = fromRawJson(given);
  if (value === null) return "";
  return typeof value === "object" ? stringifyJson(value) : String(value);
}

/** Writes a list or an object into one stretch of text. `raw` says that the place has no percent-encoding. */
export function join(
  value: unknown,
  field: Layout,
  protect: Escape,
  raw: boolean,
  explode = false,
  comma = ",",
): string {
  if (!isObject(value) || isRawJson(value)) return protect(scalarText(value));
  const delimiter = DELIMITERS[field.style];
  const item = (part: unknown): string => {
    const text = scalarText(part);
    if ((delimiter !== undefined || raw) && text.includes(delimiter ?? comma)) {
      throw new TypeError(`an item of "${field.name}" has "${delimiter ?? comma}" in it, which its style cannot carry`);
    }
    return protect(text).replaceAll(comma, raw ? comma : percentEncode(comma));
  };
  const items = Array.isArray(value)
    ? value.map(item)
    : definedEntries(value).flatMap(([key, child]) =>
        explode ? `${item(key)}=${item(child)}` : [item(key), item(child)],
      );
  return items.join(delimiter === undefined ? comma : raw ? delimiter : percentEncode(delimiter));
}

/** Writes the `simple` style. Without `protect`, the text is for a header. */
export function encodeSimple(value: unknown, layout: Layout, protect?: Escape): string {
  return join(value, layout, protect ?? String, !protect, layout.explode);
}

/** Writes the `form` style and its relatives, as escaped names and values. */
export function encodeFields(value: unknown, layout: Layout, protect: Escape, raw = false): [string, string][] {
  const escapeName = raw ? String : escapeComponent;
  if (!layout.explode || !isObject(value) || isRawJson(value))
    return [[escapeName(layout.name), join(value, layout, protect, raw)]];
  const fields = isRecord(value) ? definedEntries(value) : [[layout.name, value] as const];
  return fields.flatMap(([name, part]) =>
    [part].flat().map((item): [string, string] => [escapeName(name), protect(scalarText(item))]),
  );
}

/** How parameters are written. */
export interface Styles {
  /** The text for a path or, without `protect`, for a header. */
  standalone(value: unknown, layout: Layout, protect?: Escape): string;
  /** `name=value` texts for a query or a cookie header. */
  pairs(value: unknown, layout: Layout): string[];
  /** Whether `null` or an empty list is sent as an empty value, because nothing at all would arrive as the default. */
  isSentBlank?(value: unknown, descriptor: ParameterDescriptor, coding: FieldCoding): boolean;
  /** Whether a path variable's value travels as several segments. */
  spans?(value: unknown, descriptor: ParameterDescriptor, subject: string): boolean;
}

/** For a contract that has OpenAPI's default styles alone. `styles.ts` has them all. */
export const DEFAULT_STYLES: Styles = {
  standalone: encodeSimple,
  pairs: (value, layout) => encodeFields(value, layout, escapeComponent).map((pair) => pair.join("=")),
};
