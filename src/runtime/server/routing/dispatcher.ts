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
import { ANY_SPELLING, EXACT, type Route, RouteTree } from "./route-tree.js";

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

/** Leads a request from a route's layer to its endpoint. Endpoints are made on first use. */
export class Dispatcher implements Owner {
  readonly tree: RouteTree;
  /** Has each of this router's operations, by method name. */
  readonly roles: ReadonlyMap<string, Role>;
  readonly contract: Contract;
  readonly details: OperationDetails | undefined;
  /** The spellings of a path that reach a handler. */
  readonly handlerTolerance: number;
  /** The spellings of a path that count for any of the operations. */
  readonly tolerance: number;
  /** Whether any request is checked on its way to an old route. */
  readonly hasChecks: boolean;
  readonly answerUncaught: Owner["answerUncaught"];
  /** Whether `strict` or `sensitive` has left a check spellings that only a second search finds. */
  readonly #hasLastResort: boolean;
  readonly #createEndpoint: EndpointFactory;
  readonly #settings: Settings;
  readonly #endpoints = new Map<string, RouteEndpoint>();
  /** A request is judged once, so that its guards and its handler agree on its route. */
  readonly #choices = new WeakMap<RouterContext, Route>();

  constructor({ contract, names, details, createEndpoint }: Definition, api: Fields, settings: Settings) {
    this.tree = RouteTree.of(contract.operations);
    this.roles = new Map(names.map((name) => [name, roleOf(name, api, settings)]));
    this.contract = contract;
    this.details = details;
    this.handlerTolerance = toleranceOf(settings);
    const roles = [...this.roles.values()];
    this.hasChecks = roles.some(({ check }) => check);
    this.#hasLastResort = roles.some(({ check, tolerance }) => check && tolerance !== ANY_SPELLING);
    this.tolerance = this.hasChecks
      ? ANY_SPELLING
      : roles.reduce((all, role) => all | role.tolerance, this.handlerTolerance);
    if (settings.errors === "throw") this.answerUncaught = (thrown, koa) => answerUncaught(thrown, koa, settings);
    this.#createEndpoint = createEndpoint;
    this.#settings = settings;
  }

  /** The routes for a request, which all have one shape. They may be another router's. */
  find(method: string, path: string): Route[] | undefined {
    // A check takes any spelling that no other route does.
    return this.#find(method, path, false) ?? (this.#hasLastResort ? this.#find(method, path, true) : undefined);
  }

  #find(method: string, path: string, isLastResort: boolean): Route[] | undefined {
    const visit = (routes: ReadonlyMap<string, Route[]>, difference: number): Route[] | undefined => {
      const twins = routesFor(method, routes);
      return difference === EXACT || twins?.some((route) => this.#tolerates(route, difference, isLastResort))
        ? twins
        : undefined;
    };
    return this.tree.search(path, visit, this.tolerance);
  }

  #tolerates({ name }: Route, difference: number, isLastResort: boolean): boolean {
    const role = this.roles.get(name);
    if (isLastResort && role?.check) return true;
    return ((role?.tolerance ?? this.handlerTolerance) & difference) === difference;
  }

  /** The one of several routes of one shape that a request fits best. It may be another router's. */
  choose(koa: RouterContext, twins: readonly Route[], values: readonly string[]): Route | undefined {
    const known = this.#choices.get(koa);
    if (known?.twins === twins) return known;
    const candidates = twins.filter(({ name, operation }) => operation.shared || this.roles.has(name));
    const scores = candidates.map((route) => this.#endpoint(route).score(koa, route, values));
    const route = candidates[scores.indexOf(Math.max(...scores))];
    if (route) this.#choices.set(koa, route);
    return route;
  }

  /** Whether a request that has reached a layer of `route` is for it. A parent router cannot tell by the path alone. */
  takes(koa: RouterContext, route: Route, captures = koa.captures): boolean {
    const { method, twins } = route;
    if (koa.request.method === method && twins.length === 1) return true;
    if (this.find(koa.method, ownPathOf(route, captures)) !== twins) return false;
    return twins.length === 1 || this.choose(koa, twins, valuesOf(route, captures)) === route;
  }

  /** A route's operation as this router serves it. */
  operationOf({ operation }: Route): OperationDescriptor {
    return withCors(operation, this.#settings);
  }

  /** Answers a CORS preflight for one of this router's operations, if that is what the request is. */
  preflight(koa: RouterContext, ownPath: string): boolean {
    const method = preflightMethod(koa);
    if (method === undefined) return false;
    // A preflight has nothing that tells routes of one shape apart.
    const route = this.find(method, ownPath)?.find(
      (twin) => this.roles.get(twin.name)?.isEnforced && this.operationOf(twin).cors,
    );
    if (route) answerPreflight(koa, this.operationOf(route), method);
    return route !== undefined;
  }

  /** Answers a request with its operation's method. */
  handle(koa: RouterContext, route: Route): Promise<void> {
    // `allowedMethods()` must not take an operation's own 404 for a miss. In old routers it needs a list.
    koa.matched = STANDARD_METHODS.includes(route.method) ? [] : (undefined as never);
    return this.#endpoint(route).handle(koa, route, valuesOf(route, koa.captures));
  }

  /** Checks a request on its way to the app's old route, which `next` leads to. */
  check(koa: RouterContext, route: Route, { settings, isHandled }: Role, next: Next): Promise<void> | void {
    // This operation's old route may be gone, and another one would then get a request that was not checked for it.
    if (isHandled && this.#hasRival(koa, route)) return fail(new HttpError(404), koa, settings);
    return this.#endpoint(route).check(koa, route, valuesOf(route, koa.captures), next);
  }

  /** Whether a less specific route matches the request too. */
  #hasRival({ method, captures }: RouterContext, route: Route): boolean {
    const visit = (routes: ReadonlyMap<string, Route[]>): true | undefined =>
      (routesFor(method, routes) ?? route.twins) !== route.twins || undefined;
    return this.tree.search(ownPathOf(route, captures), visit, ANY_SPELLING) === true;
  }

  async refuse(koa: RouterContext): Promise<void> {
    const { cors } = this.#settings;
    if (cors && setCorsHeaders(koa, { cors, responses: {} }) && koa.status === 405) exposeHeaders(koa, ["Allow"]);
    await sendError(new HttpError(koa.status), koa, this.#settings);
  }

  /** Of another router's operation, only the parameters are ever read. */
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
