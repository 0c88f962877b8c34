import type { Limits } from "../limits.js";
import type { Text } from "../schema/from-text.js";
import type { Shape } from "../schema/shape.js";
import { bracketPath, insertAt, oneOrMany } from "./brackets.js";
import type { Field, Style } from "./field.js";
import { append, type Decode, Malformed, type Pairs, splitPair } from "./pairs.js";

// Every style splits before it decodes, so that an escaped separator stays inside its item.

const SCALARS = ["string", "integer", "boolean"];

function mayBeScalar(shape: Shape): boolean {
  return !shape.kinds || SCALARS.some((kind) => shape.is(kind));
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
function decodeJoined(raw: string, { shape, style }: Field, decode: Decode, explode = false, separator = ","): Text {
  if (!shape.is("array") && !shape.is("object")) return decode(raw);
  const items = split(raw, style, separator);
  if (items.length <= 1 && mayBeScalar(shape) && !(explode && raw.includes("="))) return decode(raw);
  if (shape.is("array")) return items.map(decode);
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
  if (style === "label") return decodeJoined(raw.slice(1), field, decode, explode, explode ? "." : ",");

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
  if (values.length > 1 && shape.kinds && !(explode && shape.is("array"))) throw new Malformed("must not be repeated");
  if (values.length > 1) return values.map(decode);
  return explode ? decode(first) : decodeJoined(first, field, decode);
}

/** The fields among which one is looked up. */
export interface Neighbourhood {
  pairs: Pairs;
  decode: Decode;
  limits: Limits;
  /** Names that belong to something else, and so are no part of an exploded object. */
  taken: ReadonlySet<string>;
}

/** Reads the styles of queries, cookies and forms. The names that the field uses are added to `used`. */
export function decodeAmong(field: Field, around: Neighbourhood, used?: Set<string>): Text | undefined {
  const { name, shape, style, explode } = field;
  const { pairs, decode, taken } = around;
  if (style === "deepObject") return decodeBracketed(name, around, used);
  const values = pairs.get(name);
  const isSpread = explode && shape.is("object") && !(values && (!shape.names.has(name) || mayBeScalar(shape)));
  if (!isSpread) {
    used?.add(name);
    return values && decodeValues(values, field, decode);
  }
  const object = new Map<string, Text>();
  for (const [key, raw] of pairs) {
    const isOwn = shape.names.has(key) || (shape.isOpen && !taken.has(bracketPath(key)[0] ?? key) && !taken.has(key));
    if (!isOwn) continue;
    object.set(key, oneOrMany(raw.map(decode)));
    used?.add(key);
  }
  return object.size > 0 ? object : undefined;
}

function decodeBracketed(name: string, { pairs, decode, limits }: Neighbourhood, used?: Set<string>): Text | undefined {
  const root = new Map<string, Text>();
  for (const [key, raw] of pairs) {
    if (key !== name && !(key.startsWith(name) && key[name.length] === "[")) continue;
    const path = bracketPath(`_${key.slice(name.length)}`);
    if (path[0] !== "_") throw new Malformed(`has unbalanced brackets in "${key}"`);
    insertAt(root, path, raw.map(decode), limits);
    used?.add(key);
  }
  return root.get("_");
}
