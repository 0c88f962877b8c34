import { compact, nonEmpty } from "../../../hir/json.js";
import type { Bits, Enumerator, Type, TypeDeclaration } from "../../../hir/model.js";
import { defaultIdentifiers, isIdentifier } from "../../../hir/names.js";
import { objectOf } from "../../../hir/type-table.js";
import { bitsetType, bitsType, unionBranch } from "../../../vocabulary/idl-types.js";
import { Claims } from "../names/claims.js";
import { isKind } from "../names/scope.js";
import type { DefinitionOf, Expression, Named } from "../syntax/tree.js";
import { Annotations } from "./annotations.js";
import type { Entry, EntryOf, Scope } from "./context.js";
import { distinctMembers, type Field, readField, readRenaming, toProperties } from "./members.js";
import { readType } from "./type.js";
import { evaluate, evaluateCount } from "./values.js";

/** What a definition's syntax says, before its annotations refine the type. */
export type Constructed = Omit<TypeDeclaration, "name" | "scope">;

export function readStruct(
  { members, base }: DefinitionOf<"struct" | "exception">,
  annotations: Annotations,
  scope: Scope,
): Constructed {
  const { context } = scope;
  const rename = readRenaming(annotations);
  const [sent, skipped]: [Field[], Field[]] = [[], []];
  for (const member of distinctMembers(members, "member", context)) {
    const own = new Annotations(member, scope);
    (own.flag("skip") ? skipped : sent).push(
      readField(member, own.text("rename", "name") ?? rename(member.name.text), own, scope),
    );
  }
  const object = objectOf(toProperties(sent, context));
  const parent = base && readType({ kind: "named", name: base, at: base.at, annotations: [] }, scope);
  const type: Type = parent ? { kind: "any", allOf: [parent, object] } : object;
  if (base) context.declarations.checkBaseLater(type, base.at, sent);
  return { type, skipped: nonEmpty(toProperties(skipped, context)) };
}

export function wireNameOf(value: Named, { definition, scope }: Entry): string {
  return (
    new Annotations(value, scope).text("rename", "name") ??
    readRenaming(new Annotations(definition, scope))(value.name.text)
  );
}

export function readEnum(entry: EntryOf<"enum" | "bitmask">, annotations: Annotations): Constructed {
  const { definition, scope, inner } = entry;
  annotations.takeAll("rename_all", "bit_bound");
  const claims = new Claims("wire name", scope.context);
  const values = definition.values
    .filter(({ name }) => inner?.entries.get(name.text)?.definition.name === name)
    .map((value) => ({ value, wire: wireNameOf(value, entry), own: new Annotations(value, scope) }))
    .filter(({ value, wire, own }) => !own.flag("skip") && claims.claim(wire, value.name));
  const defaults = defaultIdentifiers(values.map(({ wire }) => wire));
  const notes = values.flatMap(({ value: { name }, wire, own }, index): [string, Enumerator][] => {
    own.takeAll("rename", "name");
    const identifier = isIdentifier(name.text) && name.text !== defaults[index] ? name.text : undefined;
    const note = compact({ identifier, description: own.doc(), annotations: own.rest("an enumerator") });
    return nonEmpty(note) ? [[wire, note]] : [];
  });
  const wires = values.map(({ wire }) => wire);
  const list = { value: wires, keyword: (index: string) => values[Number(index)]?.value.name };
  const site = { keyword: (name: string) => (name === "enum" ? list : undefined) };
  return {
    type: scope.context.places.note<Type>({ kind: "string", enum: wires }, site),
    enumerators: nonEmpty(Object.fromEntries(notes)),
  };
}

export function readUnion(definition: DefinitionOf<"union">, scope: Scope): Constructed {
  const { context } = scope;
  const discriminant = readType(definition.switch, scope);
  const values =
    definition.switch.kind === "named" ? scope.find(definition.switch.name, isKind("enum"))?.inner : undefined;
  const claims = new Claims("case", context);
  distinctMembers(
    definition.cases.map(({ member }) => member),
    "member",
    context,
  );
  const branches = definition.cases.map(({ labels, member }) => {
    const tags = labels
      .map((label) => (label ? tagOf(label, values, scope) : "default"))
      .filter((tag, index) => claims.claim(tag, labels[index]?.at ?? member.name));
    const [data] = toProperties([readField(member, "data", new Annotations(member, scope), scope)], context);
    return context.places.note(unionBranch(tags, data ? [data] : []), member.name);
  });
  return branches.length > 0
    ? { type: { kind: "any", oneOf: branches }, switch: discriminant }
    : { type: { kind: "never" } };
}

/** The last part of a name, or the text of a value. `values` is the scope of the enum that is switched on. */
function tagOf(label: Expression, values: Scope | undefined, scope: Scope): string {
  if (label.kind === "literal" && typeof label.value === "boolean") return label.at.text;
  const value = evaluate(label, (label.kind === "name" && values?.entries.has(label.at.text) && values) || scope);
  if (label.kind !== "name") return String(value);
  const owner = values?.entries.has(label.at.text)
    ? values
    : scope.find(label.name, ({ definition }) => definition.kind === "enumerator")?.scope;
  if (values && owner && owner !== values) {
    scope.context.reporter.error("bad-value", `\`${label.at.text}\` is not a value of \`${values.name}\``, label.at, {
      help: "name a value of the enum that the union switches on",
    });
  }
  return label.name.parts.at(-1) ?? "";
}

export function readBitmask(
  { values }: DefinitionOf<"enum" | "bitmask">,
  annotations: Annotations,
  scope: Scope,
): Constructed {
  const count = (expression: Expression | undefined, least: number, most: number): number | undefined =>
    expression && evaluateCount(expression, scope, least, most);
  const bound = count(annotations.take("bit_bound")?.need(), 1, 64) ?? 32;
  const claims = new Claims("position", scope.context);
  let next = 0;
  const bitmask = values.map((value): Bits => {
    const own = new Annotations(value, scope);
    const position = count(own.take("position")?.need(), 0, bound - 1) ?? next;
    if (position >= bound)
      scope.context.reporter.error("bad-value", `the flag does not fit into ${bound} bits`, value.name, {
        help: "raise the @bit_bound, up to 64",
      });
    claims.claim(String(position), value.name);
    next = position + 1;
    const description = own.doc();
    own.finish("a flag");
    return compact({ name: value.name.text, position, width: 1, description });
  });
  return { type: bitsType(bound), bitmask };
}

export function readBitset({ base, fields, name }: DefinitionOf<"bitset">, scope: Scope): Constructed {
  const { context } = scope;
  const parent = base && (scope.find(base, isKind("bitset")) ?? scope.reportUnknown(base, "bitset"));
  const bitset = [...((base && parent && context.declarations.read(parent, base.at).bitset) || [])];
  const end = (): number => (bitset.at(-1)?.position ?? 0) + (bitset.at(-1)?.width ?? 0);
  distinctMembers(
    fields.flatMap((field) => (field.name ? { name: field.name } : [])),
    "field",
    context,
  );
  for (const field of fields) {
    const own = new Annotations(field, scope);
    const type = field.as && readType(field.as, scope);
    const as =
      type &&
      (type.primitive === "octet" ? "octet" : (type.format ?? (type.kind === "boolean" ? "boolean" : undefined)));
    bitset.push(
      compact({
        name: field.name?.text,
        position: end(),
        width: evaluateCount(field.width, scope, 1, 64) ?? 1,
        as,
        description: own.doc(),
      }),
    );
    own.finish("a bitfield");
  }
  if (end() > 64)
    context.reporter.error("bad-value", `the bitset has ${end()} bits; 64 is the most`, name, { help: "split it" });
  return { type: bitsetType(end()), bitset };
}
