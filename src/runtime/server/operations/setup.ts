import { type Fields, own } from "../../core/records.js";
import type { Settings } from "../options.js";
import type { Dispatcher } from "../routing/dispatcher.js";
import { hasMethod } from "../routing/operation-roles.js";
import { misspeltMethods, withSuggestion } from "./misspellings.js";

/** Refuses to start a router that would fail, or be open, on its first request. All problems are named at once. */
export function checkSetup(
  { tree, roles, contract, details }: Dispatcher,
  api: Fields,
  settings: Settings,
  unknownOptions: string[],
): void {
  const enforced = tree.routes.filter(({ name }) => roles.get(name)?.isEnforced);
  const schemes = new Set(enforced.flatMap(({ operation }) => (operation.security ?? []).flatMap(Object.keys)));
  const missing = [...roles.keys()].filter((name) => !hasMethod(api, name));
  const misspelt = misspeltMethods(api, missing, contract.operations);
  const unused = Object.keys(settings.security).filter((key) => !own(contract.securitySchemes, key));
  const { middleware, operations } = settings;
  const keyed = typeof middleware === "object" && !Array.isArray(middleware) ? Object.keys(middleware) : [];
  const isUnknown = (name: string): boolean => !own(contract.operations, name);
  const clashes = tree.routes.flatMap((route) => {
    const first = roles.has(route.name) && route.overlappingRoutes.find(({ name }) => roles.has(name));
    const isClash = first && first.name !== route.name && !(route.operation.shared && first.operation.shared);
    return isClash ? [`${route.operation.method} ${route.path} (${first.name} and ${route.name})`] : [];
  });
  const problems: [list: string[], problem: string][] = [
    [
      missing.filter((name) => !roles.get(name)?.settings.partial),
      'methods are missing (pass `partial: true` to answer 501 for them, or `partial: "skip"` to leave them to other routes)',
    ],
    [
      [...schemes]
        .filter((scheme) => !hasMethod(settings.security, scheme))
        .map((name) => withSuggestion(name, unused)),
      "`security` has no verifier for",
    ],
    [keyed.filter((key) => key !== "*" && isUnknown(key)), "`middleware` names no operation with"],
    [Object.keys(operations ?? {}).filter(isUnknown), "`operations` names no operation with"],
    [unknownOptions, "options are unknown"],
    [
      settings.bodyDefaults && !details ? ["bodyDefaults"] : [],
      "the generated code is older than this option (run `xidl-trait gen` again)",
    ],
    [clashes, "two operations have one route (use each group's own router, under its own prefix)"],
  ];
  const lines = problems.filter(([list]) => list.length > 0).map(([list, text]) => `${text}: ${list.join(", ")}`);
  // A similar name may be deliberate, so it never stops a router by itself.
  const hints = misspelt.length > 0 ? [`methods may be misspelt: ${misspelt.join(", ")}`] : [];
  if (lines.length > 0) throw new TypeError(`the router cannot start: ${[...lines, ...hints].join("; ")}`);
  for (const hint of hints) process.emitWarning(hint);
}
