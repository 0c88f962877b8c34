import { integerRange } from "../hir/integers.js";
import type { Property, Type } from "../hir/model.js";
import { ANY, objectOf, type TypeTable } from "../hir/type-table.js";

const integer = (format: string): Type => ({ kind: "integer", format });
const character = (primitive: string): Type => ({ kind: "string", minLength: 1, maxLength: 1, primitive });
const SIZES = [8, 16, 32, 64];

/** The types that are keywords. Where two are the same type, the first is the one that is written. */
export const PRIMITIVES = new Map<string, Type>([
  ["octet", { ...integer("uint8"), primitive: "octet" }],
  ["char", character("char")],
  ["wchar", character("wchar")],
  ["wstring", { kind: "string", primitive: "wstring" }],
  ["long double", { kind: "number", format: "double", primitive: "long double" }],
  ["fixed", { kind: "number", primitive: "fixed" }],
  ...SIZES.flatMap((bits) => [`int${bits}`, `uint${bits}`].map((name): [string, Type] => [name, integer(name)])),
  ["float", { kind: "number", format: "float" }],
  ["double", { kind: "number", format: "double" }],
  ["boolean", { kind: "boolean" }],
  ["string", { kind: "string" }],
  ["any", { kind: "any" }],
  ["short", integer("int16")],
  ["long", integer("int32")],
  ["long long", integer("int64")],
  ["unsigned short", integer("uint16")],
  ["unsigned long", integer("uint32")],
  ["unsigned long long", integer("uint64")],
]);

/** The types that a name stands for unless the file declares it. */
export const ALIASES = new Map<string, Type>([
  ...(["integer", "number", "object", "array", "null", "never"] as const).map((kind): [string, Type] => [
    kind,
    { kind },
  ]),
  ...SIZES.flatMap((bits): [string, Type][] => [
    [`i${bits}`, integer(`int${bits}`)],
    [`u${bits}`, integer(`uint${bits}`)],
  ]),
  ["f32", { kind: "number", format: "float" }],
  ["f64", { kind: "number", format: "double" }],
  ["bool", { kind: "boolean" }],
]);

/** Words that a name must be escaped not to be. */
export const KEYWORDS = new Set([
  ...[...PRIMITIVES.keys()].flatMap((name) => name.split(" ")),
  ...["module", "interface", "struct", "enum", "union", "switch", "case", "default", "typedef", "const", "exception"],
  ...["raises", "getraises", "setraises", "bitmask", "bitset", "bitfield", "attribute", "readonly", "oneway", "void"],
  ...["in", "out", "inout", "sequence", "map", "native", "valuetype", "TRUE", "FALSE", "true", "false"],
]);

export function escapeName(name: string): string {
  return KEYWORDS.has(name) || name.startsWith("_") ? `_${name}` : name;
}

export function fixedType(digits: number, scale: number): Type {
  const bound = Number(`1e${digits - scale}`);
  const primitive = `fixed<${digits}, ${scale}>`;
  return {
    kind: "number",
    primitive,
    exclusiveMinimum: -bound,
    exclusiveMaximum: bound,
    multipleOf: Number(`1e-${scale}`),
  };
}

/** The unsigned type that holds so many bits. */
export function bitsType(bits: number): Type {
  return integer(`uint${SIZES.find((size) => size >= bits) ?? 64}`);
}

/** A bitset has no bits beyond its fields. */
export function bitsetType(bits: number): Type {
  return SIZES.includes(bits) || bits > 53 ? bitsType(bits) : { ...bitsType(bits), maximum: 2 ** bits - 1 };
}

/** One case of a union: its tags, then its `data`. */
export function unionBranch(tags: string[], rest: Property[]): Type {
  const type: Type = tags.length === 1 ? { kind: "string", const: tags[0] } : { kind: "string", enum: tags };
  return objectOf([{ name: "tag", required: true, type }, ...rest]);
}

/** Why `allOf: [base, members]` is not a struct that inherits, if it is not. */
export function inheritanceFault(
  { allOf: [base = ANY, own = ANY] = [] }: Type,
  table: TypeTable,
): "loop" | "not-object" | { repeated: string } | undefined {
  const parts = table.parts(base);
  if (parts.includes(own)) return "loop";
  if (!["object", "any"].includes(table.kindOf(base))) return "not-object";
  const inherited = new Set(parts.flatMap(({ properties = [] }) => properties.map(({ name }) => name)));
  const repeated = own.properties?.find(({ name }) => inherited.has(name))?.name;
  return repeated === undefined ? undefined : { repeated };
}

/** A pattern for the numbers from 1 to `most`. */
function upTo(most: bigint): string {
  const digits = [...String(most)];
  const below = digits.flatMap((digit, index) => {
    const [lowest, left] = [index === 0 ? 1 : 0, digits.length - index - 1];
    if (Number(digit) <= lowest) return [];
    return `${digits.slice(0, index).join("")}[${lowest}-${Number(digit) - 1}]${left > 0 ? `[0-9]{${left}}` : ""}`;
  });
  return [`[1-9][0-9]{0,${digits.length - 2}}`, ...below, most].join("|");
}

/** The texts that the keys of a map can be, where they stand for the values of another primitive. */
export function keyTextType(name: string): Type | undefined {
  const { kind, format } = PRIMITIVES.get(name) ?? ALIASES.get(name) ?? {};
  if (kind === "boolean") return { kind: "string", enum: ["true", "false"], primitive: name };
  if (kind === "number")
    return { kind: "string", pattern: "^-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?$", primitive: name };
  if (kind !== "integer") return undefined;
  const [least, most] = integerRange(format) ?? [];
  const others = most === undefined ? "-?[1-9][0-9]*" : `${upTo(most)}${least ? `|-(${upTo(-least)})` : ""}`;
  return { kind: "string", pattern: `^(0|${others})$`, primitive: name };
}

export function isOctets({ kind, items }: Type): boolean {
  return kind === "array" && items?.primitive === "octet";
}
