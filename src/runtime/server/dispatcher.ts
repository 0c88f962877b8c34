import type { RouterContext } from "@koa/router";
import type { Contract } from "../descriptors.js";
import { decodeOrKeep } from "../fields/pairs.js";
import { type Fields, put } from "../records.js";
import { answerPreflight, preflightMethod } from "./cors.js";
import { Endpoint } from "./endpoint.js";
import { Exchange } from "./exchange.js";
import type { Settings } from "./options.js";
import { type Route, RouteTree } from "./route-tree.js";
import { fitOf } from "./shared-routes.js";

/** Leads a request to the endpoint of one of a router's operations. Endpoints are made on first use. */
export class Dispatcher {
  readonly tree: RouteTree;
  readonly names: ReadonlySet<string>;
  readonly #contract: Contract;
  readonly #api: Fields;
  readonly #settings: Settings;
  readonly #endpoints = new Map<string, Endpoint>();

  constructor(contract: Contract, names: ReadonlySet<string>, api: Fields, settings: Settings) {
    this.tree = RouteTree.of(contract.operations);
    this.names = names;
    this.#contract = contract;
    this.#api = api;
    this.#settings = settings;
  }

  /** `path` is without any prefix. Nothing if the request is not for this router. */
  find(koa: RouterContext, path: string, method = koa.req.method ?? ""): Exchange | undefined {
    const values: string[] = [];
    const twins = this.tree.find(method, path, values);
    if (!twins) return undefined;
    const exchangeOn = (route: Route): Exchange => new Exchange(koa, route, values, this.#settings.limits);
    let route = twins[0];
    if (twins.length > 1) {
      const candidates = twins.filter(({ name, operation }) => operation.shared || this.names.has(name));
      const scores = candidates.map((candidate) => fitOf(exchangeOn(candidate), this.#endpoint(candidate).parameters));
      route = candidates[scores.indexOf(Math.max(...scores))];
    }
    return route && this.names.has(route.name) ? exchangeOn(route) : undefined;
  }

  /** Answers a CORS preflight for one of this router's operations, if that is what the request is. */
  preflight(koa: RouterContext, path: string): boolean {
    const method = preflightMethod(koa);
    const operation = method === undefined ? undefined : this.find(koa, path, method)?.route.operation;
    if (!method || !operation?.cors) return false;
    answerPreflight(koa, operation, method);
    return true;
  }

  handle(exchange: Exchange): Promise<void> {
    const { koa, route } = exchange;
    const params: Record<string, string> = koa.params === undefined ? {} : { ...koa.params };
    for (const name of route.variables) put(params, name, decodeOrKeep(exchange.path(name) ?? ""));
    koa.params = params;
    koa.request.params = params;
    koa.routerName = route.name;
    koa._matchedRouteName = route.name;
    // `allowedMethods()` must not take an operation's own 404 for a miss.
    koa.matched = undefined as never;
    return this.#endpoint(route).handle(exchange);
  }

  #endpoint({ name, operation }: Route): Endpoint {
    let endpoint = this.#endpoints.get(name);
    if (!endpoint) {
      endpoint = new Endpoint(name, operation, this.#contract, this.#api, this.#settings);
      this.#endpoints.set(name, endpoint);
    }
    return endpoint;
  }
}
