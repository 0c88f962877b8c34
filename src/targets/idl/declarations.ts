import { isDeepStrictEqual } from "node:util";
import type { Bits, Property, Type, TypeDeclaration } from "../../hir/model.js";
import { defaultIdentifiers, UniqueNames } from "../../hir/names.js";
import { hasOnly } from "../../hir/type-table.js";
import { RENAMINGS, type Renaming } from "../../vocabulary/idl-renamings.js";
import { bitsetType, bitsType, inheritanceFault, PRIMITIVES, unionBranch } from "../../vocabulary/idl-types.js";
import { type Implied, marksFor } from "./keywords.js";
import { block, identifier, joined, literal } from "./text.js";
import { declare, impliedBy, includes, lessImplied, nested, spell } from "./types.js";
import type { Writer } from "./writer.js";

/** A definition with a body, and how much of its type that says. */
interface Construct extends Implied {
  keyword: string;
  /** What follows the name. */
  tail?: string;
  marks?: string[];
  body: string;
}

type Form = (declaration: TypeDeclaration, name: string, writer: Writer) => Construct | undefined;

/** Defines a type under the identifier `name`, in the most telling form that it fits. */
export function defineType(
  declaration: TypeDeclaration,
  name: string,
  marks: readonly string[],
  writer: Writer,
): string {
  const { type } = declaration;
  const discriminant = (): string[] =>
    declaration.switch ? [writer.mark("switch", nested(declaration.switch, `${name} tag`, writer))] : [];
  for (const form of [asStruct, asEnum, asUnion, asBitmask, asBitset]) {
    const construct = form(declaration, name, writer);
    if (!construct) continue;
    const rest = marksFor(type, construct, name, writer);
    const all = [
      ...marks,
      ...(form === asUnion ? [] : discriminant()),
      ...(construct.marks ?? []),
      ...rest.marks,
      ...rest.notes,
    ];
    const head = `${construct.keyword} ${identifier(name)}${construct.tail ?? ""}`;
    return block([...writer.doc(type.description), ...all], head, construct.body);
  }
  const all = [...marks, ...discriminant()];
  return `${declare(spell(type, name, writer), name, all, writer, "typedef ")};`;
}

export function isStruct(type: Type, writer: Writer): boolean {
  return type.properties !== undefined || inherits(type, writer);
}

function inherits(type: Type, { table }: Writer): boolean {
  const [base, own, third] = type.allOf ?? [];
  const fits = base?.kind === "ref" && hasOnly(base, ["ref"]) && own?.kind === "object" && hasOnly(own, ["properties"]);
  return fits && !third && !type.properties && inheritanceFault(type, table) === undefined;
}

export function writeMember(
  property: Property,
  name: string,
  marks: readonly string[],
  hint: string,
  writer: Writer,
  keyword = "",
): string {
  const { required, type } = property;
  const spelling = spell(lessImplied(type, required, writer), `${hint} ${name}`, writer);
  return declare(spelling, name, required ? marks : [...marks, writer.mark("optional")], writer, keyword);
}

/** The identifiers of some wire names, and the annotations that lead back: one rule for all, or a name each. */
function nameAll(
  items: readonly Pick<Property, "name" | "identifier">[],
  defaults: string[],
  writer: Writer,
): { marks: string[]; each: [string, string[]][] } {
  const unique = new UniqueNames([], "_");
  const names = items.map((item, index) => unique.claim(item.identifier ?? defaults[index] ?? ""));
  const misses = (rename: Renaming): number =>
    items.filter(({ name }, index) => rename(names[index] ?? "") !== name).length;
  const isWorthIt = misses((name) => name) > 1;
  const [rule, rename = (name: string): string => name] =
    (isWorthIt && [...RENAMINGS].find(([, it]) => misses(it) === 0)) || [];
  return {
    marks: writer.valued("rename_all", rule),
    each: items.map(({ name: wire }, index) => {
      const name = names[index] ?? "";
      return [name, rename(name) === wire ? [] : writer.valued("rename", wire)];
    }),
  };
}

const asStruct: Form = ({ type, skipped = [] }, name, writer) => {
  const [base, own] = inherits(type, writer) ? (type.allOf ?? []) : [undefined, type];
  const sent = own?.properties ?? [];
  const isEmptyStruct =
    type.kind === "object" && !type.additionalProperties && (writer.hir.spellOut || skipped.length > 0);
  if (!base && sent.length === 0 && !isEmptyStruct) return undefined;
  const defaults = [sent, skipped].flatMap((list) => defaultIdentifiers(list.map((property) => property.name)));
  const members = [...sent, ...skipped];
  const { marks, each } = nameAll(members, defaults, writer);
  const body = each.map(([member, renamed], index) => {
    const all = index < sent.length ? renamed : [...renamed, writer.mark("skip")];
    return `${writeMember(members[index] as Property, member, all, name, writer)};`;
  });
  const shape: Implied = base ? { kind: "any", fields: ["allOf"] } : { kind: "object", fields: ["properties"] };
  return { ...shape, keyword: "struct", tail: base && ` : ${nested(base, name, writer)}`, marks, body: joined(body) };
};

/** The values of an enum with their identifiers, if the declaration can be one. */
function enumValues({ type, enumerators = {} }: TypeDeclaration): Pick<Property, "name" | "identifier">[] | undefined {
  const names = type.enum?.filter((value) => typeof value === "string");
  if (type.kind !== "string" || type.properties || !names || new Set(names).size !== type.enum?.length)
    return undefined;
  const defaults = defaultIdentifiers(names);
  return names.map((name, index) => ({ name, identifier: enumerators[name]?.identifier ?? defaults[index] }));
}

/** The values of the enum that `type` is a bare reference to; none for any other type. */
export function valuesOfNamedEnum(type: Type, { hir }: Writer): Pick<Property, "name" | "identifier">[] {
  const target = hasOnly(type, ["ref"]) ? hir.types.find(({ name }) => name === type.ref) : undefined;
  return (target && enumValues(target)) ?? [];
}

const asEnum: Form = (declaration, _, writer) => {
  const values = enumValues(declaration);
  if (!values) return undefined;
  const notes = new Map(Object.entries(declaration.enumerators ?? {}));
  const { marks, each } = nameAll(values, [], writer);
  const body = each.map(([name, renamed], index) => {
    const { description, annotations } = notes.get(values[index]?.name ?? "") ?? {};
    return joined([...writer.doc(description), ...renamed, ...writer.annotated({ annotations }), identifier(name)]);
  });
  return { keyword: "enum", marks, body: body.join(", "), kind: "string", fields: ["enum"] };
};

const asUnion: Form = ({ type: { oneOf = [] }, switch: discriminant }, name, writer) => {
  const cases = oneOf.flatMap((branch) => {
    const [tag, data] = branch.properties ?? [];
    const tags = (tag?.type.enum ?? [tag?.type.const]).map(String);
    const fits = data?.name === "data" && isDeepStrictEqual(branch, unionBranch(tags, [data]));
    return fits ? { tags, data, member: data.identifier ?? data.name } : [];
  });
  const isDistinct = (list: string[]): boolean => new Set(list).size === list.length;
  const fits =
    cases.length === oneOf.length &&
    isDistinct(cases.flatMap(({ tags }) => tags)) &&
    isDistinct(cases.map(({ member }) => member));
  if (!discriminant || cases.length === 0 || !fits) return undefined;
  const values = new Set(valuesOfNamedEnum(discriminant, writer).map((value) => value.identifier));
  const label = (tag: string): string => {
    if (tag === "default") return "default:";
    const isLiteral =
      /^(0|-?[1-9]\d*|TRUE|FALSE|true|false)$/.test(tag) && writer.table.kindOf(discriminant) !== "string";
    return `case ${values.has(tag) ? identifier(tag) : isLiteral ? tag : literal(tag)}:`;
  };
  const body = cases.map(
    ({ tags, data, member }) => `${tags.map(label).join(" ")} ${writeMember(data, member, [], name, writer)};`,
  );
  const tail = ` switch (${nested(discriminant, `${name} tag`, writer)})`;
  return { keyword: "union", tail, body: body.join(" "), kind: "any", fields: ["oneOf"] };
};

const endOf = (bits: Bits | undefined): number => (bits ? bits.position + bits.width : 0);

const asBitmask: Form = ({ type, bitmask }, _, writer) => {
  const bound = Number(/^uint(\d+)$/.exec(type.format ?? "")?.[1]);
  if (
    !bitmask?.every(({ name, position }) => name !== undefined && position < bound) ||
    !includes(type, bitsType(bound))
  )
    return undefined;
  const body = bitmask.map(({ name = "", position, description }, index) => {
    const moved = position === endOf(bitmask[index - 1]) ? undefined : position;
    return joined([...writer.doc(description), ...writer.valued("position", moved), identifier(name)]);
  });
  const marks = writer.valued("bit_bound", bound === 32 ? undefined : bound);
  return { keyword: "bitmask", marks, body: body.join(", "), ...impliedBy(bitsType(bound)) };
};

const asBitset: Form = ({ type, bitset }, _, writer) => {
  const whole = bitsetType(endOf(bitset?.at(-1)));
  if (!bitset?.every(({ position }, index) => position === endOf(bitset[index - 1])) || !includes(type, whole))
    return undefined;
  const body = bitset.map(({ name, width, as = "", description }) => {
    const field = `bitfield<${width}${PRIMITIVES.has(as) ? `, ${as}` : ""}>${name === undefined ? "" : ` ${identifier(name)}`};`;
    return joined([...writer.doc(description), field]);
  });
  return { keyword: "bitset", body: joined(body), ...impliedBy(whole) };
};
