import { type Fields, put } from "../records.js";
import { parseInteger } from "./numbers.js";
import type { Shape } from "./shape.js";

/** A value that already has its type: a file, or a part that was JSON. */
export class Typed {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** Decoded text with the structure that its syntax gave it, before the schema says what the text means. */
export type Text = string | Typed | Text[] | Map<string, Text>;

const INTEGER = /^-?(?:0|[1-9]\d*)$/;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** Reads text that may be a JSON document; `undefined` if it is none. */
export type EmbeddedJson = (text: string) => unknown;

interface Conversion {
  json: EmbeddedJson | undefined;
  /** Results by shape and text, from the first union on: its branches lead to the same parts again and again. */
  tried?: Map<Shape, Map<Text, unknown>>;
}

/** Converts strictly, by the schema. What does not convert is left as it is, for validation to refuse. */
export function fromText(text: Text, shape: Shape, json?: EmbeddedJson): unknown {
  return shape.set.memo.during(() => convert(text, shape, { json }));
}

function convert(text: Text, shape: Shape, conversion: Conversion): unknown {
  const isUnion = shape.branches.length > 0;
  if (isUnion) conversion.tried ??= new Map();
  // Equal texts must not become one shared list or object.
  if (!conversion.tried || (!isUnion && typeof text === "string")) return convertPlain(text, shape, conversion);
  const tried = conversion.tried.get(shape) ?? new Map<Text, unknown>();
  conversion.tried.set(shape, tried);
  if (!tried.has(text)) tried.set(text, (isUnion ? convertUnion : convertPlain)(text, shape, conversion));
  return tried.get(text);
}

function convertPlain(text: Text, shape: Shape, conversion: Conversion): unknown {
  const items = (list: readonly Text[]): unknown[] =>
    list.map((item, index) => convert(item, shape.item(index), conversion));
  if (Array.isArray(text)) return items(text);
  if (text instanceof Map) {
    const keys = [...text.keys()];
    if (shape.is("array") && !shape.is("object") && keys.every((key) => /^\d+$/.test(key))) {
      return items(keys.sort((a, b) => Number(a) - Number(b)).map((key) => text.get(key) ?? ""));
    }
    const object: Fields = {};
    for (const [key, child] of text) put(object, key, convert(child, shape.property(key), conversion));
    return object;
  }
  const value = text instanceof Typed ? text.value : convertScalar(text, shape, conversion);
  const isLoneItem = shape.is("array") && !Array.isArray(value) && value !== null && !shape.accepts(value);
  // Text is wrapped once only: an array of itself would have no end.
  return isLoneItem
    ? [text instanceof Typed || shape.item(0).is("array") ? value : convert(text, shape.item(0), conversion)]
    : value;
}

function convertScalar(text: string, shape: Shape, { json }: Conversion): unknown {
  const { kinds } = shape;
  if (!kinds || (kinds.size === 1 && kinds.has("string"))) return text;
  let value: unknown = text;
  if (kinds.has("integer") && INTEGER.test(text)) value = parseInteger(text, shape.set.bigint);
  else if (kinds.has("number") && NUMBER.test(text)) value = Number(text);
  else if (kinds.has("boolean") && (text === "true" || text === "false")) value = text === "true";
  else if (kinds.has("string")) return text;
  else if (kinds.has("null") && text === "") value = null;
  else if (json && text[0] === "{" && kinds.has("object")) value = json(text) ?? text;
  else if (json && text[0] === "[" && kinds.has("array") && !shape.anyItem.is("string")) value = json(text) ?? text;
  return kinds.has("string") && !shape.accepts(value) ? text : value;
}

/** The first branch that accepts its own reading of the text has it. */
function convertUnion(text: Text, shape: Shape, conversion: Conversion): unknown {
  let best: { value: unknown } | undefined;
  for (const branch of shape.branches) {
    const value = convert(text, branch.shape, conversion);
    const selected = branch.selects(value);
    if (selected || !best) best = { value };
    if (selected && shape.accepts(value)) break;
  }
  return best?.value;
}
