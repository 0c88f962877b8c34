import { compact } from "../../../hir/json.js";
import type { Type } from "../../../hir/model.js";
import { ANY, hasOnly } from "../../../hir/type-table.js";
import { ALIASES, fixedType, keyTextType, PRIMITIVES } from "../../../vocabulary/idl-types.js";
import { isType } from "../names/scope.js";
import type { Expression, TypeNode } from "../syntax/tree.js";
import { Annotations } from "./annotations.js";
import type { Scope } from "./context.js";
import { refine } from "./keywords.js";
import { evaluateCount } from "./values.js";

export function readType(node: TypeNode, scope: Scope): Type {
  const type = scope.context.declarations.counted(node.at, () => readBare(node, scope));
  const isBare = node.annotations.length === 0 && node.doc === undefined;
  // A primitive is one object for all its uses, and each use has a place of its own.
  const own = isBare ? { ...type } : refine(type, new Annotations(node, scope), scope, "a type");
  return scope.context.places.note(own, node.at);
}

/** The type that an annotation's argument names. */
export function typeOfArgument(argument: Expression | undefined, scope: Scope): Type | undefined {
  if (argument?.kind === "type") return readType(argument.type, scope);
  if (argument?.kind === "name")
    return readType({ kind: "named", name: argument.name, at: argument.at, annotations: [] }, scope);
  if (argument)
    scope.context.reporter.error("bad-argument", "expected a type, found a value", argument.at, {
      help: "name a type here",
    });
  return undefined;
}

function readBare(node: TypeNode, scope: Scope): Type {
  const count = (bound: Expression | undefined): number | undefined => bound && evaluateCount(bound, scope);
  switch (node.kind) {
    case "primitive":
      return readPrimitive(node, scope);
    case "sequence":
      return compact({ kind: "array", items: readType(node.item, scope), maxItems: count(node.bound) });
    case "array": {
      const size = count(node.size);
      return compact({ kind: "array", items: readType(node.item, scope), minItems: size, maxItems: size });
    }
    case "map":
      return compact({
        kind: "object",
        additionalProperties: readType(node.value, scope),
        propertyNames: readKey(node.key, scope),
        maxProperties: count(node.bound),
      });
    case "named": {
      const entry = scope.find(node.name, isType);
      if (entry) return scope.context.declarations.use(entry, node.at);
      const habit = node.at.text === "int" ? "write `int32` or `int64`" : undefined;
      return ALIASES.get(node.at.text) ?? scope.reportUnknown(node.name, "type", [...PRIMITIVES.keys()], habit) ?? ANY;
    }
  }
}

function readPrimitive({ name, bounds, at }: TypeNode & { kind: "primitive" }, scope: Scope): Type {
  const fail = (message: string, help: string): Type =>
    scope.context.reporter.error("bad-type", message, at, { help }) ?? ANY;
  const type = PRIMITIVES.get(name);
  const [first, second] = bounds;
  if (!type) return fail("`void` is only for a method that returns nothing", "name a type here");
  if (!first) return type;
  if (name !== "fixed")
    return second
      ? fail("a string has one bound", `write ${name}<N>`)
      : compact({ ...type, maxLength: evaluateCount(first, scope) });
  if (!second || bounds.length > 2) return fail("`fixed` takes its digits and its scale", "write fixed<5, 2>");
  const digits = evaluateCount(first, scope, 1, 31) ?? 31;
  return fixedType(digits, evaluateCount(second, scope, 0, digits) ?? 0);
}

/** On the wire a key is text, so a key of another type becomes a pattern for that text. */
function readKey(node: TypeNode, scope: Scope): Type | undefined {
  const type = readType(node, scope);
  if ((type.kind === "string" || type.kind === "any") && hasOnly(type, [])) return undefined;
  const { declarations, reporter } = scope.context;
  const { kind, format, primitive } = declarations.resolve(type, node.at);
  if (kind === "string" || kind === "any") return type;
  const name =
    primitive === "octet" ? primitive : [format, kind].find((word = "") => PRIMITIVES.has(word) || ALIASES.has(word));
  const key = keyTextType(name ?? "");
  if (!key)
    reporter.error("bad-type", "this type cannot be the key of a map", node.at, {
      help: "use a string, an enum, a number or a boolean",
    });
  return key;
}
