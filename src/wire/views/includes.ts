import { omit } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";

/** The declarations that a type includes directly, by reference or through `allOf`. */
export function includesOf({ ref, allOf = [] }: Type): string[] {
  return [...(ref === undefined ? [] : [ref]), ...allOf.flatMap(includesOf)];
}

/** `type` with a changed copy of its declaration in place of its reference. */
export function withCopy(type: Type, copy: Type): Type {
  return { ...omit(type, ["ref"]), kind: "any", allOf: [copy, ...(type.allOf ?? [])] };
}
