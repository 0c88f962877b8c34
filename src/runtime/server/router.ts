import { type Layer, type MatchResult, Router, type RouterContext } from "@koa/router";
import type { DefaultState } from "koa";
import type { Contract } from "../core/descriptors.js";
import { resolveLimits } from "../core/limits.js";
import type { Fields } from "../core/records.js";
import { BUILT_IN } from "../node/codecs.js";
import type { ServerCodecs } from "./codecs.js";
import { preflightMethod } from "./cors.js";
import { Dispatcher } from "./dispatcher.js";
import { asPrefix, compileLayerPath, spellAsSent, valuesOf } from "./layer-paths.js";
import { coverPrefix, registerRoute, respellingLayer } from "./layers.js";
import type { RouterOptions, Settings } from "./options.js";
import type { Route } from "./route-tree.js";
import { checkSetup } from "./setup.js";
import { SpanGuards } from "./span-guards.js";

const STANDARD_METHODS = ["HEAD", "OPTIONS", "GET", "PUT", "PATCH", "POST", "DELETE"];

/**
 * A `@koa/router` that looks its own routes up in a tree, where the base class tries every layer on every request. The
 * base class does the rest: it reads the path, and runs the layers that `match` gives it.
 */
class ContractRouter extends Router {
  readonly #dispatcher: Dispatcher;
  readonly #layers = new Map<Route, Layer[]>();
  /** The contract's layers stand together in `stack`: what `use` adds is before them, and other routes are after. */
  readonly #own: { first: Layer | undefined; count: number };
  #spanGuards: SpanGuards | undefined;
  #prefixPattern: { prefix: string; regexp: RegExp } | undefined;
  /** The request that `match` is about to be asked for. Routes of one shape differ in more than path and method. */
  #request: RouterContext | undefined;

  constructor(dispatcher: Dispatcher, prefix: string) {
    const routes = dispatcher.tree.routes.filter(({ name }) => dispatcher.names.has(name));
    const methods = new Set([...STANDARD_METHODS, ...routes.map(({ method }) => method)]);
    super({ sensitive: true, methods: [...methods], prefix });
    this.#dispatcher = dispatcher;
    for (const route of routes) this.#layers.set(route, registerRoute(this, route, dispatcher));
    this.#own = { first: this.stack[0], count: this.stack.length };
  }

  /** Middleware that users add runs before the operations, which never call `next`. */
  override use(...[first, ...middleware]: unknown[]): this {
    // Counted from the contract's layers, because the base class calls this method again for each of a list of paths.
    const fromOwn = this.stack.length - this.#ownStart();
    Reflect.apply(super.use, this, [typeof first === "string" ? spellAsSent(first) : first, ...middleware]);
    const start = this.#ownStart();
    const added = this.stack.splice(start + fromOwn);
    this.#spanGuards ??= new SpanGuards(this.#dispatcher);
    for (const layer of added) {
      coverPrefix(layer);
      this.#spanGuards.cover(layer, this.opts.prefix);
    }
    this.stack.splice(start, 0, ...added);
    return this;
  }

  override middleware(): ReturnType<Router["middleware"]> {
    const dispatch = super.middleware();
    const noteRequest: typeof dispatch = (koa, next) => {
      this.#request = koa as RouterContext;
      return dispatch(koa, next);
    };
    return Object.assign(noteRequest, dispatch);
  }

  override match(path: string, anyCaseMethod: string): MatchResult {
    const method = anyCaseMethod.toUpperCase();
    const koa = this.#request;
    this.#request = undefined;
    const { stack } = this;
    const start = this.#ownStart();
    const result: MatchResult = { path: [], pathAndMethod: [], route: false };
    const tryLayers = (from: number, to: number): void => {
      for (let index = from; index < to; index++)
        if (stack[index]?.match(path)) addLayer(result, stack[index] as Layer, method);
    };
    tryLayers(0, start);
    for (const layer of this.#matchOwn(path, method, koa)) addLayer(result, layer, method);
    tryLayers(start + this.#own.count, stack.length);
    return result;
  }

  /** The one layer that takes a request; failing that, those of its path, for a preflight and for `Allow`. */
  #matchOwn(path: string, method: string, koa: RouterContext | undefined): Layer[] {
    const rest = this.#withoutPrefix(path);
    if (rest === undefined) return [];
    const { tree } = this.#dispatcher;
    const twins = tree.find((koa && preflightMethod(koa)) || method, rest);
    const route = twins && (twins.length === 1 ? twins[0] : this.#choose(twins, path, koa));
    const layer = route && this.#layers.get(route)?.[0];
    if (layer && !layer.regexp.test(path)) return respellingLayer(method, route, rest, this.#dispatcher);
    if (layer && method !== "OPTIONS") return [layer];
    const layers: Layer[] = [];
    tree.search(rest, (routes) => {
      for (const other of [...routes.values()].flat()) layers.push(...(this.#layers.get(other) ?? []));
    });
    return layers.filter((other) => other.match(path));
  }

  #choose(twins: readonly Route[], path: string, koa: RouterContext | undefined): Route | undefined {
    const route = twins.find((twin) => this.#layers.has(twin));
    const layer = route && this.#layers.get(route)?.[0];
    if (!route || !koa || !layer?.regexp.test(path)) return route;
    return this.#dispatcher.choose(koa, twins, valuesOf(route, layer.captures(path)));
  }

  #ownStart(): number {
    const { first } = this.#own;
    return first ? Math.max(0, this.stack.indexOf(first)) : this.stack.length;
  }

  #withoutPrefix(path: string): string | undefined {
    const { prefix } = this.opts;
    if (!prefix) return path;
    if (this.#prefixPattern?.prefix !== prefix)
      this.#prefixPattern = { prefix, regexp: compileLayerPath(prefix, false) };
    const matched = this.#prefixPattern.regexp.exec(path)?.[0];
    return matched === undefined ? undefined : path.slice(matched.length) || "/";
  }
}

function addLayer(result: MatchResult, layer: Layer, method: string): void {
  const isRoute = layer.methods.includes(method);
  result.path.push(layer);
  if (isRoute || layer.methods.length === 0) result.pathAndMethod.push(layer);
  result.route ||= isRoute;
}

/** The router for the named operations of a contract, or for all of them. */
export function createRouter<State = DefaultState>(
  contract: Contract,
  codecs: ServerCodecs,
  api: object,
  options: RouterOptions<State, never> & { security?: object } = {},
  names: readonly string[] = Object.keys(contract.operations),
): Router<State> {
  const settings = { ...options, limits: resolveLimits(options.limits), security: options.security ?? {} } as Settings;
  const dispatcher = new Dispatcher(contract, { ...codecs, ...BUILT_IN }, new Set(names), api as Fields, settings);
  checkSetup(dispatcher, api as Fields, settings);
  return new ContractRouter(dispatcher, asPrefix(options.prefix)) as unknown as Router<State>;
}
