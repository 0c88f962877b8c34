import { type Layer, Router, type RouterMiddleware } from "@koa/router";
import type { Contract, Schema } from "../core/descriptors.js";
import { partsOf } from "../core/values/schema-object.js";
import { setCorsHeaders } from "./cors.js";
import type { Dispatcher } from "./dispatcher.js";
import { compileLayerPath, isJoinedToNext, ownPathOf, respelledLocation, toLayerPath } from "./layer-paths.js";
import { markLayer, notePrefix } from "./mounts.js";
import { placeLayer, speedUp } from "./parents.js";
import type { Route } from "./route-tree.js";

// A parent router copies a layer's own properties and matches the copy itself, so what a route needs is set on its layer.

/** Registers the layer of a route, and then the one for its preflights. */
export function registerRoute(router: Router, route: Route, dispatcher: Dispatcher): Layer[] {
  const handle: RouterMiddleware = (koa, next) => {
    if (koa.router && koa.router !== router) speedUp(koa.router);
    if (koa.request.method === "OPTIONS" && dispatcher.preflight(koa, ownPathOf(route, koa.captures))) return undefined;
    return dispatcher.takes(koa, route) ? dispatcher.handle(koa, route) : next();
  };
  const path = toLayerPath(route.segments, route.span?.names);
  const register = (method: string, name?: string): Layer => {
    const layer = router.register(path, [method], handle, { ...(name && { name }), strict: path !== "/" }) as Layer;
    markLayer(layer, dispatcher, path);
    placeLayer(layer, dispatcher.tree, route);
    afterEachPrefix(layer, notePrefix);
    followTree(layer, route, dispatcher);
    separateVariables(layer, route, dispatcher);
    divideSpans(layer, route);
    return layer;
  };
  const hasPreflight = dispatcher.operationOf(route).cors && route.method !== "OPTIONS";
  return [register(route.method, route.name), ...(hasPreflight ? [register("OPTIONS")] : [])];
}

/** Keeps a layer, and the `param` handlers on it, from requests that a more specific route takes. */
function followTree(layer: Layer, route: Route, dispatcher: Dispatcher): void {
  const { match, param } = layer;
  layer.match = function (path) {
    return (
      match.call(this, path) &&
      dispatcher.tree.find(route.method, ownPathOf(route, this.captures(path))) === route.twins
    );
  };
  // The router runs a `param` handler once for each request: a route that lost must not use that turn up.
  layer.param = function (name, handler) {
    const known = new Set(this.stack);
    param.call(this, name, handler);
    this.stack = this.stack.map((step) => {
      if (known.has(step)) return step;
      const gated: RouterMiddleware = (koa, next) => (dispatcher.takes(koa, route) ? step(koa, next) : next());
      return Object.assign(gated, step);
    });
    return this;
  };
}

type Key = Layer["paramNames"][number] & { joins?: number };

/** Gives each of `{a}{b}` a capture of its own. The later one has the longest value that it lists, or one character. */
function separateVariables(layer: Layer, { segments, operation }: Route, dispatcher: Dispatcher): void {
  /** Variables that stand side by side, under the one that the pattern has for them. */
  const runs = new Map<string, string[]>();
  for (const segment of segments) {
    let run: string[] = [];
    for (const [index, name] of segment.variables.entries()) {
      run.push(name);
      if (isJoinedToNext(segment, index)) continue;
      if (run.length > 1) runs.set(name, run);
      run = [];
    }
  }
  if (runs.size === 0) return;
  const listed = new Map(
    operation.parameters
      ?.filter((parameter) => parameter.in === "path")
      .map(({ name, schema = true }) => [name, listedTexts(schema, dispatcher.contract)]),
  );
  const { captures } = layer;
  afterEachPrefix(layer, (moved) => {
    moved.paramNames = moved.paramNames.flatMap(
      (key): Key | Key[] => runs.get(key.name)?.map((name, _, run) => ({ ...key, name, joins: run.length })) ?? key,
    );
  });
  layer.captures = function (path) {
    const all: string[] = [];
    for (const text of captures.call(this, path)) {
      const count = (this.paramNames[all.length] as Key | undefined)?.joins ?? 1;
      const values = Array<string>(count).fill(text);
      for (let index = count - 1; index > 0 && text !== undefined; index--) {
        const [head = ""] = values;
        const fits = (value: string): boolean => head.endsWith(value) && head.length >= value.length + index;
        const tail = listed.get(this.paramNames[all.length + index]?.name ?? "")?.find(fits) ?? head.slice(-1);
        [values[0], values[index]] = [head.slice(0, -tail.length), tail];
      }
      all.push(...values);
    }
    return all;
  };
}

function listedTexts(schema: Schema, { schemas }: Contract): string[] {
  const values = partsOf([schema], schemas).flatMap(
    (part) => part.enum ?? (part.const === undefined ? [] : [part.const]),
  );
  return values
    .map((value) => encodeURIComponent(String(value)))
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
}

/** The router's pattern cannot tell where one of several spanning variables ends; their forms do. */
function divideSpans(layer: Layer, route: Route): void {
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
export function coverPrefix(layer: Layer): void {
  const coversAll = ({ path, opts }: Layer): boolean => opts.pathAsRegExp === true && String(path).endsWith(ANY_PATH);
  if (!coversAll(layer)) return;
  afterEachPrefix(layer, (moved) => {
    const prefix = String(moved.path).slice(0, -ANY_PATH.length);
    if (prefix !== "" && coversAll(moved)) moved.regexp = compileLayerPath(prefix, false);
  });
}

/** Runs `mend` now, and whenever the router has compiled the layer or a copy of it anew. */
function afterEachPrefix(layer: Layer, mend: (moved: Layer) => void): void {
  const { setPrefix } = layer;
  layer.setPrefix = function (prefix) {
    mend(setPrefix.call(this, prefix));
    return this;
  };
  mend(layer);
}

/**
 * A guard knows one spelling of a literal, so a request with another is sent round to meet it. A browser lets no
 * preflight be redirected, and needs leave to follow.
 */
export function respellingLayer(method: string, route: Route, ownPath: string, dispatcher: Dispatcher): Layer[] {
  const location = respelledLocation(route.span?.head ?? route.segments, ownPath);
  const redirect: RouterMiddleware = (koa) => {
    if (dispatcher.preflight(koa, ownPath)) return;
    const operation = dispatcher.operationOf(route);
    if (operation.cors) setCorsHeaders(koa, operation);
    koa.status = 308;
    koa.set("Location", location + koa.search);
  };
  return location ? [new Router().register("/*path", [method], redirect, { ignoreCaptures: true }) as Layer] : [];
}
