import type { Layer, Router, RouterMiddleware } from "@koa/router";
import type { Contract, Schema } from "../../core/descriptors.js";
import { partsOf } from "../../core/schema/schema-object.js";
import type { Dispatcher } from "./dispatcher.js";
import { compilePrefix, isJoinedToNext, ownPartOf, ownPathOf, toLayerPath } from "./layer-paths.js";
import { EXACT, OTHER_CASE, type Route, TRAILING_SLASH } from "./route-tree.js";

// A parent router copies a layer's own properties and matches the copy itself, so what a route needs is set on its layer.

/** The root path is never strict, because a prefix replaces its slash. */
export function matchOptions({ path }: Route, tolerance: number): { strict: boolean; sensitive: boolean } {
  return { strict: path !== "/" && !(tolerance & TRAILING_SLASH), sensitive: !(tolerance & OTHER_CASE) };
}

/** Registers a layer that matches a route's requests, and captures its variables. */
export function registerPattern(
  router: Router,
  route: Route,
  dispatcher: Dispatcher,
  options: { method: string; step: RouterMiddleware; tolerance: number; name?: string | undefined },
): Layer {
  const { method, step, tolerance, name } = options;
  const path = toLayerPath(route.segments, route.span?.names);
  const layer = router.register(path, [method], step, {
    ...(name && { name }),
    ...matchOptions(route, tolerance),
  }) as Layer;
  deferToSpecificRoutes(layer, route, dispatcher);
  splitAdjacentVariables(layer, route, dispatcher);
  splitSpanningVariables(layer, route);
  return layer;
}

/** Makes a layer and its `param` handlers skip the requests that a more specific route matches. */
function deferToSpecificRoutes(layer: Layer, route: Route, dispatcher: Dispatcher): void {
  const { match, param } = layer;
  layer.match = function (path) {
    if (!match.call(this, path)) return false;
    const ownPath = ownPathOf(route, this.captures(path));
    const sent = dispatcher.tolerance === EXACT ? ownPath : ownPartOf(path, ownPath);
    return dispatcher.find(route.method, sent) === route.overlappingRoutes;
  };
  // The router runs a `param` handler only once for each request, so it must not run for a route that was not chosen.
  layer.param = function (name, handler) {
    const known = new Set(this.stack);
    param.call(this, name, handler);
    this.stack = this.stack.map((step) => {
      if (known.has(step)) return step;
      const gated: RouterMiddleware = (koa, next) => (dispatcher.isFor(koa, route) ? step(koa, next) : next());
      return Object.assign(gated, step);
    });
    return this;
  };
}

type Key = Layer["paramNames"][number] & { joins?: number };

/** Gives each of `{a}{b}` a capture of its own. `b` gets the longest of its enum values that matches, or one character. */
function splitAdjacentVariables(layer: Layer, { segments, operation }: Route, dispatcher: Dispatcher): void {
  /** Groups of adjacent variables, by the name of the last, which is the only one in the pattern. */
  const groups = new Map<string, string[]>();
  for (const segment of segments) {
    let group: string[] = [];
    for (const [index, name] of segment.variables.entries()) {
      group.push(name);
      if (isJoinedToNext(segment, index)) continue;
      if (group.length > 1) groups.set(name, group);
      group = [];
    }
  }
  if (groups.size === 0) return;
  const listed = new Map(
    operation.parameters
      ?.filter((parameter) => parameter.in === "path")
      .map(({ name, schema = true }) => [name, enumValues(schema, dispatcher.contract)]),
  );
  const { captures } = layer;
  afterEachPrefix(layer, (moved) => {
    moved.paramNames = moved.paramNames.flatMap(
      (key): Key | Key[] =>
        groups.get(key.name)?.map((name, _, group) => ({ ...key, name, joins: group.length })) ?? key,
    );
  });
  layer.captures = function (path) {
    const all: string[] = [];
    for (const text of captures.call(this, path)) {
      const count = (this.paramNames[all.length] as Key | undefined)?.joins ?? 1;
      const values = Array<string>(count).fill(text);
      for (let index = count - 1; index > 0 && text !== undefined; index--) {
        const [head = ""] = values;
        const isSuffix = (value: string): boolean => head.endsWith(value) && head.length >= value.length + index;
        const tail = listed.get(this.paramNames[all.length + index]?.name ?? "")?.find(isSuffix) ?? head.slice(-1);
        [values[0], values[index]] = [head.slice(0, -tail.length), tail];
      }
      all.push(...values);
    }
    return all;
  };
}

function enumValues(schema: Schema, { schemas }: Contract): string[] {
  const values = partsOf([schema], schemas).flatMap(
    (part) => part.enum ?? (part.const === undefined ? [] : [part.const]),
  );
  return values
    .map((value) => encodeURIComponent(String(value)))
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
}

/** The router's pattern cannot tell where one of several spanning variables ends; their `segments` templates can. */
function splitSpanningVariables(layer: Layer, route: Route): void {
  const { span, variables } = route;
  if (!span || variables.length < 2) return;
  const { captures } = layer;
  layer.captures = function (path) {
    const found = captures.call(this, path);
    const values = span.valuesIn(ownPathOf(route, found));
    if (!values) return found;
    const own = found.flatMap((text, index) => (text === undefined ? [] : [index])).slice(-values.length);
    return found.map((text, index) => values[own.indexOf(index)] ?? text);
  };
}

const ANY_PATH = String.raw`(?:\/|$)`;

/** For a `use` without a path, the router pastes its prefix into a regular expression, where `/$api` matches nothing. */
export function escapePrefix(layer: Layer): void {
  const coversAll = ({ path, opts }: Layer): boolean => opts.pathAsRegExp === true && String(path).endsWith(ANY_PATH);
  if (!coversAll(layer)) return;
  afterEachPrefix(layer, (moved) => {
    const prefix = String(moved.path).slice(0, -ANY_PATH.length);
    if (prefix !== "" && coversAll(moved)) moved.regexp = compilePrefix(prefix, moved.opts.sensitive);
  });
}

/** Runs `fix` now, and whenever the router recompiles the layer or a copy of it for a new prefix. */
export function afterEachPrefix(layer: Layer, fix: (moved: Layer) => void): void {
  const { setPrefix } = layer;
  layer.setPrefix = function (prefix) {
    fix(setPrefix.call(this, prefix));
    return this;
  };
  fix(layer);
}
