import { isDeepStrictEqual } from "node:util";
import { omit } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { hasOnly } from "../../hir/type-table.js";
import { fixedType, keyTextType, PRIMITIVES } from "../../vocabulary/idl-types.js";
import { defineType, isStruct } from "./declarations.js";
import { type Implied, type Marks, marksFor } from "./keywords.js";
import { identifier, joined } from "./text.js";
import type { Writer } from "./writer.js";

interface Base extends Implied {
  text: string;
  /** The sizes of an array, which follow the declared name. */
  sizes?: string;
}

/** A type as it is written where something is declared with it. */
export interface Spelling extends Base, Marks {
  doc?: string;
}

/** What is said at a struct's place of use, and not on the struct. */
const USE_FIELDS = ["description", "nullable", "readOnly", "writeOnly", "deprecated"] as const;
const LONGEST_NESTED = 72;

/** `hint` is what to name the parts after that need a definition of their own. */
export function spell(type: Type, hint: string, writer: Writer, mayHaveSizes = true): Spelling {
  const base = baseOf(type, hint, writer, mayHaveSizes);
  return { ...base, ...marksFor(type, base, hint, writer), doc: type.description };
}

/** `type name`, after `marks` and the type's own annotations. */
export function declare(
  spelling: Spelling,
  name: string,
  marks: readonly string[],
  writer: Writer,
  keyword = "",
): string {
  const { doc, text, sizes = "" } = spelling;
  return joined([
    ...writer.doc(doc),
    ...marks,
    ...spelling.marks,
    ...spelling.notes,
    `${keyword}${text} ${identifier(name)}${sizes}`,
  ]);
}

/** A type inside another, or as an argument. It may carry a few annotations. */
export function nested(type: Type, hint: string, writer: Writer, longest = LONGEST_NESTED): string {
  if (isStruct(type, writer))
    return hoist(hint, writer, (name) => defineType({ name, type }, name, [writer.mark("inline")], writer));
  const spelling = spell(type, hint, writer, false);
  const marks = [...spelling.marks, ...spelling.notes].join(" ");
  if (spelling.doc === undefined && marks.length <= longest) return `${marks} ${spelling.text}`.trimStart();
  return hoist(hint, writer, (name) => `${declare(spelling, name, [writer.mark("inline")], writer, "typedef ")};`);
}

/** A type where an annotation would be taken for that of something else. */
export function bare(type: Type, hint: string, writer: Writer): string {
  return nested(type, hint, writer, 0);
}

/** The type of a field without the `null` that `@optional` implies. */
export function lessImplied(type: Type, required: boolean, writer: Writer): Type {
  return required || writer.absent ? type : omit(type, ["nullable"]);
}

/** Gives an anonymous type a definition right before its user. `@inline` keeps it anonymous in the contract. */
function hoist(hint: string, writer: Writer, define: (name: string) => string): string {
  const name = writer.names.make(hint, `${hint} value`, `${hint} inline`);
  writer.add(define(name));
  return name;
}

function baseOf(type: Type, hint: string, writer: Writer, mayHaveSizes: boolean): Base {
  const { kind, ref, items, minItems, maxItems } = type;
  if (isStruct(type, writer)) {
    const struct = omit(type, USE_FIELDS);
    return { text: nested(struct, hint, writer), kind, fields: Object.keys(omit(struct, ["kind"])) as (keyof Type)[] };
  }
  if (ref !== undefined) return { text: writer.referToType(ref), kind, fields: ["ref"] };
  if (kind === "object") return mapOf(type, hint, writer);
  if (kind !== "array" || !items) return primitiveOf(type);
  if (mayHaveSizes && isBound(maxItems) && minItems === maxItems) {
    const inner =
      hasOnly(items, ["items", "minItems", "maxItems"]) &&
      items.kind === "array" &&
      items.items &&
      items.minItems === items.maxItems &&
      (items.minItems === undefined || isBound(items.minItems));
    const item = inner
      ? baseOf(items, `${hint} item`, writer, true)
      : { text: bare(items, `${hint} item`, writer), sizes: "" };
    return {
      text: item.text,
      sizes: `[${maxItems}]${item.sizes ?? ""}`,
      kind,
      fields: ["items", "minItems", "maxItems"],
    };
  }
  return bounded("sequence", [nested(items, `${hint} item`, writer)], { kind, fields: ["items"] }, type, "maxItems");
}

function isBound(count: number | undefined): count is number {
  return count !== undefined && count > 0 && Number.isSafeInteger(count);
}

function bounded(
  name: string,
  list: string[],
  { kind, fields }: Implied,
  type: Type,
  limit: "maxItems" | "maxLength" | "maxProperties",
): Base {
  const all = isBound(type[limit]) ? [...list, String(type[limit])] : list;
  return {
    text: all.length > 0 ? `${name}<${all.join(", ")}>` : name,
    kind,
    fields: all === list ? fields : [...fields, limit],
  };
}

function mapOf(type: Type, hint: string, writer: Writer): Base {
  const { kind, additionalProperties: value, propertyNames: names } = type;
  if (!value || value.kind === "never") return { text: "object", kind, fields: [] };
  const key = names && keyOf(names, hint, writer);
  const fields = key ? (["additionalProperties", "propertyNames"] as const) : (["additionalProperties"] as const);
  return bounded(
    "map",
    [key ?? "string", nested(value, `${hint} value`, writer)],
    { kind, fields },
    type,
    "maxProperties",
  );
}

function keyOf(names: Type, hint: string, writer: Writer): string | undefined {
  if (names.primitive !== undefined && isDeepStrictEqual(names, keyTextType(names.primitive))) return names.primitive;
  const target = names.ref === undefined ? names : writer.table.get(names.ref);
  return target?.kind === "string" && !hasOnly(names, []) ? nested(names, `${hint} key`, writer) : undefined;
}

/** Whether `type` says all that `part` says. */
export function includes(type: Type, part: Type): boolean {
  return Object.entries(part).every(([key, value]) => type[key as keyof Type] === value);
}

export function impliedBy({ kind, ...rest }: Type): Implied {
  return { kind, fields: Object.keys(rest) as (keyof Type)[] };
}

/** The keyword that says most of the type. */
function primitiveOf(type: Type): Base {
  const [, digits = 0, scale = 0] = (/^fixed<(\d+), (\d+)>$/.exec(type.primitive ?? "") ?? []).map(Number);
  const fixed = digits > 0 && digits <= 31 && scale <= digits ? fixedType(digits, scale) : undefined;
  if (fixed && includes(type, fixed)) return { text: `fixed<${digits}, ${scale}>`, ...impliedBy(fixed) };
  for (const [name, primitive] of PRIMITIVES) {
    if (primitive.kind !== type.kind || !includes(type, primitive)) continue;
    return name.endsWith("string")
      ? bounded(name, [], impliedBy(primitive), type, "maxLength")
      : { text: name, ...impliedBy(primitive) };
  }
  return { text: type.kind, kind: type.kind, fields: [] };
}
