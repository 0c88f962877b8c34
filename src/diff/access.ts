import { isDeepStrictEqual } from "node:util";
import { isObject } from "../hir/json.js";
import type { Cors, Hir, Json, Operation, Requirement, SecurityScheme } from "../hir/model.js";
import { admitsAnyone } from "../hir/operations.js";
import { X } from "../vocabulary/openapi.js";
import { changed, combine, type Finding } from "./finding.js";
import { either, inNodes, type Side, type Spot } from "./spots.js";

// Who may call an operation.

export interface Secured {
  operation: Operation;
  hir: Hir;
}

interface Demand {
  /** The same for schemes that take the same credential, whatever they are called. */
  credential: string;
  scopes: readonly string[];
}

const SECURITY_IDS = {
  narrower: "security-tightened",
  wider: "security-weakened",
  other: "security-replaced",
} as const;

/** The fields of a scheme that decide its credential, and their names in OpenAPI. */
const SCHEME_KEYWORDS = [
  ["kind", "type"],
  ["in", "in"],
  ["parameter", "name"],
  ["scheme", "scheme"],
] as const;

/** Each set of credentials that was enough must still be. */
export function compareSecurity(old: Secured, next: Secured): Finding[] {
  const [before, after] = [alternativesOf(old), alternativesOf(next)];
  const meets = (held: Demand[], wanted: Demand[]): boolean =>
    wanted.every(({ credential, scopes }) =>
      held.some((it) => it.credential === credential && scopes.every((scope) => it.scopes.includes(scope))),
    );
  const covers = (one: Demand[][], other: Demand[][]): boolean =>
    other.every((held) => one.some((wanted) => meets(held, wanted)));
  const effect = combine([covers(after, before) ? "neutral" : "narrower", covers(before, after) ? "neutral" : "wider"]);
  const findings: Finding[] = [];
  if (effect !== "neutral") {
    const message = `it changed from ${describe(old)} to ${describe(next)}`;
    const id = SECURITY_IDS[effect];
    findings.push({ id, effect, message, spots: spotsOfSecurity(old, next), risky: effect === "wider" });
  }
  for (const name of new Set(old.operation.security.flat().map(({ scheme }) => scheme))) {
    if (!next.operation.security.flat().some(({ scheme }) => scheme === name)) continue;
    const [had, has] = [urlsOf(schemeOf(name, old)), urlsOf(schemeOf(name, next))];
    for (const key of new Set([...had.keys(), ...has.keys()])) {
      const keys = key.includes(" ") ? ["flows", ...key.split(" ")] : [key];
      const where = (side: Side): Spot[] => spotsInScheme(side, schemeOf(name, either(side, old, next)), keys);
      const url = { id: "security-url-changed", what: `${name}: ${key}`, where } as const;
      findings.push(...changed(url, had.get(key), has.get(key), had.has(key) ? "other" : "neutral"));
    }
  }
  return findings;
}

/** Whether anyone may call an operation, though its contract asks for credentials by default. */
export function isOpenByException(side: Secured): boolean {
  return !side.operation.trigger && admitsAnyone(side.operation.security) && !admitsAnyone(side.hir.security);
}

/** In the schemes if the same ones are asked for; else in the list that holds now, or in the one that was dropped. */
function spotsOfSecurity(old: Secured, next: Secured): Spot[] {
  const lists = (side: Side, { operation, hir }: Secured): Spot[] =>
    [operation, ...(operation.security === hir.security ? [hir] : [])].map((node) => ({
      side,
      node,
      keys: ["security"],
    }));
  const isSameList = isDeepStrictEqual(old.operation.security, next.operation.security);
  const schemes = (isSameList ? next.operation.security.flat() : []).flatMap(({ scheme }) => {
    const [had, has] = [schemeOf(scheme, old), schemeOf(scheme, next)];
    const differing = SCHEME_KEYWORDS.filter(([field]) => had?.[field] !== has?.[field]);
    return differing.flatMap(([, keyword]) => spotsInScheme("new", has, [keyword]));
  });
  return [...schemes, ...lists("new", next), ...lists("old", old)];
}

function spotsInScheme(side: Side, node: SecurityScheme | undefined, keys: string[]): Spot[] {
  // Swagger 2.0 has one flow, whose URLs are the scheme's own.
  return node ? [keys, keys.slice(-1)].map((way) => ({ side, node, keys: way })) : [];
}

function schemeOf(name: string, { hir }: Secured): SecurityScheme | undefined {
  return hir.securitySchemes.find((scheme) => scheme.name === name);
}

function credentialOf(name: string, side: Secured): string {
  const { kind, in: location, parameter = "", scheme = "" } = schemeOf(name, side) ?? {};
  if (kind === "apiKey") return `key in ${location} ${location === "header" ? parameter.toLowerCase() : parameter}`;
  return kind === "http" ? scheme.toLowerCase() : (kind ?? name);
}

function requirementsOf({ operation }: Secured): Requirement[] {
  return operation.security.length === 0 ? [[]] : operation.security;
}

function alternativesOf(side: Secured): Demand[][] {
  return requirementsOf(side).map((uses) =>
    uses.map(({ scheme, scopes }) => ({ credential: credentialOf(scheme, side), scopes })),
  );
}

function describe(side: Secured): string {
  const text = ({ credential, scopes }: Demand): string =>
    credential + (scopes.length > 0 ? ` [${scopes.join(", ")}]` : "");
  return alternativesOf(side)
    .map((demands) => demands.map(text).join(" and ") || "none")
    .join(" or ");
}

/** Where clients get their tokens. */
function urlsOf(scheme: SecurityScheme | undefined): Map<string, Json> {
  const { flows, ...own } = scheme?.extras ?? {};
  const holders = Object.entries({ "": own, ...(isObject(flows) ? flows : {}) });
  return new Map(
    holders.flatMap(([flow, holder]) =>
      Object.entries(isObject(holder) ? holder : {})
        .filter(([key]) => /^\w+Url$/.test(key))
        .map(([key, url]): [string, Json] => [`${flow} ${key}`.trim(), url]),
    ),
  );
}

export function compareCors(old: Operation, next: Operation): Finding[] {
  const originsOf = (cors: Cors | undefined): string[] => (cors ? (cors.origins ?? ["*"]) : []);
  const lacks = (one: string[], other: string[]): boolean =>
    !one.includes("*") && other.some((it) => !one.includes(it));
  const [before, after] = [originsOf(old.cors), originsOf(next.cors)];
  const effect = combine([lacks(after, before) ? "narrower" : "neutral", lacks(before, after) ? "wider" : "neutral"]);
  if (effect === "neutral") return [];
  const origins = { id: "origins-changed", what: "the allowed origins", where: inNodes(old, next, X.cors) } as const;
  return changed(origins, before, after, effect).map((finding) => ({ ...finding, risky: effect === "wider" }));
}
