import { isObject } from "./json.js";
import type { Route, Server, Trigger } from "./model.js";

const VARIABLE = /\{([^{}]+)\}/g;

export function routeVariables(path: string): string[] {
  return Array.from(path.matchAll(VARIABLE), ([, name]) => name ?? "");
}

/** Equal for two routes that match the same requests. */
export function routeShape(method: string, { path, catchAll }: Route): string {
  return `${method} ${path.replace(VARIABLE, "{}")}${catchAll ? "*" : ""}`;
}

/** The template with a catch-all variable marked: `/files/{*rest}`. */
export function routeTemplate({ path, catchAll }: Route): string {
  return catchAll ? path.replace(/\{([^{}]+)\}$/, "{*$1}") : path;
}

/** Splits a key of OpenAPI's `paths` at its first `#` or `?` outside a variable. */
export function splitSuffix(key: string): Route {
  const at = key.replace(VARIABLE, (variable) => "_".repeat(variable.length)).search(/[#?]/);
  return at < 0 ? { path: key } : { path: key.slice(0, at), suffix: key.slice(at) };
}

/** Where a router receives a webhook or a callback: at its name, which for a callback follows its operation's id. */
export function triggerRoute({ name, operation }: Trigger): Route {
  const segment = (text: string): string => `/${text.replace(/[^\w.~-]+/g, "-").replace(/^[-.]+|-$/g, "") || "-"}`;
  return { path: (operation === undefined ? "" : segment(operation)) + segment(name) };
}

/** A server's URL with its variables at their defaults. */
export function serverUrl({ url, extras }: Server): string {
  return url.replace(/\{([^{}]+)\}/g, (variable, name: string) => {
    const declared = isObject(extras?.variables) ? extras.variables[name] : undefined;
    return isObject(declared) && declared.default !== undefined ? String(declared.default) : variable;
  });
}

/** The path of that URL. */
export function basePathOf(server: Server = { url: "" }): string {
  const path = serverUrl(server)
    .replace(/^([^/]*:)?\/\/[^/]*|^[^/]*[.{][^/]*|^[^/]+:\d+(?=\/|$)/, "")
    .replace(/[?#].*/, "")
    .replace(/\/+$/, "");
  return path === "" || path.startsWith("/") ? path : `/${path}`;
}
