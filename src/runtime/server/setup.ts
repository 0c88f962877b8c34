import { checkProjecting } from "../core/projection/undeclared.js";
import { type Fields, own } from "../core/records.js";
import { checkStrictness } from "../core/values/strictness.js";
import { checkOrigins } from "./cors.js";
import type { Dispatcher } from "./dispatcher.js";
import { ERROR_FORMATS } from "./error-formats.js";
import { misspeltMethods, withStray } from "./misspellings.js";
import type { Settings } from "./options.js";

const OPTIONS = [
  ...["prefix", "security", "middleware", "limits", "onError", "validateResponses", "validateFormats"],
  ...["partial", "cookie", "heartbeat", "websocketOrigins", "lenient", "formats", "undeclaredProperties"],
  ...["cors", "errorFormat"],
];

/** Refuses to start a router that would fail, or be open, on its first request. All faults are named at once. */
export function checkSetup({ tree, names, contract }: Dispatcher, api: Fields, settings: Settings): void {
  checkStrictness(settings);
  checkProjecting(settings);
  checkOrigins(settings);
  if (!own(ERROR_FORMATS, settings.errorFormat ?? "code-msg"))
    throw new TypeError('errorFormat must be "code-msg" or "problem"');
  const routes = tree.routes.filter(({ name }) => names.has(name));
  const lacks = (holder: Readonly<Fields>, key: string): boolean =>
    typeof holder[key] !== "function" || holder[key] === ({} as Fields)[key];
  const schemes = new Set(routes.flatMap(({ operation }) => (operation.security ?? []).flatMap(Object.keys)));
  const missing = [...names].filter((name) => lacks(api, name));
  const misspelt = misspeltMethods(api, missing, Object.keys(contract.operations));
  const strays = Object.keys(settings.security).filter((key) => !own(contract.securitySchemes, key));
  const { middleware } = settings;
  const keyed = typeof middleware === "object" && !Array.isArray(middleware) ? Object.keys(middleware) : [];
  const clashes = routes.flatMap((route) => {
    const first = route.twins.find(({ name }) => names.has(name));
    const isClash = first && first.name !== route.name && !(route.operation.shared && first.operation.shared);
    return isClash ? [`${route.operation.method} ${route.path} (${first.name} and ${route.name})`] : [];
  });
  const faults: [list: string[], problem: string][] = [
    [settings.partial === true ? [] : missing, "methods are missing (pass `partial: true` to answer 501 for them)"],
    [misspelt.sure, "methods are misspelt"],
    [
      [...schemes].filter((scheme) => lacks(settings.security, scheme)).map((scheme) => withStray(scheme, strays)),
      "`security` has no verifier for",
    ],
    [
      keyed.filter((key) => key !== "*" && !tree.routes.some(({ name }) => name === key)),
      "`middleware` names no operation with",
    ],
    [Object.keys(settings).filter((key) => !OPTIONS.includes(key)), "options are unknown"],
    [clashes, "two operations have one route (use each group's own router, under its own prefix)"],
  ];
  const lines = faults.filter(([list]) => list.length > 0).map(([list, problem]) => `${problem}: ${list.join(", ")}`);
  if (lines.length > 0) throw new TypeError(`the router cannot start: ${lines.join("; ")}`);
  if (misspelt.doubtful.length > 0) process.emitWarning(`methods may be misspelt: ${misspelt.doubtful.join(", ")}`);
}
