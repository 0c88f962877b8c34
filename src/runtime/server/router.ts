import { type Layer, type MatchResult, Router, type RouterContext, type RouterMiddleware } from "@koa/router";
import type { DefaultState } from "koa";
import type { Contract } from "../descriptors.js";
import { resolveLimits } from "../limits.js";
import type { Fields } from "../records.js";
import { Dispatcher } from "./dispatcher.js";
import { ownPath, toLayerPath } from "./layer-paths.js";
import type { RouterOptions, Settings } from "./options.js";
import type { Route } from "./route-tree.js";
import { checkSetup } from "./setup.js";

const STANDARD_METHODS = ["HEAD", "OPTIONS", "GET", "PUT", "PATCH", "POST", "DELETE"];

function requestPath(koa: RouterContext): string {
  const { url = "" } = koa.req;
  const mark = url.indexOf("?");
  return (
    (koa as { newRouterPath?: string }).newRouterPath ||
    (url[0] !== "/" ? koa.path : mark < 0 ? url : url.slice(0, mark))
  );
}

/** A `@koa/router` that looks its own routes up in a tree, where the base class tries every layer on every request. */
class ContractRouter extends Router {
  readonly #dispatcher: Dispatcher;
  readonly #layers = new Map<Route, Layer[]>();
  /** How many layers are the contract's; whatever users add comes after them. */
  readonly #ownCount: number;
  #prefixPattern: { prefix: string; regexp: RegExp } | undefined;

  constructor(dispatcher: Dispatcher, prefix: string | undefined) {
    const routes = dispatcher.tree.routes.filter(({ name }) => dispatcher.names.has(name));
    const methods = new Set([...STANDARD_METHODS, ...routes.map(({ operation }) => operation.method.toUpperCase())]);
    super({ sensitive: true, methods: [...methods], prefix: prefix?.replace(/^(?=[^/])/, "/").replace(/\/$/, "") });
    this.#dispatcher = dispatcher;
    for (const route of routes) this.#layers.set(route, this.#register(route));
    this.#ownCount = this.stack.length;
  }

  /** Middleware that users add runs before the operations, which never call `next`. */
  override use(...middleware: unknown[]): this {
    const before = this.stack.length;
    Reflect.apply(super.use, this, middleware);
    const added = this.stack.splice(before);
    this.stack.splice(this.stack.indexOf(this.#firstLayer() ?? (added[0] as Layer)), 0, ...added);
    return this;
  }

  override match(path: string, method: string): MatchResult {
    const rest = this.#withoutPrefix(path);
    const mine: Layer[] = [];
    if (rest !== undefined) {
      this.#dispatcher.tree.search(rest, [], (routes) => {
        for (const twins of routes.values()) mine.push(...twins.flatMap((route) => this.#layers.get(route) ?? []));
      });
    }
    const start = Math.max(0, this.stack.indexOf(this.#firstLayer() as Layer));
    const matching = (layers: Layer[]): Layer[] => layers.filter((layer) => layer.match(path));
    const [before, after] = [matching(this.stack.slice(0, start)), matching(this.stack.slice(start + this.#ownCount))];
    const takes = (layer: Layer): boolean => layer.methods.length === 0 || layer.methods.includes(method.toUpperCase());
    const pathAndMethod = [...before.filter(takes), ...mine.filter(takes).slice(0, 1), ...after.filter(takes)];
    return {
      path: [...before, ...mine, ...after],
      pathAndMethod,
      route: pathAndMethod.some(({ methods }) => methods.length > 0),
    };
  }

  /** While users have added nothing to the router, a request goes straight to its endpoint. */
  override middleware(): ReturnType<Router["middleware"]> {
    const general = super.middleware();
    const dispatch: RouterMiddleware = (koa, next) => {
      const isPlain =
        this.stack.length === this.#ownCount && this.host === undefined && !this.opts.prefix?.includes(":");
      const path = isPlain && koa.req.method !== "OPTIONS" ? this.#withoutPrefix(requestPath(koa)) : undefined;
      const exchange = path === undefined ? undefined : this.#dispatcher.find(koa, path);
      const layer = exchange && this.#layers.get(exchange.route)?.[0];
      if (!exchange || layer?.stack.length !== 1) return general(koa, next);
      koa.router = this;
      koa.routeMatched = true;
      koa.routerPath = layer.path as string;
      koa._matchedRoute = layer.path;
      return this.#dispatcher.handle(exchange);
    };
    return Object.assign(dispatch, { router: this }) as unknown as typeof general;
  }

  #firstLayer(): Layer | undefined {
    return this.#layers.values().next().value?.[0];
  }

  #register(route: Route): Layer[] {
    const dispatcher = this.#dispatcher;
    const handle: RouterMiddleware = (koa, next) => {
      const path = ownPath(requestPath(koa), route.segments, koa.captures);
      if (dispatcher.preflight(koa, path)) return undefined;
      const exchange = dispatcher.find(koa, path);
      return exchange ? dispatcher.handle(exchange) : next();
    };
    const path = toLayerPath(route.segments);
    const layer = (method: string, name?: string): Layer =>
      this.register(path, [method], handle, { name, strict: path !== "/" }) as Layer;
    return [layer(route.operation.method, route.name), ...(route.operation.cors ? [layer("OPTIONS")] : [])];
  }

  #withoutPrefix(path: string): string | undefined {
    const { prefix } = this.opts;
    if (!prefix) return path;
    if (this.#prefixPattern?.prefix !== prefix) {
      const layer = new Router().register(prefix, [], () => {}, { end: false, sensitive: true, strict: true }) as Layer;
      this.#prefixPattern = { prefix, regexp: layer.regexp };
    }
    const matched = this.#prefixPattern.regexp.exec(path)?.[0];
    return matched === undefined ? undefined : path.slice(matched.length) || "/";
  }
}

/** The router for the named operations of a contract, or for all of them. */
export function createRouter<State = DefaultState>(
  contract: Contract,
  api: object,
  options: RouterOptions<State, never> & { security?: object } = {},
  names: readonly string[] = Object.keys(contract.operations),
): Router<State> {
  const settings = { ...options, limits: resolveLimits(options.limits), security: options.security ?? {} } as Settings;
  const dispatcher = new Dispatcher(contract, new Set(names), api as Fields, settings);
  checkSetup(dispatcher, api as Fields, settings);
  return new ContractRouter(dispatcher, options.prefix) as unknown as Router<State>;
}
