import { ENUM_NOTE_LISTS } from "../../hir/enum-notes.js";
import { mapValues } from "../../hir/json.js";
import { takesNullInline } from "../../hir/json-schema.js";
import type { Type } from "../../hir/model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, orNull, setKinds, settleNever } from "../../hir/type-table.js";
import type { Node } from "../../source/node.js";
import { type Context, readFlag } from "./context.js";

/** Brings the ways to admit `null` to one: `nullable`, a listed type, and `anyOf` with a null branch. */
export function readNullability(node: Node, type: Type, context: Context): Type {
  let nullable = readFlag(flagOf(node, context), context) === true;
  if (type.oneOf) readNullBranches(node.get("oneOf"), type.oneOf, context);
  if (type.anyOf) readNullBranches(node.get("anyOf"), type.anyOf, context);
  if (type.allOf && hasNullPart(node.get("allOf"), type, context)) nullable = true;
  if (type.kinds?.includes("null") && takesNullInline(type)) {
    nullable ||= type.enum?.includes(null) ?? true;
    setKinds(
      type,
      type.kinds.filter((kind) => kind !== "null"),
    );
  }
  const [first, second, third] = type.anyOf ?? [];
  const isNull = (branch: Type): boolean => branch.kind === "null" && hasOnly(branch, []);
  let result = type;
  if (
    first &&
    second &&
    !third &&
    type.kind === "any" &&
    hasOnly(type, [...DESCRIPTIVE_FIELDS, "anyOf", "primitive"])
  ) {
    const other = isNull(second) ? first : isNull(first) ? second : undefined;
    const { anyOf: _, kind: __, ...outer } = type;
    if (other && !Object.keys(outer).some((key) => key in other)) {
      result = { ...other, ...outer };
      nullable = true;
    }
  }
  return nullable ? orNull(withNullNotesLast(result)) : settleNever(result);
}

/** A nullable `enum` loses its `null`, and is written with it last. Its entry in a list of names has to move with it. */
function withNullNotesLast(type: Type): Type {
  const { enum: values = [], extras } = type;
  const index = values.indexOf(null);
  if (index < 0 || !extras) return type;
  const moved = mapValues(extras, (list, key) =>
    ENUM_NOTE_LISTS.has(key) && Array.isArray(list) && list.length === values.length
      ? [...list.toSpliced(index, 1), list[index] ?? null]
      : list,
  );
  return { ...type, extras: moved };
}

function flagOf(schema: Node, { dialect }: Context): Node {
  return schema.get(dialect === "2.0" && schema.get("x-nullable").exists ? "x-nullable" : "nullable");
}

/** OpenAPI 3.0 has no null type, so producers write `{ nullable: true }`. By the letter, that is any value. */
function isBareNullable(member: Type, node: Node | undefined, context: Context): boolean {
  return member.kind === "any" && hasOnly(member, DESCRIPTIVE_FIELDS) && !!node && flagOf(node, context).value === true;
}

/** As any value, such a branch would switch an `anyOf` off, and keep a `oneOf` from admitting its other branches. */
function readNullBranches(list: Node, branches: readonly Type[], context: Context): void {
  if (branches.length < 2 || !branches.some(({ kind }) => kind === "any")) return;
  const nodes = list.items();
  for (const [index, branch] of branches.entries())
    if (isBareNullable(branch, nodes[index], context)) branch.kind = "null";
}

/** Whether an `allOf` is a reference and a part that admits `null`, which it can only mean of the whole. */
function hasNullPart(list: Node, { kind, kinds, allOf = [] }: Type, context: Context): boolean {
  const index = allOf.findIndex(({ ref }) => ref === undefined);
  const part = allOf[index];
  if (kind !== "any" || kinds || allOf.length !== 2 || !part || allOf[1 - index]?.ref === undefined) return false;
  return part.nullable === true || isBareNullable(part, list.items()[index], context);
}
