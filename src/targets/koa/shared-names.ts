import type { Parameter, Response } from "../../hir/model.js";
import { pascalCase } from "../../hir/names.js";
import { withSuffix } from "../typescript/symbols.js";

// What shared parts are called after, before the case is chosen for a type or a constant. None of them is exported.

/** `PageSizeParameter`, or `XRateLimitHeader`. */
export function parameterStem({ component, name, in: location }: Parameter): string {
  const suffix = location === "header" ? "Header" : location === "cookie" ? "Cookie" : "Parameter";
  return withSuffix(pascalCase(component ?? name), suffix);
}

/** `NotFoundResponse` for a component or an exception, and `Status404Response` for any other. */
export function responseStem({ component, status }: Response): string {
  return withSuffix(pascalCase(component ?? (status === "default" ? status : `Status${status}`)), "Response");
}

/** `PetBody` for a component. Any other is named after `method`, the first that takes it. */
export function bodyStem(component: string | undefined, method: string): string {
  return withSuffix(pascalCase(component ?? method), "Body");
}
