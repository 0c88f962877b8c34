import type { Shape } from "../fields/shape.js";
import type { XmlHints } from "../schema/schema-object.js";

export interface XmlLayout extends XmlHints {
  /** `items` is a list whose elements stand directly in the parent. */
  node: "element" | "attribute" | "text" | "items";
  name: string;
}

/** How a property appears in its parent's element, by its `xml` object. */
export function layoutOf(property: string, shape: Shape): XmlLayout {
  const { xml } = shape;
  const name = xml.name ?? property;
  if (xml.attribute || xml.nodeType === "attribute") return { ...xml, node: "attribute", name };
  if (xml.nodeType === "text" || xml.nodeType === "cdata") return { ...xml, node: "text", name };
  if (!shape.is("array") || xml.wrapped || xml.nodeType === "element") return { ...xml, node: "element", name };
  const item = shape.anyItem.xml;
  return { ...item, node: "items", name: item.name ?? property };
}
