import type { Layer, Router, RouterMiddleware } from "@koa/router";
import { type Dispatcher, valuesOf } from "./dispatcher.js";
import { fillPath, isJoinedToNext, toLayerPath } from "./layer-paths.js";
import type { Route } from "./route-tree.js";

// A parent router copies a layer's own properties and matches the copy itself, so what a route needs is set on its layer.

/** Registers the layer of a route, and then the one for its preflights. */
export function registerRoute(router: Router, route: Route, dispatcher: Dispatcher): Layer[] {
  const handle: RouterMiddleware = (koa, next) => {
    if (dispatcher.preflight(koa, route)) return undefined;
    return dispatcher.takes(koa, route) ? dispatcher.handle(koa, route) : next();
  };
  const path = toLayerPath(route.segments);
  const register = (method: string, name?: string): Layer => {
    const layer = router.register(path, [method], handle, { name, strict: path !== "/" }) as Layer;
    followTree(layer, route, dispatcher);
    separateVariables(layer, route);
    return layer;
  };
  const hasPreflight = route.operation.cors && route.method !== "OPTIONS";
  return [register(route.method, route.name), ...(hasPreflight ? [register("OPTIONS")] : [])];
}

/** Keeps a layer, and the `param` handlers on it, from requests that a more specific route takes. */
function followTree(layer: Layer, route: Route, dispatcher: Dispatcher): void {
  const { match, param } = layer;
  layer.match = function (path) {
    if (!match.call(this, path)) return false;
    const own = fillPath(route.segments, valuesOf(route, this.captures(path)));
    return dispatcher.tree.find(route.method, own) === route.twins;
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

/** Gives each of `{a}{b}` a capture of its own. The later one has a single character. */
function separateVariables(layer: Layer, { segments, variables }: Route): void {
  const joined = segments.flatMap((segment) => segment.variables.map((_, index) => isJoinedToNext(segment, index)));
  if (!joined.includes(true)) return;
  const { captures, setPrefix } = layer;
  const nameAll = (named: Layer): Layer => {
    const written = joined.filter((is) => !is).length;
    named.paramNames.splice(-written, written, ...variables.map((name) => ({ type: "param" as const, name })));
    return named;
  };
  layer.setPrefix = function (prefix) {
    return nameAll(setPrefix.call(this, prefix));
  };
  layer.captures = function (path) {
    const all = captures.call(this, path);
    for (let back = 1; back < joined.length; back++) {
      const both = all.at(-back) ?? "";
      if (joined.at(-back - 1)) all.splice(-back, 1, both.slice(0, -1), both.slice(-1));
    }
    return all;
  };
  nameAll(layer);
}
