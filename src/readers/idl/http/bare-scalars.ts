import { omit } from "../../../hir/json.js";
import type { Content, Type } from "../../../hir/model.js";
import { type DefinitionOf, isVoid } from "../syntax/tree.js";
import type { Context } from "../types/context.js";
import { isBodyInput } from "./binding.js";
import { outputField, type Part } from "./messages.js";
import type { Policies } from "./policies.js";

// In the xidlc dialect, a body that is one built-in scalar is that value as text, unless a media type is named.

/** The parameters that are a whole body in this way. */
export interface BareParts {
  input?: Part;
  output?: Part;
}

/** The text form of a body, if the dialect gives it one. */
export function bareContent(type: Type | undefined, { isXidlc, declarations }: Context): Content[] | undefined {
  if (!isXidlc || !type || type.enum || !["boolean", "integer", "number", "string"].includes(type.kind))
    return undefined;
  if (declarations.table.isBinary(type)) return undefined;
  return [{ mediaType: "text/plain", codec: "text", type: omit(type, ["nullable"]) as Type }];
}

export function findBareParts(
  { returns }: DefinitionOf<"operation">,
  parts: readonly Part[],
  { consumes, produces }: Policies,
  context: Context,
): BareParts {
  const [input, ...inputs] = parts.filter(isBodyInput);
  const [output, ...outputs] = parts.filter((part) => part.direction !== "in" && outputField(part, context));
  const isBareInput =
    input &&
    inputs.length === 0 &&
    !consumes &&
    !input.consumes &&
    bareContent((input.whole ?? input.field)?.type, context);
  const field =
    output && outputs.length === 0 && isVoid(returns) && !produces ? outputField(output, context) : undefined;
  return {
    input: isBareInput ? input : undefined,
    // Text has no way to say that a result is missing.
    output: field?.required && !field.type.nullable && bareContent(field.type, context) ? output : undefined,
  };
}
