import { fitsType } from "../../../hir/defaults.js";
import { integerRange } from "../../../hir/integers.js";
import { compact } from "../../../hir/json.js";
import type { AnnotationType, Constant } from "../../../hir/model.js";
import { isIdentifier } from "../../../hir/names.js";
import { isKind, qualifiedName } from "../names/scope.js";
import { Annotations } from "./annotations.js";
import type { EntryOf } from "./context.js";
import { refine } from "./keywords.js";
import { distinctMembers } from "./members.js";
import { readType } from "./type.js";
import { evaluate, toJson, type Value } from "./values.js";

/** A constant's value as other expressions see it. */
export function constantValue({
  definition: { type: node, value: expression },
  scope,
}: EntryOf<"const">): Value | undefined {
  const values = node.kind === "named" ? scope.find(node.name, isKind("enum", "bitmask"))?.inner : undefined;
  const value = evaluate(expression, values?.entries.has(expression.at.text) ? values : scope);
  if (typeof value !== "bigint") return value;
  const { kind, format } = scope.context.declarations.resolve(readType(node, scope), node.at);
  const [least, most] = integerRange(format) ?? [];
  // `~0` has all the bits of its type, and no more.
  if (least === 0n && most !== undefined && expression.kind === "unary" && expression.operator === "~")
    return value & most;
  return kind === "number" ? Number(value) : value;
}

export function readConstant(entry: EntryOf<"const">): Constant {
  const { definition, scope } = entry;
  const { declarations, reporter } = scope.context;
  const annotations = new Annotations(definition, scope);
  const description = annotations.doc();
  const type = refine(readType(definition.type, scope), annotations, scope, "a constant");
  const exact = declarations.valueOf(entry, definition.name);
  const value = toJson(exact ?? null);
  const [least, most] = integerRange(declarations.table.field(type, "format")) ?? [];
  const isOutside = typeof exact === "bigint" && (exact < (least ?? exact) || exact > (most ?? exact));
  if (exact !== undefined && (isOutside || !fitsType(value, type, declarations.table))) {
    reporter.error("bad-value", `the value does not fit the type of \`${definition.name.text}\``, definition.value.at, {
      help: "change the value or the type",
    });
  }
  const name = qualifiedName(entry);
  if (!name.split(".").every(isIdentifier))
    reporter.error("bad-name", "the name of a constant starts with a letter", definition.name, { help: "rename it" });
  const constant = compact({
    name,
    scope: scope.name || undefined,
    type,
    value: typeof exact === "bigint" && !Number.isSafeInteger(value) ? String(exact) : value,
    description,
  });
  return scope.context.places.note(constant, definition.name);
}

export function readAnnotationType({ definition, scope, inner = scope }: EntryOf<"annotation">): AnnotationType {
  new Annotations(definition, scope).finish("an annotation");
  const members = distinctMembers(definition.members, "member", scope.context).map((member) => {
    const value = member.default && evaluate(member.default, inner, true);
    const type = refine(readType(member.type, inner), new Annotations(member, inner), inner, "a member");
    return compact({ name: member.name.text, type, default: value === undefined ? undefined : toJson(value) });
  });
  return { name: definition.name.text, members };
}
