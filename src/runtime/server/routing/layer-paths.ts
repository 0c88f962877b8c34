import { type Layer, Router } from "@koa/router";
import type { Contract } from "../../core/descriptors.js";
import type { Segment } from "../../core/templates.js";

// Patterns in the syntax of `@koa/router`. Path middleware and parent routers see only these, so they decide what matches.

/** The syntax does not allow two adjacent variables, so the second one captures both. */
export function isJoinedToNext({ literals, variables }: Segment, index: number): boolean {
  return index < variables.length - 1 && literals[index + 1] === "";
}

/** `spanning` names the variables that take several segments. */
export function toLayerPath(segments: readonly Segment[], spanning: readonly string[] = []): string {
  const variable = (name: string, next = ""): string =>
    /^[A-Za-z_]\w*$/.test(name) && !/^[\w$]/.test(next) ? name : JSON.stringify(name);
  const parts = segments.map((segment) => {
    const { literals, variables, catchAll } = segment;
    const written = variables.map((name, index) =>
      isJoinedToNext(segment, index)
        ? ""
        : `${catchAll || spanning.includes(name) ? "*" : ":"}${variable(name, literals[index + 1])}${escapeLiteral(literals[index + 1])}`,
    );
    return `/${escapeLiteral(literals[0])}${written.join("")}`;
  });
  return parts.join("");
}

/** Adds a leading slash, removes a trailing one, and percent-encodes. The root becomes the empty string. */
export function asPrefix(path = ""): string {
  return encodePattern(path.replace(/^(?=[^/])/, "/").replace(/\/$/, ""));
}

/**
 * A router's `prefix` as a pattern. The part of it that is the contract's base path is literal text, except for a
 * segment that is a variable as a whole: `{name}` or `:name`.
 */
export function prefixFor({ basePath }: Contract, prefix = ""): string {
  if (!basePath || !`${prefix}/`.startsWith(`${basePath}/`)) return asPrefix(prefix);
  const segments = basePath.split("/").map((segment) => {
    const variable = /^(?:\{([^{}]+)\}|:([A-Za-z_]\w*))$/.exec(segment);
    const name = variable?.[1] ?? variable?.[2];
    return name ? `:${name.replace(/\W|^(?=\d)/g, "_")}` : escapeLiteral(encodeLiteral(segment));
  });
  return asPrefix(segments.join("/") + prefix.slice(basePath.length));
}

function escapeLiteral(literal = ""): string {
  return literal.replace(/[{}()[\]+?!:*\\]/g, "\\$&");
}

function encodeLiteral(literal: string): string {
  return literal.replace(/[^!-~]+/gu, encodeURIComponent);
}

/** Percent-encodes a pattern's spaces and non-ASCII text, except in the names of its parameters. */
export function encodePattern(pattern: string): string {
  return pattern.replace(
    /([:*](?:[\p{ID_Continue}$]+|"[^"]*"))|[^!-~]+/gu,
    (text, name) => name ?? encodeURIComponent(text),
  );
}

/** A layer that belongs to no router, and only serves to match paths. */
export function createLayer(pattern: Layer["path"], options: Layer["opts"]): Layer {
  return new Router().register(pattern, [], () => {}, options) as Layer;
}

/** The router's regular expression for a whole path. */
export function compileLayerPath(pattern: string): RegExp {
  return createLayer(pattern, { end: true, sensitive: true, strict: true }).regexp;
}

/** The router's regular expression for the start of a path. */
export function compilePrefix(prefix: string, sensitive = true): RegExp {
  return prefix === "" ? /^/ : createLayer(prefix, { end: false, sensitive, strict: true }).regexp;
}

interface Template {
  segments: readonly Segment[];
  variables: readonly string[];
}

type Captures = readonly (string | undefined)[];

/** The raw text of a route's variables: the last of what its layer has captured, after that of any prefix. */
export function valuesOf({ variables }: Template, captures: Captures = []): readonly string[] {
  if (captures.length === variables.length) return captures as readonly string[];
  // A prefix with an optional part repeats the pattern, and only one of the copies captures.
  const captured = captures.filter((text) => text !== undefined);
  return captured.slice(captured.length - variables.length);
}

/** The path that gave a route's layer these captures, without the prefixes before it. */
export function ownPathOf(route: Template, captures: Captures | undefined): string {
  const values = valuesOf(route, captures);
  let next = 0;
  const fill = ({ literals }: Segment): string => literals.reduce((text, literal) => text + values[next++] + literal);
  return `/${route.segments.map(fill).join("/")}`;
}

/** The end of `path` that corresponds to `ownPath`. The two can differ in letter case and in a trailing slash. */
export function ownPartOf(path: string, ownPath: string): string {
  if (ownPath === "/") return ownPath;
  const part = path.slice(-ownPath.length);
  return part.toLowerCase() === ownPath.toLowerCase() ? part : path.slice(-ownPath.length - 1);
}

/**
 * The `Location` of the same path with its literals encoded as in the route, or `undefined` if they already are. It is
 * relative, so it works under any mount or proxy, and cannot name another host.
 */
export function canonicalLocation(segments: readonly Segment[], path: string): string | undefined {
  const sent = path.split("/").slice(1);
  const canonical = sent.map((text, index) => {
    const segment = segments[index];
    return segment?.variables.length === 0 ? segment.literals[0] : text;
  });
  if (canonical.every((text, index) => text === sent[index])) return undefined;
  return `./${"../".repeat(sent.length - 1)}${canonical.join("/")}`;
}
