import type { Limits } from "../limits.js";
import { bracketPath, declaredPath, insertAt, oneOrMany, pathBelow, stemOf } from "./brackets.js";
import type { Field } from "./field.js";
import type { Text } from "./from-text.js";
import type { Style } from "./layout.js";
import { append, type Decode, Malformed, type Pairs, splitPair, verbatim } from "./pairs.js";
import type { Shape } from "./shape.js";

// Every style splits before it decodes, so that an escaped separator stays inside its item.

const SCALARS = ["string", "integer", "boolean"];

export function mayBeScalar(shape: Shape): boolean {
  return !shape.isTyped || SCALARS.some((kind) => shape.is(kind));
}

function split(raw: string, style: Style, separator: string): string[] {
  if (raw === "") return [];
  if (style === "spaceDelimited") return raw.split(/%20|[+ ]/);
  if (style === "tabDelimited") return raw.split(/%09|\t/);
  if (style === "pipeDelimited") return raw.split(raw.includes("|") ? "|" : /%7c/i);
  return raw.split(separator);
}

function toMap(pairs: readonly (readonly [string, string])[], decode: Decode): Text {
  const lists = new Map<string, string[]>();
  for (const [name, value] of pairs) append(lists, decode(name), decode(value));
  return new Map([...lists].map(([name, values]) => [name, oneOrMany(values)]));
}

/** One stretch of text that holds the whole value: `a,b`, `k,v,k,v` or, exploded, `k=v,k=v`. */
function decodeJoined(raw: string, field: Field, decode: Decode, explode = false, separator = ","): Text {
  const { shape, style } = field;
  if (!shape.is("array") && !shape.is("object")) return decode(raw);
  const items = split(raw, style, separator);
  if (items.length <= 1 && mayBeScalar(shape) && !(explode && raw.includes("="))) return decode(raw);
  if (shape.is("array")) return items.map(decode);
  const whole = explode ? "" : decode(raw);
  if (whole[0] === "{" && (items.length === 1 || (/^\{\s*"/.test(whole) && whole.endsWith("}")))) return whole;
  // `URLSearchParams` escapes every comma, and one item alone is no object.
  if (items.length === 1 && whole.includes(",") && !raw.includes(","))
    return decodeJoined(whole, { ...field, style: "form" }, verbatim);
  if (explode ? items.some((item) => !item.includes("=")) : items.length % 2 === 1)
    throw new Malformed("has a key without a value");
  const pairs = explode
    ? items.map(splitPair)
    : items.flatMap((key, at) => (at % 2 ? [] : [[key, items[at + 1] ?? ""] as const]));
  return toMap(pairs, decode);
}

/** Reads the `simple`, `label` and `matrix` styles, whose text stands alone in a path or a header. */
export function decodeStandalone(raw: string, field: Field, decode: Decode): Text {
  const { style, explode, name, shape } = field;
  if (style !== "label" && style !== "matrix") return decodeJoined(raw, field, decode, explode);
  const mark = style === "label" ? "." : ";";
  if (raw[0] !== mark) throw new Malformed(`must start with "${mark}"`);
  if (style === "label") {
    // Up to OpenAPI 3.0.3 the items had dots between them either way, and Swagger UI still writes that.
    const item = shape.is("array") && !raw.includes(",") ? shape.anyItem : undefined;
    const isDotted = explode || (item?.isTyped && !item.is("string") && !item.is("number"));
    return decodeJoined(raw.slice(1), field, decode, explode, isDotted ? "." : ",");
  }

  const pairs = raw.slice(1).split(";").map(splitPair);
  if (explode && shape.is("object")) return toMap(pairs, decode);
  if (pairs.some(([key]) => decode(key) !== name)) throw new Malformed(`must be written as ";${name}=…"`);
  return decodeValues(
    pairs.map(([, value]) => value),
    field,
    decode,
  );
}

/** The values under a field's own name. */
function decodeValues(values: readonly string[], field: Field, decode: Decode): Text {
  const { shape, explode } = field;
  const [first = ""] = values;
  if (values.length === 1) return explode ? decode(first) : decodeJoined(first, field, decode);
  if (!shape.isTyped || (explode && shape.is("array"))) return values.map(decode);
  // In a list that is both repeated and joined, a separator may be part of a text.
  const items = values.flatMap((raw) => (raw === "" ? [raw] : split(raw, field.style, ",")));
  if (!shape.is("array") || (items.length > values.length && shape.anyItem.isFreeText))
    throw new Malformed("must not be repeated");
  return items.map(decode);
}

/** The fields among which one is looked up. */
export interface Neighbourhood {
  pairs: Pairs;
  decode: Decode;
  limits: Limits;
  /** Names that belong to something else, and so are no part of an exploded object. */
  taken: ReadonlySet<string>;
  /** Something else is an exploded map, and has every name that is free. */
  hasMap?: boolean;
  /** Which of several values of one name counts, where that is no fault. */
  wins?: "first" | "last" | undefined;
}

/** Reads the styles of queries, cookies and forms. The names that the field uses are added to `used`. */
export function decodeAmong(field: Field, around: Neighbourhood, used?: Set<string>): Text | undefined {
  const { name, shape, style, explode } = field;
  const { pairs, decode } = around;
  const alias = field.aliases.find((other) => pairs.has(other) && isUnclaimed(other, around));
  if (alias !== undefined && pairs.has(name)) throw new Malformed(`is also sent as "${alias}"`);
  const key = alias ?? name;
  const values = pairs.get(key);
  const tree = pairs.nested && (decodeNested(field, around, used) ?? nestedUnderAlias(field, around, used));
  const isSpread =
    style !== "deepObject" &&
    explode &&
    shape.is("object") &&
    !(values && (!shape.names.has(name) || mayBeScalar(shape)));
  if (isSpread) return decodeSpread(field, around, tree?.get(name), used);
  if (values && tree) throw new Malformed("is sent both under its own name and in parts");
  used?.add(key);
  if (!values) return tree?.get(name);
  if (style === "deepObject") return oneOrMany(values.map(decode));
  return decodeValues(winners(values, explode && shape.is("array") ? undefined : shape, around), field, decode);
}

/** Whether no other field reads a name by the letter. */
function isUnclaimed(name: string, { taken, hasMap }: Neighbourhood): boolean {
  return !hasMap && !taken.has(name) && !taken.has(name.replace(/[.[].*/s, ""));
}

/** Whether a key is that of a declared property whose name starts with its exploded object's, as `page[size]` may. */
function isWholeName(key: string, { name, shape, style, explode }: Field): boolean {
  return explode && style !== "deepObject" && (declaredPath(key, shape)?.[0]?.length ?? 0) > name.length;
}

/** `single` is the shape of a value that has one field at most. */
export function winners(values: string[], single: Shape | undefined, { wins }: Neighbourhood): string[] {
  if (wins === undefined || values.length === 1 || !single?.isTyped) return values;
  return wins === "first" ? values.slice(0, 1) : values.slice(-1);
}

/** What is sent below a field's name, in brackets or after dots. The result has it under that name. */
export function decodeNested(
  field: Field,
  { pairs, decode, limits, taken, hasMap }: Neighbourhood,
  used?: Set<string>,
): Map<string, Text> | undefined {
  const { name, shape, style, explode } = field;
  const stem = stemOf(name);
  if (stem !== name && taken.has(stem)) return undefined;
  const isBelow = (key: string, outer: string): boolean =>
    key.startsWith(outer) && "[.".includes(key[outer.length] ?? "[");
  let tree: Map<string, Text> | undefined;
  let inner: string[] | undefined;
  for (const key of pairs.nested ?? []) {
    if (key === name || key === stem || !isBelow(key, stem) || isWholeName(key, field)) continue;
    const rest = key.slice(stem.length);
    // An exploded map has a key of the whole name.
    const isMap = explode && style !== "deepObject" && shape.is("object") && shape.isOpen;
    if (rest[0] === "." && (isMap || hasMap)) continue;
    const path = pathBelow(rest, shape);
    if (style === "deepObject" && rest[0] === "[") {
      if (!path) throw new Malformed(`has unbalanced brackets in "${key}"`);
    } else {
      inner ??= [...taken].filter((other) => other !== name && other.length > stem.length && isBelow(other, stem));
      if (!path || inner.some((other) => key === other || (stemOf(other) !== stem && isBelow(key, stemOf(other)))))
        continue;
      if (shape.isTyped && !shape.is("array") && !shape.is("object"))
        throw new Malformed(`must be one value, but is sent as "${key}"`);
    }
    tree ??= new Map();
    insertAt(tree, [name, ...path], (pairs.get(key) ?? []).map(decode), limits);
    used?.add(key);
  }
  return tree;
}

function nestedUnderAlias(field: Field, around: Neighbourhood, used?: Set<string>): Map<string, Text> | undefined {
  const alias = field.aliases.find((other) => other !== stemOf(field.name) && isUnclaimed(other, around));
  const text = alias === undefined ? alias : decodeNested({ ...field, name: alias }, around, used)?.get(alias);
  return text === undefined ? text : new Map([[field.name, text]]);
}

/** An exploded object, whose properties are fields of their own. `nested` has those that came below its name. */
function decodeSpread(
  field: Field,
  around: Neighbourhood,
  nested: Text | undefined,
  used?: Set<string>,
): Text | undefined {
  if (nested !== undefined && !(nested instanceof Map)) return nested;
  const { pairs, decode, limits, taken } = around;
  const { name, shape } = field;
  const object = new Map(nested);
  for (const [key, raw] of pairs) {
    const rest = nested && key.startsWith(name) ? key.slice(name.length) : "";
    if ((rest[0] === "[" || !shape.isOpen) && pathBelow(rest, shape) && !isWholeName(key, field)) continue;
    const isFree = (): boolean => shape.isOpen && !isTaken(key, taken);
    const declared = shape.names.has(key) || !taken.has(key) ? declaredPath(key, shape) : undefined;
    const path = declared ?? (isFree() ? [key] : undefined);
    if (!path) continue;
    const property = shape.anyProperty(key);
    insertAt(object, path, winners(raw, property.is("array") ? undefined : property, around).map(decode), limits);
    used?.add(key);
  }
  return object.size > 0 ? object : undefined;
}

function isTaken(key: string, taken: ReadonlySet<string>): boolean {
  const [root = key] = bracketPath(key);
  return taken.has(key) || taken.has(root) || (root !== key && taken.has(`${root}[]`));
}
