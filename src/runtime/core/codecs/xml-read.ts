import { SaxesParser } from "saxes";
import { oneOrMany } from "../fields/brackets.js";
import { type Text, Typed } from "../fields/from-text.js";
import { append } from "../fields/pairs.js";
import type { Shape } from "../fields/shape.js";
import { HttpError, invalidBody } from "../http-error.js";
import { type Limits, tooDeep } from "../limits.js";
import { layoutOf } from "./xml-layout.js";

interface Element {
  attributes: Map<string, string>;
  children: Map<string, Element[]>;
  /** The children in document order. */
  all: Element[];
  text: string;
  nil: boolean;
}

function parse(source: string, limits: Limits): Element {
  const create = (): Element => ({ attributes: new Map(), children: new Map(), all: [], text: "", nil: false });
  const document = create();
  const open = [document];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (text: string): void => {
    (open.at(-1) ?? document).text += text;
  };
  parser.on("doctype", () => {
    throw invalidBody("must not have a DOCTYPE");
  });
  parser.on("opentag", (tag) => {
    if (open.length > limits.depth) throw tooDeep(limits);
    const element = create();
    for (const { uri, local, value } of Object.values(tag.attributes)) {
      if (uri.endsWith("/XMLSchema-instance")) element.nil ||= local === "nil" && value === "true";
      else if (!uri.endsWith("/2000/xmlns/")) element.attributes.set(local, value);
    }
    const parent = open.at(-1) ?? document;
    append(parent.children, tag.local, element);
    parent.all.push(element);
    open.push(element);
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => void open.pop());
  try {
    parser.write(source).close();
  } catch (error) {
    throw error instanceof HttpError ? error : invalidBody(`is not valid XML: ${(error as Error).message}`);
  }
  return document.all[0] ?? document;
}

/** Elements and attributes are matched by their local names. DTDs, and so all entities but the five built in, are refused. */
export function decodeXmlText(source: string, shape: Shape, limits: Limits): Text {
  return readElement(parse(source, limits), shape);
}

function readElement(element: Element, shape: Shape): Text {
  if (element.nil) return new Typed(null);
  if (shape.is("array") && element.text.trim() === "")
    return element.all.map((child) => readElement(child, shape.anyItem));
  const isEmpty = element.all.length === 0;
  if (isEmpty && !shape.is("object")) return shape.is("string") || !shape.isTyped ? element.text : element.text.trim();
  const isText = isEmpty && element.attributes.size === 0 && element.text.trim() !== "";

  const object = new Map<string, Text>();
  const attributes = new Map(element.attributes);
  const children = new Map(element.children);
  const take = <T>(from: Map<string, T>, name: string): T | undefined => {
    const found = from.get(name);
    from.delete(name);
    return found;
  };
  for (const name of shape.names) {
    const property = shape.anyProperty(name);
    const layout = layoutOf(name, property);
    const local = layout.name.replace(/^.*:/, "");
    let value: Text | undefined;
    if (layout.node === "attribute") value = take(attributes, local);
    else if (layout.node === "text") value = element.text === "" ? undefined : element.text;
    else if (layout.node === "items")
      value = take(children, local)?.map((child) => readElement(child, property.anyItem));
    else {
      const found = take(children, local)?.map((child) => readElement(child, property));
      value = found && oneOrMany(found);
    }
    // An empty list without a wrapper leaves no trace.
    if (layout.node === "items" && shape.required.includes(name)) value ??= [];
    if (value !== undefined) object.set(name, value);
  }
  if (isText && object.size === 0) return element.text;
  for (const [name, value] of attributes) if (!shape.names.has(name)) object.set(name, value);
  for (const [name, found] of children) {
    if (!shape.names.has(name))
      object.set(name, oneOrMany(found.map((child) => readElement(child, shape.property(name)))));
  }
  return object;
}
