import type { Middleware } from "koa";
import type { Contract } from "../runtime/core/descriptors.js";
import { decodeForm, decodeOrKeep, splitPair } from "../runtime/core/fields/pairs.js";

const NAMES = ["code", "example"] as const;

export interface Preference {
  value: string;
  /** As the caller gave it, for a message. */
  text: string;
}

export type Preferences = { [Name in (typeof NAMES)[number]]?: Preference };

/**
 * Reads what a request prefers, from `?__code=` or else from `Prefer: code=`. The router never sees those pairs, which
 * a parameter that takes the whole query would refuse. A name that the contract has itself stays the contract's.
 */
export function readPreferences(contract: Contract): Middleware<{ preferences: Preferences }> {
  const taken = queryNames(contract);
  return async (koa, next) => {
    const { search } = koa;
    let pairs = koa.querystring.split("&");
    koa.state.preferences = {};
    for (const name of NAMES) {
      const key = `__${name}`;
      const isOurs = (pair: string): boolean => !taken.has(key) && decodeOrKeep(splitPair(pair)[0]) === key;
      const value = decodeOrKeep(splitPair(pairs.findLast(isOurs) ?? "")[1], decodeForm);
      koa.state.preferences[name] = value ? { value, text: `${key}=${value}` } : inHeader(koa.get("Prefer"), name);
      pairs = pairs.filter((pair) => !isOurs(pair));
    }
    if (pairs.join("&") !== koa.querystring) koa.querystring = pairs.join("&");
    await next();
    // Or a browser would answer the next request from its cache.
    koa.vary("Prefer");
    // The router sends a path in another spelling round again, with the query that it saw.
    if (koa.status === 308 && !koa.routerName)
      koa.set("Location", String(koa.response.get("Location")).replace(/\?.*/s, "") + search);
  };
}

/** One preference of a `Prefer` header (RFC 7240). */
function inHeader(header: string, name: string): Preference | undefined {
  const match = new RegExp(`(?:^|[,;])\\s*${name}\\s*=\\s*(?:"([^"]*)"|([^,;]*))`, "i").exec(header);
  const value = match?.[1] ?? match?.[2]?.trim();
  return value === undefined ? undefined : { value, text: `Prefer: ${name}=${value}` };
}

function queryNames({ operations, securitySchemes = {} }: Contract): Set<string> {
  const keys = Object.values(securitySchemes).filter((scheme) => scheme.type === "apiKey");
  const parameters = Object.values(operations).flatMap((operation) => operation.parameters ?? []);
  return new Set([...keys, ...parameters].filter((it) => it.in === "query").map(({ name }) => name));
}
