import type { RouterContext } from "@koa/router";
import type { Next } from "koa";
import type { Contract, OperationDescriptor } from "../../core/descriptors.js";
import { HttpError } from "../../core/http-error.js";
import type { Fields } from "../../core/records.js";
import { answerPreflight, exposeHeaders, preflightMethod, setCorsHeaders, withCors } from "../cors.js";
import { sendError } from "../errors.js";
import type { Settings } from "../options.js";
import { answerUncaught, fail } from "../thrown-errors.js";
import { ownPathOf, valuesOf } from "./layer-paths.js";
import type { Owner } from "./mounts.js";
import type { OperationDetails } from "./operation-info.js";
import { type Role, roleOf, toleranceOf } from "./operation-roles.js";
import { ANY_VARIANT, EXACT, type Route, RouteTree } from "./route-tree.js";

/** The methods that every router implements. */
export const STANDARD_METHODS = ["HEAD", "OPTIONS", "GET", "PUT", "PATCH", "POST", "DELETE"];

/** Serves one operation. `values` is the raw text of the route's path variables. */
export interface RouteEndpoint {
  /** Answers a request with the operation's method. */
  handle(koa: RouterContext, route: Route, values: readonly string[]): Promise<void>;
  /** Checks a request on its way to the app's old route, which `next` leads to. */
  check(koa: RouterContext, route: Route, values: readonly string[], next: Next): Promise<void>;
  /** How well a request matches the operation. The highest score wins among overlapping routes. */
  score(koa: RouterContext, route: Route, values: readonly string[]): number;
}

export type EndpointFactory = (name: string, operation: OperationDescriptor, role: Role) => RouteEndpoint;

interface Definition {
  contract: Contract;
  createEndpoint: EndpointFactory;
  /** The operations that this router has. */
  names: readonly string[];
  details: OperationDetails | undefined;
}

/** Decides which route a request is for, and passes it to that route's endpoint. Endpoints are created on first use. */
export class Dispatcher implements Owner {
  readonly tree: RouteTree;
  /** The role of each of this router's operations, by method name. */
  readonly roles: ReadonlyMap<string, Role>;
  readonly contract: Contract;
  readonly details: OperationDetails | undefined;
  /** The path variants (letter case, trailing slash) that reach a handler. */
  readonly handlerTolerance: number;
  /** The path variants that at least one operation accepts. */
  readonly tolerance: number;
  /** Whether any request is checked on its way to an old route. */
  readonly hasChecks: boolean;
  readonly answerUncaught: Owner["answerUncaught"];
  /** Whether `strict` or `sensitive` excludes path variants that must still be checked, by a second search. */
  readonly #needsFallbackSearch: boolean;
  readonly #createEndpoint: EndpointFactory;
  readonly #settings: Settings;
  readonly #endpoints = new Map<string, RouteEndpoint>();
  /** The route is chosen once for each request, so that middleware and the handler agree on it. */
  readonly #choices = new WeakMap<RouterContext, Route>();

  constructor({ contract, names, details, createEndpoint }: Definition, api: Fields, settings: Settings) {
    this.tree = RouteTree.of(contract.operations);
    this.roles = new Map(names.map((name) => [name, roleOf(name, api, settings)]));
    this.contract = contract;
    this.details = details;
    this.handlerTolerance = toleranceOf(settings);
    const roles = [...this.roles.values()];
    this.hasChecks = roles.some(({ check }) => check);
    this.#needsFallbackSearch = roles.some(({ check, tolerance }) => check && tolerance !== ANY_VARIANT);
    this.tolerance = this.hasChecks
      ? ANY_VARIANT
      : roles.reduce((all, role) => all | role.tolerance, this.handlerTolerance);
    if (settings.errors === "throw") this.answerUncaught = (thrown, koa) => answerUncaught(thrown, koa, settings);
    this.#createEndpoint = createEndpoint;
    this.#settings = settings;
  }

  /** The overlapping routes that match a request. They may belong to another router. */
  find(method: string, path: string): Route[] | undefined {
    // A checked operation gets every variant of its path that no other route matches.
    return this.#find(method, path, false) ?? (this.#needsFallbackSearch ? this.#find(method, path, true) : undefined);
  }

  #find(method: string, path: string, isFallback: boolean): Route[] | undefined {
    const visit = (routes: ReadonlyMap<string, Route[]>, difference: number): Route[] | undefined => {
      const overlapping = routesFor(method, routes);
      return difference === EXACT || overlapping?.some((route) => this.#tolerates(route, difference, isFallback))
        ? overlapping
        : undefined;
    };
    return this.tree.search(path, visit, this.tolerance);
  }

  #tolerates({ name }: Route, difference: number, isFallback: boolean): boolean {
    const role = this.roles.get(name);
    if (isFallback && role?.check) return true;
    return ((role?.tolerance ?? this.handlerTolerance) & difference) === difference;
  }

  /** Picks the overlapping route that best matches a request. It may belong to another router. */
  choose(koa: RouterContext, overlapping: readonly Route[], values: readonly string[]): Route | undefined {
    const known = this.#choices.get(koa);
    if (known?.overlappingRoutes === overlapping) return known;
    const candidates = overlapping.filter(({ name, operation }) => operation.shared || this.roles.has(name));
    const scores = candidates.map((route) => this.#endpoint(route).score(koa, route, values));
    const route = candidates[scores.indexOf(Math.max(...scores))];
    if (route) this.#choices.set(koa, route);
    return route;
  }

  /** Whether a request that has reached a layer of `route` is for it. A parent router cannot tell by the path alone. */
  isFor(koa: RouterContext, route: Route, captures = koa.captures): boolean {
    const { method, overlappingRoutes: overlapping } = route;
    if (koa.request.method === method && overlapping.length === 1) return true;
    if (this.find(koa.method, ownPathOf(route, captures)) !== overlapping) return false;
    return overlapping.length === 1 || this.choose(koa, overlapping, valuesOf(route, captures)) === route;
  }

  /** A route's operation as this router serves it. */
  operationOf({ operation }: Route): OperationDescriptor {
    return withCors(operation, this.#settings);
  }

  /** Answers a CORS preflight for one of this router's operations, if that is what the request is. */
  preflight(koa: RouterContext, ownPath: string): boolean {
    const method = preflightMethod(koa);
    if (method === undefined) return false;
    // A preflight has nothing that tells overlapping routes apart.
    const route = this.find(method, ownPath)?.find(
      (other) => this.roles.get(other.name)?.isEnforced && this.operationOf(other).cors,
    );
    if (route) answerPreflight(koa, this.operationOf(route), method);
    return route !== undefined;
  }

  /** Answers a request with its operation's method. */
  handle(koa: RouterContext, route: Route): Promise<void> {
    // `allowedMethods()` must not mistake an operation's own 404 for an unmatched request. In old routers it needs a list.
    koa.matched = STANDARD_METHODS.includes(route.method) ? [] : (undefined as never);
    return this.#endpoint(route).handle(koa, route, valuesOf(route, koa.captures));
  }

  /** Checks a request on its way to the app's old route, which `next` leads to. */
  check(koa: RouterContext, route: Route, { settings, isHandled }: Role, next: Next): Promise<void> | void {
    // This operation's old route may be gone, and another one would then get a request that was not checked for it.
    if (isHandled && this.#hasLessSpecificRoute(koa, route)) return fail(new HttpError(404), koa, settings);
    return this.#endpoint(route).check(koa, route, valuesOf(route, koa.captures), next);
  }

  /** Whether a less specific route matches the request too. */
  #hasLessSpecificRoute({ method, captures }: RouterContext, route: Route): boolean {
    const visit = (routes: ReadonlyMap<string, Route[]>): true | undefined =>
      (routesFor(method, routes) ?? route.overlappingRoutes) !== route.overlappingRoutes || undefined;
    return this.tree.search(ownPathOf(route, captures), visit, ANY_VARIANT) === true;
  }

  async refuse(koa: RouterContext): Promise<void> {
    const { cors } = this.#settings;
    if (cors && setCorsHeaders(koa, { cors, responses: {} }) && koa.status === 405) exposeHeaders(koa, ["Allow"]);
    await sendError(new HttpError(koa.status), koa, this.#settings);
  }

  /** Another router's operation gets an inactive role: its endpoint is only used for `score`. */
  #role({ name }: Route): Role {
    const settings = this.#settings;
    return (
      this.roles.get(name) ?? { settings, isHandled: false, check: undefined, isEnforced: false, tolerance: EXACT }
    );
  }

  #endpoint(route: Route): RouteEndpoint {
    const { name } = route;
    let endpoint = this.#endpoints.get(name);
    if (!endpoint) {
      endpoint = this.#createEndpoint(name, this.operationOf(route), this.#role(route));
      this.#endpoints.set(name, endpoint);
    }
    return endpoint;
  }
}

/** HEAD is answered by the GET operation, unless it has one of its own. */
function routesFor(method: string, routes: ReadonlyMap<string, Route[]>): Route[] | undefined {
  return routes.get(method) ?? (method === "HEAD" ? routes.get("GET") : undefined);
}
