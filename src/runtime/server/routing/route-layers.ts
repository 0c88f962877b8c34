import { type Layer, Router, type RouterContext, type RouterMiddleware } from "@koa/router";
import { setCorsHeaders } from "../cors.js";
import { routedPath } from "./chain.js";
import type { Dispatcher } from "./dispatcher.js";
import { afterEachPrefix, matching, registerPattern } from "./layer-matching.js";
import { createLayer, ownPathOf, respelledLocation, toLayerPath } from "./layer-paths.js";
import { type Mark, markLayer, markOf, notePrefix } from "./mounts.js";
import { describeOperation, type OperationInfo, setMatched } from "./operation-info.js";
import type { Role } from "./operation-roles.js";
import { ANY_SPELLING, type Route } from "./route-tree.js";

// What the layers of a route do with a request. `layers.ts` has how they match one.

/** The layers of one route. An operation that is skipped has none. */
export interface RouteLayers {
  role: Role;
  /** Calls the operation's method. */
  handler: Layer | undefined;
  /** Answers CORS preflights. */
  preflight: Layer | undefined;
  /** Checks a request, and passes it on to the app's old route. */
  checker: Layer | undefined;
}

export function registerRoute(router: Router, route: Route, role: Role, dispatcher: Dispatcher): RouteLayers {
  const mark = markFor(route, role, dispatcher);
  const isPreflight = (koa: RouterContext): boolean =>
    koa.request.method === "OPTIONS" && dispatcher.preflight(koa, ownPathOf(route, koa.captures));
  const handle: RouterMiddleware = (koa, next) => {
    if (isPreflight(koa)) return undefined;
    if (!dispatcher.takes(koa, route)) return next();
    setMatched(koa, mark);
    return dispatcher.handle(koa, route);
  };
  const check: RouterMiddleware = (koa, next) => {
    if (isPreflight(koa)) return undefined;
    const passOn = (): Promise<unknown> => {
      forgetLayer(koa, mark);
      return next();
    };
    if (!dispatcher.takes(koa, route)) return passOn();
    setMatched(koa, mark);
    return dispatcher.check(koa, route, role, passOn);
  };
  const register = (method: string, step: RouterMiddleware, tolerance: number, name?: string): Layer => {
    const layer = registerPattern(router, route, dispatcher, { method, step, tolerance, name });
    markLayer(layer, mark);
    afterEachPrefix(layer, notePrefix);
    // The old route runs the app's `param` handlers itself.
    if (step === check) layer.param = ignoreParam;
    if (step === check && role.isHandled) leaveToHandler(layer, route, dispatcher.handlerTolerance);
    return layer;
  };
  const { method, name } = route;
  const hasPreflight = role.isEnforced && dispatcher.operationOf(route).cors && method !== "OPTIONS";
  return {
    role,
    handler: role.isHandled ? register(method, handle, dispatcher.handlerTolerance, name) : undefined,
    preflight: hasPreflight ? register("OPTIONS", handle, role.tolerance) : undefined,
    checker: role.check && register(method, check, ANY_SPELLING, name),
  };
}

function ignoreParam(this: Layer): Layer {
  return this;
}

/** Keeps a checking layer from the spellings that reach the handler, since an `exclusive` parent runs only one layer. */
function leaveToHandler(layer: Layer, route: Route, tolerance: number): void {
  const { match } = layer;
  const patterns = new Map<Layer["path"], Layer>();
  layer.match = function (path) {
    if (!match.call(this, path)) return false;
    const handler = patterns.get(this.path) ?? createLayer(this.path, matching(route, tolerance));
    patterns.set(this.path, handler);
    return !handler.match(path);
  };
}

function markFor(route: Route, { settings }: Role, dispatcher: Dispatcher): Mark {
  let info: OperationInfo | undefined;
  return {
    owner: dispatcher,
    path: toLayerPath(route.segments, route.span?.names),
    limits: settings.limits,
    describe() {
      info ??= describeOperation(route.name, route.operation, dispatcher.details);
      return info;
    },
    awaits: (koa, layer) =>
      layer.methods.includes(koa.method) && dispatcher.takes(koa, route, layer.captures(routedPath(koa.router, koa))),
  };
}

/** Takes back what a checking layer has put on the context, so that the old route sees only what its own router sets. */
function forgetLayer(koa: RouterContext, mark: Mark): void {
  const own = koa.matched?.filter((layer) => markOf(layer) === mark) ?? [];
  const names = own.flatMap(({ paramNames }) => paramNames.map(({ name }) => name));
  koa.matched = koa.matched?.filter((layer) => !own.includes(layer)) ?? [];
  koa.params = Object.fromEntries(Object.entries(koa.params).filter(([name]) => !names.includes(name)));
  koa.request.params = koa.params;
  for (const key of ["captures", "routerPath", "routerName", "_matchedRoute", "_matchedRouteName"])
    Reflect.set(koa, key, undefined);
}

/**
 * Redirects a differently percent-encoded path to the canonical one, so that path middleware runs. Browsers do not follow
 * a redirect of a preflight, so that is answered here, and they need CORS headers to follow any other.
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
