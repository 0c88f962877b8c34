import type { RouterContext, RouterMiddleware } from "@koa/router";
import { BodyCodec } from "../core/bodies/body-codec.js";
import { codingOf } from "../core/bodies/coding.js";
import type { Contract, OperationDescriptor } from "../core/descriptors.js";
import { compiledEngine } from "../core/engines/compiled.js";
import { fromResult, toArguments } from "../core/expanded.js";
import { ParameterReader } from "../core/fields/parameter-reader.js";
import { HttpError, invalid, type ValidationIssue } from "../core/http-error.js";
import { type Fields, isThenable, need, own, put } from "../core/records.js";
import { Pump } from "../node/pump.js";
import { calledTwice } from "./chain.js";
import type { ServerCodecs } from "./codecs.js";
import { watchConnection, whenOver } from "./connection.js";
import { setCorsHeaders } from "./cors.js";
import { report, reportLate, sendError } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { contextOf, Lifetime } from "./lifetime.js";
import type { Awaitable, Middleware, Settings } from "./options.js";
import { BodyReader } from "./request-body.js";
import { Responder } from "./respond.js";
import { Guard, type Identity } from "./security.js";
import type { Spool } from "./spool.js";
import { traceRoute } from "./tracing.js";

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
export class Endpoint {
  readonly parameters: readonly ParameterReader[];
  readonly #name: string;
  readonly #operation: OperationDescriptor;
  readonly #codecs: ServerCodecs;
  readonly #api: Fields;
  readonly #settings: Settings;
  readonly #guard: Guard | undefined;
  readonly #middleware: readonly RouterMiddleware[];
  readonly #bodies: readonly BodyCodec[];
  readonly #bodyReader: BodyReader | undefined;
  readonly #responder: Responder;
  /** The codec of outgoing items, for a WebSocket. */
  readonly #socket: BodyCodec | undefined;

  constructor(
    name: string,
    operation: OperationDescriptor,
    contract: Contract,
    codecs: ServerCodecs,
    api: Fields,
    settings: Settings,
  ) {
    const { limits } = settings;
    const keys = Object.values(contract.securitySchemes ?? {}).flatMap((scheme) =>
      scheme.type === "apiKey" ? scheme.name : [],
    );
    const shared = { engine: compiledEngine(contract, settings), limits, codecs };
    const request = codingOf("request", name, shared, settings);
    this.#responder = new Responder(operation, codingOf("response", name, shared, settings), settings);
    this.parameters = ParameterReader.all(operation.parameters ?? [], request, keys);
    this.#name = name;
    this.#operation = operation;
    this.#codecs = codecs;
    this.#api = api;
    this.#settings = settings;
    this.#guard = operation.security && new Guard(operation, name, contract, settings);
    this.#middleware = middlewareFor(name, settings);
    this.#bodies = (operation.body?.content ?? []).map((content) => new BodyCodec(content, request));
    this.#socket = this.#responder.responses.find(101)?.contents.find(({ content }) => content.codec === "websocket");
    this.#bodyReader =
      operation.body && !this.#socket ? new BodyReader(operation.body, this.#bodies, limits) : undefined;
  }

  handle(exchange: Exchange): Promise<void> {
    watchConnection(exchange.koa);
    return this.#middleware.length > 0 ? this.#runWithMiddleware(exchange) : this.#run(exchange, undefined);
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
      await sendError(error, exchange.koa, this.#settings);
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
      const method = this.#api[this.#name] as Method | undefined;
      if (typeof method !== "function") throw new HttpError(501, `${this.#name} is not implemented`);
      const request = this.#readParameters(exchange);
      const lifetime = new Lifetime(koa);
      if (this.#socket) return await this.#converse(method, request, contextOf(lifetime, identity), lifetime);
      this.#responder.checkAccept(koa);
      const reading = this.#bodyReader?.read(exchange, request);
      const whole = reading && (await reading);
      if (whole) this.#bodyReader?.decode(whole, request);
      const result = this.#call(method, request, contextOf(lifetime, identity));
      this.#responder.send(fromResult(isThenable(result) ? await result : result, this.#operation), lifetime);
    } catch (error) {
      if (exchange.spool) await removeUploads(koa, exchange.spool);
      if (admitted) throw error;
      return sendError(error, koa, this.#settings);
    }
    if (exchange.spool) await removeUploads(koa, exchange.spool);
  }

  #call(method: Method, request: Fields, context: { auth: Fields }): unknown {
    const places = this.#operation.arguments;
    if (!places) return method.call(this.#api, request, context);
    return method.call(this.#api, ...toArguments(request, places), ...(this.#guard ? [context.auth] : []), context);
  }

  #converse(method: Method, request: Fields, context: object, lifetime: Lifetime): Promise<void> {
    const [incoming] = this.#bodies;
    const outgoing = this.#socket as BodyCodec;
    const call = (body: AsyncIterable<unknown>): unknown =>
      method.call(this.#api, incoming ? { ...request, body } : request, context);
    const converse = need(this.#codecs, "websocket");
    return converse({ operation: this.#operation, incoming, outgoing, settings: this.#settings, lifetime, call });
  }

  #readParameters(exchange: Exchange): Fields {
    const request: Fields = {};
    const issues: ValidationIssue[] = [];
    for (const codec of this.parameters) {
      const value = codec.read(exchange, issues);
      request[codec.group] ??= {};
      if (value !== undefined) put(request[codec.group] as Fields, codec.field.name, value);
    }
    if (issues.length > 0) throw invalid(issues);
    return request;
  }
}
