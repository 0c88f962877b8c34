import type { Layer, MatchResult, Router, RouterContext } from "@koa/router";
import { preflightMethod } from "../cors.js";
import { restoringContext, routedPath, runLayers } from "./chain.js";
import { type Dispatcher, STANDARD_METHODS } from "./dispatcher.js";
import { compilePrefix, valuesOf } from "./layer-paths.js";
import { MiddlewareFirstRouter } from "./middleware-first-router.js";
import type { Role } from "./operation-roles.js";
import { type RouteLayers, redirectLayers, registerRoute } from "./route-layers.js";
import { OTHER_CASE, type Route } from "./route-tree.js";
import { SpanMiddleware } from "./span-middleware.js";

/**
 * A `@koa/router` that looks its own routes up in a tree, where the base class tries every layer on every request.
 */
export class ContractRouter extends MiddlewareFirstRouter {
  readonly #dispatcher: Dispatcher;
  readonly #layers = new Map<Route, RouteLayers>();
  readonly #checkers: ReadonlySet<Layer | undefined>;
  readonly #ownCount: number;
  #spanMiddleware: SpanMiddleware | undefined;
  #prefixPattern: { prefix: string; regexp: RegExp } | undefined;
  /** The request that the next call of `match` is for. Its path and method alone cannot tell overlapping routes apart. */
  #request: RouterContext | undefined;
  /** The result for a request that matched no route. The base class handles that request, and calls `match` again. */
  #miss: MatchResult | undefined;

  constructor(dispatcher: Dispatcher, prefix: string) {
    const { tree, roles, tolerance } = dispatcher;
    const routes = tree.routes.filter(({ name }) => roles.has(name));
    const methods = new Set([...STANDARD_METHODS, ...routes.map(({ method }) => method)]);
    // Middleware from `use` must ignore letter case if any route does.
    super({ sensitive: !(tolerance & OTHER_CASE), methods: [...methods], prefix });
    this.#dispatcher = dispatcher;
    for (const route of routes)
      this.#layers.set(route, registerRoute(this, route, roles.get(route.name) as Role, dispatcher));
    this.#checkers = new Set([...this.#layers.values()].flatMap(({ checker }) => checker ?? []));
    this.#ownCount = this.endOwnRoutes().stack.length;
  }

  protected override adapt(layer: Layer): void {
    super.adapt(layer);
    this.#spanMiddleware ??= new SpanMiddleware(this.#dispatcher);
    this.#spanMiddleware.adapt(layer, this.opts.prefix);
  }

  override middleware(): ReturnType<Router["middleware"]> {
    const inherited = super.middleware();
    const dispatch: typeof inherited = (context, next) => {
      const koa = context as RouterContext;
      this.#request = koa;
      this.#miss = undefined;
      if (this.host || this.exclusive || Object.hasOwn(this, "match")) return inherited(koa, next);
      const path = routedPath(this, koa);
      const found = this.match(path, koa.request.method);
      const isChecked = this.#dispatcher.hasChecks && this.#checkers.has(found.pathAndMethod.at(-1));
      if (found.route) return runLayers(this, found, path, koa, isChecked ? restoringContext(koa, next) : next);
      this.#miss = found;
      return inherited(koa, next);
    };
    return Object.assign(dispatch, inherited);
  }

  override match(path: string, method: string): MatchResult {
    const found = this.#miss ?? this.#match(path, method, this.#request);
    this.#miss = undefined;
    this.#request = undefined;
    return found;
  }

  #match(path: string, anyCaseMethod: string, koa: RouterContext | undefined): MatchResult {
    const method = STANDARD_METHODS.includes(anyCaseMethod) ? anyCaseMethod : anyCaseMethod.toUpperCase();
    const { stack } = this;
    const start = this.ownStart();
    const result: MatchResult = { path: [], pathAndMethod: [], route: false };
    const tryLayers = (from: number, to: number): void => {
      for (let index = from; index < to; index++)
        if (stack[index]?.match(path)) addLayer(result, stack[index] as Layer, method);
    };
    const rest = this.#withoutPrefix(path);
    const route = rest === undefined ? undefined : this.#find(rest, path, method, koa);
    const own = route && this.#layers.get(route);
    // Under "report", the router's middleware must not change an answer, so it runs only for a route that users added.
    const reporter = own?.role.check === "report" && own.checker?.methods.includes(method) ? own.checker : undefined;
    tryLayers(0, start);
    if (rest !== undefined && !reporter)
      for (const layer of this.#matchOwn(route, rest, path, method)) addLayer(result, layer, method);
    const position = result.pathAndMethod.length;
    tryLayers(start + this.#ownCount, stack.length);
    if (reporter?.regexp.test(path)) {
      result.path.push(reporter);
      if (result.route) result.pathAndMethod.splice(position, 0, reporter);
      else result.pathAndMethod = [reporter];
      result.route = true;
    }
    return result;
  }

  /** The route that a request, or the request that a preflight announces, is for. `rest` is its path without the prefix. */
  #find(rest: string, path: string, method: string, koa: RouterContext | undefined): Route | undefined {
    const overlapping = this.#dispatcher.find((koa && preflightMethod(koa)) || method, rest);
    if (!overlapping || overlapping.length === 1) return overlapping?.[0];
    const route = overlapping.find((other) => layerFor(this.#layers.get(other), path));
    const layer = route && layerFor(this.#layers.get(route), path);
    if (!route || !koa || !layer) return route ?? overlapping.find((other) => this.#layers.has(other));
    return this.#dispatcher.choose(koa, overlapping, valuesOf(route, layer.captures(path)));
  }

  /** The layer that handles a request. If there is none, all layers of its path, for a preflight and for `Allow`. */
  #matchOwn(route: Route | undefined, rest: string, path: string, method: string): Layer[] {
    const own = route && this.#layers.get(route);
    if (own && !own.role.isEnforced) return [];
    const layer = layerFor(own, path);
    if (own && !layer) return redirectLayers(method, route, rest, this.#dispatcher);
    if (layer && method !== "OPTIONS") return [layer];
    const layers = layer && layer === own?.checker && layer.methods.includes(method) ? [layer] : [];
    const visit = (routes: ReadonlyMap<string, Route[]>): undefined => {
      // Checking layers are left out, because the app's old routes add their own methods to `Allow`.
      for (const other of [...routes.values()].flat()) {
        const { handler, preflight } = this.#layers.get(other) ?? {};
        for (const candidate of [handler, preflight]) if (candidate?.match(path)) layers.push(candidate);
      }
    };
    this.#dispatcher.tree.search(rest, visit, this.#dispatcher.tolerance);
    return layers;
  }

  #withoutPrefix(path: string): string | undefined {
    const { prefix } = this.opts;
    if (!prefix) return path;
    if (this.#prefixPattern?.prefix !== prefix)
      this.#prefixPattern = { prefix, regexp: compilePrefix(prefix, this.opts.sensitive) };
    const matched = this.#prefixPattern.regexp.exec(path)?.[0];
    return matched === undefined ? undefined : path.slice(matched.length) || "/";
  }
}

/** The first of a route's layers whose pattern matches the path. */
function layerFor(layers: RouteLayers | undefined, path: string): Layer | undefined {
  if (layers?.handler?.regexp.test(path)) return layers.handler;
  return layers?.checker?.regexp.test(path) ? layers.checker : undefined;
}

function addLayer(result: MatchResult, layer: Layer, method: string): void {
  const isRoute = layer.methods.includes(method);
  result.path.push(layer);
  if (isRoute || layer.methods.length === 0) result.pathAndMethod.push(layer);
  result.route ||= isRoute;
}
