import type { Json, Type } from "../../hir/model.js";
import type { Node } from "../../source/node.js";
import type { Context } from "./context.js";

/**
 * Older documents list values that their own `type` rules out, so that no value could pass.
 * Their tools read them as the author meant, and so does this. From 3.1 on a schema means what JSON Schema says.
 */
export function mendEnum(node: Node, type: Type, { dialect, reporter }: Context): void {
  const values = type.enum;
  if (!values || dialect === "3.1") return;
  const { kind, items = { kind: "any" } } = type;
  if (kind === "array" && values.length > 0 && values.every((value) => typeof value !== "object")) {
    const message = "an array cannot be one of these values; they are read as those of its items";
    reporter.warning("misfit-enum", message, node, { help: "move `enum` into `items`" });
    delete type.enum;
    type.items = { ...items, enum: items.enum ?? values.map((value) => asKind(value, items.kind)) };
    return;
  }
  type.enum = values.map((value) => asKind(value, kind));
  if (type.enum.every((value, index) => value === values[index])) return;
  const help = kind === "string" ? "put the values in quotes" : "remove the quotes";
  reporter.warning("misfit-enum", `not every value is of the type \`${kind}\`; they are read as such`, node, { help });
}

function asKind(value: Json, kind: Type["kind"]): Json {
  if (kind === "string") return typeof value === "number" || typeof value === "boolean" ? String(value) : value;
  if (typeof value !== "string") return value;
  if (kind === "boolean") return value === "true" || (value !== "false" && value);
  return (kind === "integer" || kind === "number") && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}
