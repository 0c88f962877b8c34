import type { RouterContext, RouterMiddleware } from "@koa/router";
import type { Next } from "koa";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import { codingOf } from "../../core/bodies/coding.js";
import type { Contract, OperationDescriptor } from "../../core/descriptors.js";
import { fromResult, toArguments } from "../../core/expanded.js";
import { HttpError } from "../../core/http-error.js";
import { type Fields, isThenable, need, own } from "../../core/records.js";
import { fullEngine } from "../../core/schema/modules/all.js";
import { Pump } from "../../node/pump.js";
import type { Identity } from "../admission.js";
import type { ServerCodecs } from "../codecs.js";
import { watchConnection, whenOver } from "../connection.js";
import { setCorsHeaders } from "../cors.js";
import { report, reportLate } from "../errors.js";
import { contextOf, Lifetime } from "../lifetime.js";
import type { Awaitable, Middleware, Settings } from "../options.js";
import { Exchange } from "../request/exchange.js";
import { RequestReader } from "../request/request-reader.js";
import { Guard } from "../request/security.js";
import { matchScore } from "../request/shared-routes.js";
import type { Spool } from "../request/spool.js";
import { Responder } from "../response/respond.js";
import { ResponseChecker } from "../response/response-checker.js";
import { calledTwice } from "../routing/chain.js";
import type { RouteEndpoint } from "../routing/dispatcher.js";
import type { Role } from "../routing/operation-roles.js";
import type { Route } from "../routing/route-tree.js";
import { fail } from "../thrown-errors.js";
import { traceRoute } from "../tracing.js";
import { OldRoute } from "./old-route.js";

type Method = (...values: unknown[]) => unknown;

const ANONYMOUS: Identity = { auth: Object.freeze({}) };

function middlewareFor(name: string, { middleware = [] }: Settings): RouterMiddleware[] {
  if (typeof middleware === "function" || Array.isArray(middleware)) return [middleware as Middleware].flat();
  const byName = middleware as Record<string, Middleware | undefined>;
  return [own(byName, "*") ?? [], own(byName, name) ?? []].flat();
}

/** A streamed response may still be reading the uploaded files. */
async function removeUploads(koa: RouterContext, spool: Spool): Promise<void> {
  const remove = (): Promise<void> => spool.remove().catch((error) => report(error, koa));
  if (koa.body instanceof Pump || koa.respond === false) whenOver(koa, remove);
  else await remove();
}

/** One operation of one router: security, middleware, parameters, body, handler, response. */
export class Endpoint implements RouteEndpoint {
  readonly #reader: RequestReader;
  readonly #name: string;
  readonly #operation: OperationDescriptor;
  readonly #codecs: ServerCodecs;
  readonly #api: Fields;
  readonly #settings: Settings;
  readonly #guard: Guard | undefined;
  readonly #middleware: readonly RouterMiddleware[];
  readonly #oldRoute: OldRoute;
  readonly #onlyReports: boolean;
  readonly #responder: Responder;
  /** The codec of outgoing items, for a WebSocket. */
  readonly #socket: BodyCodec | undefined;

  constructor(
    name: string,
    operation: OperationDescriptor,
    contract: Contract,
    codecs: ServerCodecs,
    api: Fields,
    { settings, isEnforced, check }: Role,
  ) {
    const { limits, validateResponses } = settings;
    const shared = { engine: fullEngine(contract, settings), limits, codecs };
    const response = codingOf("response", name, shared, settings);
    // A handler's result is checked while it is encoded, unless it is only to be reported.
    const readsResponses = validateResponses === "report" || (validateResponses && check);
    const checker = readsResponses ? new ResponseChecker(name, operation, response, settings) : undefined;
    this.#reader = new RequestReader(operation, contract, codingOf("request", name, shared, settings), settings);
    this.#responder = new Responder(
      operation,
      response,
      settings,
      validateResponses === "report" ? checker : undefined,
    );
    this.#oldRoute = new OldRoute(name, this.#reader, checker, settings);
    this.#onlyReports = check === "report";
    this.#name = name;
    this.#operation = operation;
    this.#codecs = codecs;
    this.#api = api;
    this.#settings = settings;
    this.#guard = isEnforced && operation.security ? new Guard(operation, name, contract, settings) : undefined;
    this.#middleware = middlewareFor(name, settings);
    this.#socket = this.#responder.responses.find(101)?.contents.find(({ content }) => content.codec === "websocket");
  }

  handle(koa: RouterContext, route: Route, values: readonly string[]): Promise<void> {
    watchConnection(koa);
    return this.#enforce(new Exchange(koa, route, values, this.#settings.limits));
  }

  score(koa: RouterContext, route: Route, values: readonly string[]): number {
    return matchScore(new Exchange(koa, route, values, this.#settings.limits), this.#reader.parameters);
  }

  check(koa: RouterContext, route: Route, values: readonly string[], next: Next): Promise<void> {
    const exchange = new Exchange(koa, route, values, this.#settings.limits);
    if (this.#onlyReports) return this.#oldRoute.report(exchange, next);
    exchange.next = next;
    return this.#enforce(exchange);
  }

  #enforce(exchange: Exchange): Promise<void> {
    return this.#middleware.length > 0 ? this.#runWithMiddleware(exchange) : this.#run(exchange, undefined);
  }

  #fail(error: unknown, { koa, isPassedOn }: Exchange): Promise<void> | void {
    if (isPassedOn) throw error;
    return fail(error, koa, this.#settings);
  }

  #admit(exchange: Exchange): Awaitable<Identity> {
    traceRoute(exchange.koa);
    if (this.#operation.cors) setCorsHeaders(exchange.koa, this.#operation);
    return this.#guard ? this.#guard.admit(exchange) : ANONYMOUS;
  }

  async #runWithMiddleware(exchange: Exchange): Promise<void> {
    try {
      await this.#through(0, exchange, await this.#admit(exchange));
    } catch (error) {
      await this.#fail(error, exchange);
    }
  }

  async #through(index: number, exchange: Exchange, identity: Identity): Promise<void> {
    const middleware = this.#middleware[index];
    if (!middleware) return this.#run(exchange, identity);
    let calls = 0;
    let returned = false;
    const next = (): Promise<void> => {
      const rest = calls++ > 0 ? calledTwice() : this.#through(index + 1, exchange, identity);
      // A middleware need not wait for the rest, whose failure then has nobody to catch it.
      rest.catch((error: unknown) => returned && reportLate(error, exchange.koa));
      return rest;
    };
    try {
      await middleware(exchange.koa, next);
    } finally {
      returned = true;
    }
  }

  /**
   * Behind middleware the caller is `admitted` already, and an error is the middleware's to see. The steps share
   * one async function, as each further one costs every request a promise.
   */
  async #run(exchange: Exchange, admitted: Identity | undefined): Promise<void> {
    const { koa } = exchange;
    try {
      const admission = admitted ?? this.#admit(exchange);
      const identity = isThenable(admission) ? await admission : admission;
      if (exchange.next) return await this.#oldRoute.validate(exchange, exchange.next);
      const method = this.#api[this.#name] as Method | undefined;
      if (typeof method !== "function") throw new HttpError(501, `${this.#name} is not implemented`);
      const request = this.#reader.readParameters(exchange);
      const lifetime = new Lifetime(koa);
      if (this.#socket) return await this.#converse(method, request, contextOf(lifetime, identity), lifetime);
      this.#responder.checkAccept(koa);
      const reading = this.#reader.body?.read(exchange, request);
      const whole = reading && (await reading);
      if (whole) this.#reader.body?.decode(whole, request);
      const result = this.#call(method, request, contextOf(lifetime, identity));
      this.#responder.send(fromResult(isThenable(result) ? await result : result, this.#operation), lifetime);
    } catch (error) {
      if (exchange.spool) await removeUploads(koa, exchange.spool);
      if (admitted) throw error;
      return this.#fail(error, exchange);
    }
    if (exchange.spool) await removeUploads(koa, exchange.spool);
  }

  #call(method: Method, request: Fields, context: { auth: Fields }): unknown {
    const places = this.#operation.arguments;
    if (!places) return method.call(this.#api, request, context);
    return method.call(this.#api, ...toArguments(request, places), ...(this.#guard ? [context.auth] : []), context);
  }

  #converse(method: Method, request: Fields, context: object, lifetime: Lifetime): Promise<void> {
    const [incoming] = this.#reader.codecs;
    const outgoing = this.#socket as BodyCodec;
    const frame = this.#responder.reportingItems(lifetime.koa, outgoing, (item) => outgoing.values.toJson(item));
    const call = (body: AsyncIterable<unknown>): unknown =>
      method.call(this.#api, incoming ? { ...request, body } : request, context);
    const converse = need(this.#codecs, "websocket");
    return converse({ operation: this.#operation, incoming, frame, settings: this.#settings, lifetime, call });
  }
}
