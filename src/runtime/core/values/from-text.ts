import { type Fields, own, put } from "../records.js";
import { INTEGER, NUMBER, parseInteger } from "./numerals.js";
import type { Shape } from "./shape.js";
import { respellBoolean, respellNumber } from "./spellings.js";

/** A value that already has its type: a file, or a part that was JSON. */
export class Typed {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

/** Decoded text with the structure that its syntax gave it, before the schema says what the text means. */
export type Text = string | Typed | Text[] | Map<string, Text>;

/** Reads text that may be a JSON document; `undefined` if it is none. */
export type EmbeddedJson = (text: string) => unknown;

/** A parameter and a form have many spellings of a list, and a form has blank fields. A document has neither. */
export type Origin = "parameter" | "form" | "document";

/** Results by shape and text, from the first union on: its branches lead to the same parts again and again. */
type Tried = Map<Shape, Map<Text, unknown>>;

interface Conversion {
  json: EmbeddedJson;
  origin: Origin;
  lenient: boolean;
  tried?: Tried;
  /** The same conversion by OpenAPI's letter alone. */
  literal?: Conversion;
}

/**
 * Converts by the schema. Text that is valid by OpenAPI's letter means what that says; other text is taken where it has
 * one reading. What does not convert is left as it is, for validation to refuse.
 */
export function fromText(text: Text, shape: Shape, json: EmbeddedJson, origin: Origin): unknown {
  const conversion = { json, origin, lenient: shape.set.lenient };
  if (typeof text === "string" && shape.isScalar) return convertScalar(text, shape, conversion);
  return shape.set.memo.during(() => convert(text, shape, conversion));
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
  if (Array.isArray(text)) return convertList(text, shape, conversion);
  if (text instanceof Map) {
    const keys = [...text.keys()];
    if (!shape.is("array") || shape.is("object") || !keys.every((key) => /^\d+$/.test(key)))
      return convertObject(text, shape, conversion);
    keys.sort((a, b) => Number(a) - Number(b));
    return keys.map((key, index) => convert(text.get(key) ?? "", shape.item(index), conversion));
  }
  const value = text instanceof Typed ? text.value : convertScalar(text, shape, conversion);
  if (!shape.is("array") || Array.isArray(value) || value === null || shape.accepts(value)) return value;
  // Text is wrapped once only: an array of itself would have no end.
  return text instanceof Typed || shape.item(0).is("array") ? [value] : convertList([text], shape, conversion);
}

function convertList(list: readonly Text[], shape: Shape, conversion: Conversion): unknown[] {
  const isJoined = (text: Text): text is string => {
    if (typeof text !== "string" || !(text.includes(",") || (list.length === 1 && /^(\[|$)/.test(text)))) return false;
    const item = shape.item(0);
    return !item.isFreeText && !item.is("array") && !item.accepts(convert(text, item, conversion));
  };
  const isFields = conversion.origin !== "document" && shape.is("array");
  const items = isFields ? list.flatMap((text) => (isJoined(text) ? splitJoined(text, conversion) : [text])) : list;
  return items.map((item, index) => convert(item, shape.item(index), conversion));
}

/** Text that cannot be one item: none at all, a JSON array, or several between commas. */
function splitJoined(text: string, { json }: Conversion): Text[] {
  if (text === "") return [];
  if (text[0] !== "[" && text[0] !== "{") return text.split(",");
  // Swagger UI joins objects with commas too.
  const values = json(text[0] === "[" ? text : `[${text}]`);
  return Array.isArray(values) ? values.map((value) => new Typed(value)) : [text];
}

function convertObject(fields: ReadonlyMap<string, Text>, shape: Shape, conversion: Conversion): Fields {
  const object: Fields = {};
  for (const [key, text] of fields) {
    const property = shape.property(key);
    const value = convert(text, property, conversion);
    const isLeftBlank =
      text === "" && conversion.origin === "form" && shape.names.has(key) && !takesBlank(property, value);
    if (!isLeftBlank) put(object, key, value);
  }
  // An empty list leaves no field.
  // In a union, a field that this branch lacks speaks for another.
  const isOwn = (key: string): boolean => shape.parts.some((part) => own(part.properties, key) !== undefined);
  const mayFill = conversion.origin !== "document" && (!conversion.tried || [...fields.keys()].every(isOwn));
  for (const name of mayFill ? shape.required : []) {
    const list = Object.hasOwn(object, name) ? undefined : shape.property(name);
    if (list?.kinds?.size === 1 && list.is("array") && !list.anyItem.isFile && list.accepts([])) put(object, name, []);
  }
  return object;
}

/** Whether a blank field is a value. A `minLength` is there to refuse one, so under it a blank is not passed over. */
function takesBlank(shape: Shape, value: unknown): boolean {
  return shape.accepts(value) || (shape.isFreeText && !shape.isFile);
}

function convertScalar(text: string, shape: Shape, { json, lenient, origin }: Conversion): unknown {
  const { kinds } = shape;
  if (!kinds || (kinds.size === 1 && kinds.has("string"))) return text;
  const value = toScalar(text, text, shape);
  if (value !== undefined) return kinds.has("string") && !shape.accepts(value) ? text : value;
  const mayBeText = kinds.has("string");
  const respelled =
    lenient && !(mayBeText && shape.accepts(text))
      ? toScalar(respellNumber(text), respellBoolean(text), shape)
      : undefined;
  if (respelled !== undefined || mayBeText) return respelled ?? text;
  if (kinds.has("null") && (text === "" || (text === "null" && origin !== "document" && !kinds.has("array"))))
    return null;
  const isJson =
    text[0] === "{" ? kinds.has("object") : text[0] === "[" && kinds.has("array") && !shape.anyItem.is("string");
  return (isJson && json(text)) || text;
}

function toScalar(number: string, flag: string, shape: Shape): number | bigint | boolean | undefined {
  if (shape.is("integer") && INTEGER.test(number)) return parseInteger(number, shape.set.bigint);
  if (shape.is("number") && NUMBER.test(number)) return Number(number);
  return shape.is("boolean") && (flag === "true" || flag === "false") ? flag === "true" : undefined;
}

/** The first branch that accepts its own reading of the text has it, and a reading by the letter comes first. */
function convertUnion(text: Text, shape: Shape, conversion: Conversion): unknown {
  const { json, origin, lenient } = conversion;
  if (origin !== "document" || lenient) conversion.literal ??= { json, origin: "document", lenient: false };
  let best: { value: unknown } | undefined;
  for (const way of conversion.literal ? [conversion.literal, conversion] : [conversion]) {
    best = undefined;
    for (const branch of shape.branches) {
      const value = convert(text, branch.shape, way);
      const selected = branch.selects(value);
      if (selected && shape.accepts(value)) return value;
      if (selected || !best) best = { value };
    }
  }
  return best?.value;
}
