import type { RouterContext } from "@koa/router";
import type { Contract } from "../core/descriptors.js";
import { type Fields, isRecord, own } from "../core/records.js";
import { prefixFor } from "../server/routing/layer-paths.js";
import { lastPrefixOf, prefixesOf } from "../server/routing/mounts.js";

/** A request's path before `koa-mount` has cut it. */
export function pathAsSent({ originalUrl }: RouterContext): string {
  return originalUrl.replace(/^\w+:\/\/[^/]*|[?#].*/gs, "");
}

/** A document without the servers that it names, at the top or for a path or an operation. */
export function withoutServers({ servers: _, ...document }: Fields): Fields {
  const each = (holder: unknown, change: (value: Fields, key: string) => Fields): Fields =>
    Object.fromEntries(
      Object.entries(holder as Fields).map(([key, value]) => [key, isRecord(value) ? change(value, key) : value]),
    );
  const strip = ({ servers: _, ...rest }: Fields, key: string): Fields =>
    key === "additionalOperations" ? each(rest, strip) : rest;
  return { ...document, paths: each(document.paths ?? {}, (item) => each(strip(item, ""), strip)) };
}

/**
 * Where this app serves the contract, as OpenAPI's `servers`. Its routers are looked for under the docs router's parent,
 * and then in the app. `given` is the user's word on it, and `ownPrefix` the last resort.
 */
export function serversFor(
  koa: RouterContext,
  contract: Contract,
  given: string | undefined,
  ownPrefix: string,
): Fields[] {
  if (given !== undefined) return [serverAt("", prefixFor(contract, given), koa)];
  const sent = pathAsSent(koa);
  const mount = sent.endsWith(koa.path) ? sent.slice(0, -koa.path.length) : "";
  for (const scope of ["router", "app"] as const) {
    const prefixes = prefixesOf(contract, koa, scope);
    if (prefixes.length > 0) return prefixes.map((prefix) => serverAt(scope === "router" ? mount : "", prefix, koa));
  }
  return [serverAt(mount, lastPrefixOf(contract) ?? ownPrefix, koa)];
}

/** A parameter of the prefix becomes a field on the page, which starts with the value that the page's own path has. */
function serverAt(mount: string, prefix: string, { params }: RouterContext): Fields {
  const variables: [string, { default: string }][] = [];
  const path = prefix.replace(/\\(.)|[:*]([\w$]+)|[{}]/g, (_, escaped = "", name?: string) => {
    if (name === undefined) return escaped;
    variables.push([name, { default: encodeURIComponent(own(params, name) ?? name) }]);
    return `{${name}}`;
  });
  // Two slashes would start the name of a host.
  const url = (mount + path || "/").replace(/^(?=\/[/\\])/, "/.");
  return { url, ...(variables.length > 0 && { variables: Object.fromEntries(variables) }) };
}
