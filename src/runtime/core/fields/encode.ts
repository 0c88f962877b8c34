import { stringifyJson } from "../encoding/json.js";
import { definedEntries, isRecord } from "../records.js";
import { flattenBrackets } from "./brackets.js";
import { DELIMITERS, type Layout } from "./field.js";

export type Escape = (text: string) => string;

export const escapeComponent: Escape = encodeURIComponent;

/** Leaves reserved characters as they are, except those that would end the value or change it. */
export const escapeAllowingReserved: Escape = (text) =>
  encodeURIComponent(text).replace(/%(?:24|2C|2F|3A|3B|3D|3F|40|5B|5D)/g, decodeURIComponent);

export function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

export function scalarText(value: unknown): string {
  if (value === null) return "";
  return typeof value === "object" ? stringifyJson(value) : String(value);
}

/** Writes a list or an object into one stretch of text. `raw` says that the place has no percent-encoding. */
function join(value: unknown, field: Layout, protect: Escape, raw: boolean, explode = false, comma = ","): string {
  if (!Array.isArray(value) && !isRecord(value)) return protect(scalarText(value));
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

/** Writes the `simple`, `label` and `matrix` styles. Without `protect`, the text is for a header. */
export function encodeStandalone(value: unknown, field: Layout, protect?: Escape): string {
  const { style, explode } = field;
  if (!protect) return join(value, field, (text) => text, true, explode);
  if (style === "label") return `.${join(value, field, protect, false, explode, explode ? "." : ",")}`;
  if (style !== "matrix") return join(value, field, protect, false, explode);
  return encodePairs(value, field, protect)
    .map(([name, text]) => (text === "" ? `;${name}` : `;${name}=${text}`))
    .join("");
}

/** Writes the styles of queries, cookies and forms, as escaped names and values. */
export function encodePairs(value: unknown, field: Layout, protect: Escape, raw = false): [string, string][] {
  const { name, style, explode } = field;
  const pair = (key: string, part: unknown): [string, string] => [
    raw ? key : escapeComponent(key),
    protect(scalarText(part)),
  ];
  const spread = (key: string, part: unknown): [string, string][] =>
    (Array.isArray(part) ? part : [part]).map((item) => pair(key, item));
  if (style === "deepObject") return flattenBrackets(name, value).map(([key, leaf]) => pair(key, leaf));
  if (!explode) return [[raw ? name : escapeComponent(name), join(value, field, protect, raw)]];
  return isRecord(value) ? definedEntries(value).flatMap(([key, child]) => spread(key, child)) : spread(name, value);
}
