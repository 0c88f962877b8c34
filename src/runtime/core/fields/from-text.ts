import { parseJson } from "../encoding/json.js";
import { HttpError } from "../http-error.js";
import type { Limits } from "../limits.js";
import { type Fields, own, put } from "../records.js";
import { scalarFromText } from "../schema/scalar-text.js";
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

/** A parameter and a form have many spellings of a list, and a form has blank fields. A document has neither. */
export type Origin = "parameter" | "form" | "document";

/** Results by shape and text. They are kept from the first union on, as its branches lead to the same parts again. */
type Tried = Map<Shape, Map<Text, unknown>>;

interface Conversion {
  limits: Limits;
  origin: Origin;
  lenient: boolean;
  tried?: Tried;
  /** The same conversion with only the spellings that OpenAPI defines. */
  literal?: Conversion;
}

/**
 * Converts text by its schema. Text that is valid in OpenAPI means what OpenAPI says, and other text is accepted where it
 * can only mean one thing. What does not convert is left as it is, for validation to reject.
 */
export function fromText(text: Text, shape: Shape, origin: Origin, limits: Limits): unknown {
  const { memo, lenient } = shape.node.engine;
  return memo.during((given) => convert(given, shape, { limits, origin, lenient }), text);
}

/** Parses text that may be a JSON document. Returns `undefined` if it is none. */
function embeddedJson(text: string, { node }: Shape, { limits }: Conversion): unknown {
  try {
    return parseJson(text, node.engine.bigint, limits);
  } catch (error) {
    if (error instanceof HttpError && error.details) return undefined;
    throw error;
  }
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
  if (!shape.is("array") || Array.isArray(value) || value === null || shape.node.check(value)) return value;
  // Text is wrapped once only: an array of itself would have no end.
  return text instanceof Typed || shape.item(0).is("array") ? [value] : convertList([text], shape, conversion);
}

function convertList(list: readonly Text[], shape: Shape, conversion: Conversion): unknown[] {
  const isJoined = (text: Text): text is string => {
    if (typeof text !== "string" || !(text.includes(",") || (list.length === 1 && /^(\[|$)/.test(text)))) return false;
    const item = shape.item(0);
    return !item.isFreeText && !item.is("array") && !item.node.check(convert(text, item, conversion));
  };
  const isFields = conversion.origin !== "document" && shape.is("array");
  const items = isFields
    ? list.flatMap((text) => (isJoined(text) ? splitJoined(text, shape, conversion) : [text]))
    : list;
  return items.map((item, index) => convert(item, shape.item(index), conversion));
}

/** Text that cannot be one item: none at all, a JSON array, or several between commas. */
function splitJoined(text: string, shape: Shape, conversion: Conversion): Text[] {
  if (text === "") return [];
  if (text[0] !== "[" && text[0] !== "{") return text.split(",");
  // Swagger UI joins objects with commas too.
  const values = embeddedJson(text[0] === "[" ? text : `[${text}]`, shape, conversion);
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
    if (list?.kinds?.length === 1 && list.is("array") && !list.anyItem.isFile && list.node.check([]))
      put(object, name, []);
  }
  return object;
}

/** Whether a blank field is a value. A `minLength` is there to refuse one, so under it a blank is not passed over. */
function takesBlank(shape: Shape, value: unknown): boolean {
  return shape.node.check(value) || (shape.isFreeText && !shape.isFile);
}

function convertScalar(text: string, shape: Shape, conversion: Conversion): unknown {
  const value = scalarFromText(text, shape.node, conversion.origin !== "document", conversion.lenient);
  if (value !== text || shape.is("string")) return value;
  const isJson =
    text[0] === "{" ? shape.is("object") : text[0] === "[" && shape.is("array") && !shape.anyItem.is("string");
  return (isJson && embeddedJson(text, shape, conversion)) || text;
}

/** Returns the first branch's conversion that is valid for that branch. The spellings that OpenAPI defines are tried first. */
function convertUnion(text: Text, shape: Shape, conversion: Conversion): unknown {
  const { limits, origin, lenient } = conversion;
  if (origin !== "document" || lenient) conversion.literal ??= { limits, origin: "document", lenient: false };
  let best: { value: unknown } | undefined;
  for (const way of conversion.literal ? [conversion.literal, conversion] : [conversion]) {
    best = undefined;
    for (const branch of shape.branches) {
      const value = convert(text, branch.shape, way);
      const selected = branch.selects(value);
      if (selected && shape.node.check(value)) return value;
      if (selected || !best) best = { value };
    }
  }
  return best?.value;
}
