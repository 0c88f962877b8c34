import { fromRawJson } from "../encoding/raw-json.js";
import { scalarText } from "../fields/encode.js";
import type { Shape } from "../fields/shape.js";
import { definedEntries, isRecord } from "../records.js";
import type { XmlHints } from "../schema/schema-object.js";
import { layoutOf } from "./xml-layout.js";

type Named = XmlHints & { name: string };

const NIL = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"';
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escapeText(value: unknown, special = /[&<>\r]/g): string {
  const text = scalarText(value);
  if (/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(text))
    throw new TypeError("XML cannot carry a control character");
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

function qualified({ name, prefix }: Named): string {
  const tag = prefix ? `${prefix}:${name}` : name;
  if (!/^[\p{L}_][\p{L}\p{M}\p{N}_.:-]*$/u.test(tag))
    throw new TypeError(`${JSON.stringify(tag)} cannot be an XML name`);
  return tag;
}

function declareNamespace(attributes: Map<string, unknown>, { namespace, prefix }: XmlHints): void {
  if (namespace !== undefined) attributes.set(prefix ? `xmlns:${prefix}` : "xmlns", namespace);
}

function writeElement(given: unknown, shape: Shape, named: Named): string {
  const value = fromRawJson(given);
  const attributes = new Map<string, unknown>();
  declareNamespace(attributes, named);
  let content = "";
  if (Array.isArray(value)) {
    const item = shape.anyItem;
    content = value.map((child) => writeElement(child, item, { name: named.name, ...item.xml })).join("");
  } else if (isRecord(value)) {
    const order = [...shape.names];
    const rank = (key: string): number => (shape.names.has(key) ? order.indexOf(key) : order.length);
    for (const [key, child] of definedEntries(value).sort(([a], [b]) => rank(a) - rank(b))) {
      const property = shape.anyProperty(key);
      const layout = layoutOf(key, property);
      if (layout.node === "attribute") {
        if (layout.prefix) declareNamespace(attributes, layout);
        if (child !== null) attributes.set(qualified(layout), child);
      } else if (layout.node === "text") content += escapeText(child);
      else if (!Array.isArray(child) || (layout.node === "element" && property.isTyped))
        content += writeElement(child, property, layout);
      else content += child.map((item) => writeElement(item, property.anyItem, layout)).join("");
    }
  } else content = escapeText(value);
  const tag = qualified(named);
  const written = [...attributes].map(([name, text]) => ` ${name}="${escapeText(text, /[&<>"\t\n\r]/g)}"`).join("");
  return `<${tag}${written}${value === null ? NIL : ""}>${content}</${tag}>`;
}

export function encodeXml(value: unknown, shape: Shape, root = "root"): string {
  return `<?xml version="1.0" encoding="UTF-8"?>${writeElement(value, shape, { name: root, ...shape.xml })}`;
}
