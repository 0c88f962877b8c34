import { type Layer, Router, type RouterContext, type RouterMiddleware } from "@koa/router";
import { setCorsHeaders } from "../cors.js";
import { routedPath } from "./chain.js";
import type { Dispatcher } from "./dispatcher.js";
import { afterEachPrefix, matchOptions, registerPattern } from "./layer-matching.js";
import { canonicalLocation, createLayer, ownPathOf, toLayerPath } from "./layer-paths.js";
import { type LayerInfo, layerInfoOf, recordPrefix, setLayerInfo } from "./mounts.js";
import { describeOperation, type OperationInfo, setMatched } from "./operation-info.js";
import type { Role } from "./operation-roles.js";
import { ANY_VARIANT, type Route } from "./route-tree.js";

// What the layers of a route do with a request. `layer-matching.ts` decides which requests they match.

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
  const info = createLayerInfo(route, role, dispatcher);
  const isPreflight = (koa: RouterContext): boolean =>
    koa.request.method === "OPTIONS" && dispatcher.preflight(koa, ownPathOf(route, koa.captures));
  const handle: RouterMiddleware = (koa, next) => {
    if (isPreflight(koa)) return undefined;
    if (!dispatcher.isFor(koa, route)) return next();
    setMatched(koa, info);
    return dispatcher.handle(koa, route);
  };
  const check: RouterMiddleware = (koa, next) => {
    if (isPreflight(koa)) return undefined;
    const passOn = (): Promise<unknown> => {
      removeLayerFromContext(koa, info);
      return next();
    };
    if (!dispatcher.isFor(koa, route)) return passOn();
    setMatched(koa, info);
    return dispatcher.check(koa, route, role, passOn);
  };
  const register = (method: string, step: RouterMiddleware, tolerance: number, name?: string): Layer => {
    const layer = registerPattern(router, route, dispatcher, { method, step, tolerance, name });
    setLayerInfo(layer, info);
    afterEachPrefix(layer, recordPrefix);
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
    checker: role.check && register(method, check, ANY_VARIANT, name),
  };
}

function ignoreParam(this: Layer): Layer {
  return this;
}

/** Stops a checking layer from matching the paths that the handler matches: an `exclusive` parent runs only one layer. */
function leaveToHandler(layer: Layer, route: Route, tolerance: number): void {
  const { match } = layer;
  const patterns = new Map<Layer["path"], Layer>();
  layer.match = function (path) {
    if (!match.call(this, path)) return false;
    const handler = patterns.get(this.path) ?? createLayer(this.path, matchOptions(route, tolerance));
    patterns.set(this.path, handler);
    return !handler.match(path);
  };
}

function createLayerInfo(route: Route, { settings }: Role, dispatcher: Dispatcher): LayerInfo {
  let description: OperationInfo | undefined;
  return {
    owner: dispatcher,
    path: toLayerPath(route.segments, route.span?.names),
    limits: settings.limits,
    describe() {
      description ??= describeOperation(route.name, route.operation, dispatcher.details);
      return description;
    },
    awaits: (koa, layer) =>
      layer.methods.includes(koa.method) && dispatcher.isFor(koa, route, layer.captures(routedPath(koa.router, koa))),
  };
}

/** Removes what a checking layer has put on the context, so that the old route sees only what its own router sets. */
function removeLayerFromContext(koa: RouterContext, info: LayerInfo): void {
  const own = koa.matched?.filter((layer) => layerInfoOf(layer) === info) ?? [];
  const names = own.flatMap(({ paramNames }) => paramNames.map(({ name }) => name));
  koa.matched = koa.matched?.filter((layer) => !own.includes(layer)) ?? [];
  koa.params = Object.fromEntries(Object.entries(koa.params).filter(([name]) => !names.includes(name)));
  koa.request.params = koa.params;
  for (const key of ["captures", "routerPath", "routerName", "_matchedRoute", "_matchedRouteName"])
    Reflect.set(koa, key, undefined);
}

/**
 * Redirects a differently percent-encoded path to the canonical one, so that path middleware runs. Browsers do not follow
 * a redirect of a preflight, so a preflight is answered here. They follow other redirects only with CORS headers.
 */
export function redirectLayers(method: string, route: Route, ownPath: string, dispatcher: Dispatcher): Layer[] {
  const location = canonicalLocation(route.span?.head ?? route.segments, ownPath);
  const redirect: RouterMiddleware = (koa) => {
    if (dispatcher.preflight(koa, ownPath)) return;
    const operation = dispatcher.operationOf(route);
    if (operation.cors) setCorsHeaders(koa, operation);
    koa.status = 308;
    koa.set("Location", location + koa.search);
  };
  return location ? [new Router().register("/*path", [method], redirect, { ignoreCaptures: true }) as Layer] : [];
}
