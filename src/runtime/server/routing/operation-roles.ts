import { resolveLimits } from "../../core/limits.js";
import { definedEntries, type Fields, own } from "../../core/records.js";
import type { Settings } from "../options.js";
import { ANY_VARIANT, EXACT, OTHER_CASE, TRAILING_SLASH } from "./route-tree.js";

/** What a router does for one operation. */
export interface Role {
  /** The router's settings, with the operation's entry in `operations` applied. */
  settings: Settings;
  /** Whether the router answers the operation itself: with its method, or with a 501. */
  isHandled: boolean;
  /** How a request is checked on its way to the app's old route. */
  check: "report" | "validate" | undefined;
  /** Whether the router may refuse a request, so that security and CORS are its job. */
  isEnforced: boolean;
  /** The path variants that count as this operation, even where a route with a variable matches them too. */
  tolerance: number;
}

/** Whether an object has a function of this name, other than those that every object inherits. */
export function hasMethod(holder: Readonly<Fields>, name: string): boolean {
  return typeof holder[name] === "function" && holder[name] !== ({} as Fields)[name];
}

/** The path variants that reach a handler. */
export function toleranceOf({ strict, sensitive }: Pick<Settings, "strict" | "sensitive">): number {
  return (strict === false ? TRAILING_SLASH : EXACT) | (sensitive === false ? OTHER_CASE : EXACT);
}

export function roleOf(name: string, api: Fields, routerSettings: Settings): Role {
  const settings = settingsFor(name, routerSettings);
  const { partial, strict, sensitive } = settings;
  // Old routes are assumed to match as @koa/router does by default, unless the options say otherwise.
  const oldTolerance = toleranceOf({ strict: strict ?? false, sensitive: sensitive ?? false });
  const tolerance = toleranceOf(settings);
  if (typeof partial === "string" && !hasMethod(api, name)) {
    const check = partial === "skip" ? undefined : partial;
    return { settings, isHandled: false, check, isEnforced: check === "validate", tolerance: oldTolerance };
  }
  // The old route may still be there, and accepts path variants that the handler does not.
  if ((partial === "report" || partial === "validate") && tolerance !== ANY_VARIANT)
    return { settings, isHandled: true, check: "validate", isEnforced: true, tolerance: oldTolerance };
  return { settings, isHandled: true, check: undefined, isEnforced: true, tolerance };
}

function settingsFor(name: string, settings: Settings): Settings {
  const overrides = own(settings.operations ?? undefined, name);
  if (!overrides) return settings;
  const limits = resolveLimits(overrides.limits, settings.limits);
  return { ...settings, ...Object.fromEntries(definedEntries(overrides)), limits };
}
