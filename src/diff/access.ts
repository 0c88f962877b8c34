import { isObject } from "../hir/json.js";
import type { Cors, Hir, Json, Operation, Requirement, SecurityScheme } from "../hir/model.js";
import { changed, combine, type Finding } from "./finding.js";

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
  const [from, to] = [describe(old), describe(next)];
  const findings: Finding[] = effect === "neutral" ? [] : [{ effect, message: `it changed from ${from} to ${to}` }];
  for (const name of new Set(old.operation.security.flat().map(({ scheme }) => scheme))) {
    if (!next.operation.security.flat().some(({ scheme }) => scheme === name)) continue;
    const [had, has] = [urlsOf(schemeOf(name, old)), urlsOf(schemeOf(name, next))];
    for (const key of new Set([...had.keys(), ...has.keys()]))
      findings.push(...changed(`${name}: ${key}`, had.get(key), has.get(key), had.has(key) ? "other" : "neutral"));
  }
  return findings;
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

export function compareCors(old: Cors | undefined, next: Cors | undefined): Finding[] {
  const originsOf = (cors: Cors | undefined): string[] => (cors ? (cors.origins ?? ["*"]) : []);
  const lacks = (one: string[], other: string[]): boolean =>
    !one.includes("*") && other.some((it) => !one.includes(it));
  const [before, after] = [originsOf(old), originsOf(next)];
  const effect = combine([lacks(after, before) ? "narrower" : "neutral", lacks(before, after) ? "wider" : "neutral"]);
  return effect === "neutral" ? [] : changed("the allowed origins", before, after, effect);
}
