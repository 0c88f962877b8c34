import type { RouterMiddleware } from "@koa/router";
import { BodyCodec } from "../bodies/body-codec.js";
import type { Contract, OperationDescriptor } from "../descriptors.js";
import { fromResult, toArguments } from "../expanded.js";
import { ParameterCodec } from "../fields/parameters.js";
import { HttpError, invalid, type ValidationIssue } from "../http-error.js";
import { type Fields, own, put } from "../records.js";
import { DeclaredResponses } from "../responses.js";
import { SchemaSet } from "../schema/schema-set.js";
import { setCorsHeaders } from "./cors.js";
import { report, sendError } from "./errors.js";
import { type Exchange, HandlerContext } from "./exchange.js";
import type { Middleware, Settings } from "./options.js";
import { BodyReader } from "./request-body.js";
import { Responder } from "./respond.js";
import { Guard } from "./security.js";

const NO_AUTH: Fields = Object.freeze({});

function middlewareFor(name: string, { middleware = [] }: Settings): RouterMiddleware[] {
  if (typeof middleware === "function" || Array.isArray(middleware)) return [middleware as Middleware].flat();
  const byName = middleware as Record<string, Middleware | undefined>;
  return [own(byName, "*") ?? [], own(byName, name) ?? []].flat();
}

/** One operation of one router: security, middleware, parameters, body, handler, response. */
export class Endpoint {
  readonly parameters: readonly ParameterCodec[];
  readonly #name: string;
  readonly #operation: OperationDescriptor;
  readonly #api: Fields;
  readonly #settings: Settings;
  readonly #guard: Guard | undefined;
  readonly #middleware: readonly RouterMiddleware[];
  readonly #bodies: readonly BodyCodec[];
  readonly #bodyReader: BodyReader | undefined;
  readonly #responder: Responder;
  /** The codec of outgoing items, for a WebSocket. */
  readonly #socket: BodyCodec | undefined;

  constructor(name: string, operation: OperationDescriptor, contract: Contract, api: Fields, settings: Settings) {
    const { limits } = settings;
    const set = SchemaSet.of(contract, settings.validateFormats);
    const keys = Object.values(contract.securitySchemes ?? {}).flatMap((scheme) =>
      scheme.type === "apiKey" ? scheme.name : [],
    );
    const responses = new DeclaredResponses(operation, set, limits, settings.validateResponses);
    this.parameters = ParameterCodec.all(operation.parameters ?? [], set, limits, keys);
    this.#name = name;
    this.#operation = operation;
    this.#api = api;
    this.#settings = settings;
    this.#guard = operation.security && new Guard(operation, name, contract, settings);
    this.#middleware = middlewareFor(name, settings);
    this.#bodies = (operation.body?.content ?? []).map((content) => new BodyCodec(content, set, limits));
    this.#socket = responses.find(101)?.contents.find(({ content }) => content.codec === "websocket");
    this.#bodyReader =
      operation.body && !this.#socket ? new BodyReader(operation.body, this.#bodies, limits) : undefined;
    this.#responder = new Responder(name, responses, settings);
  }

  async handle(exchange: Exchange): Promise<void> {
    const { koa } = exchange;
    try {
      if (this.#operation.cors) setCorsHeaders(koa, this.#operation);
      const auth = this.#guard ? await this.#guard.admit(exchange) : NO_AUTH;
      await (this.#middleware.length > 0 ? this.#through(0, exchange, auth) : this.#run(exchange, auth));
    } catch (error) {
      await sendError(error, koa, this.#settings);
    }
    const { spool } = exchange;
    if (!spool) return;
    // A streamed response may still be reading the uploaded files.
    const remove = (): Promise<void> => spool.remove().catch((error) => report(error, koa));
    if (typeof koa.body === "object" && koa.body !== null && koa.writable) koa.res.once("close", remove);
    else await remove();
  }

  async #through(index: number, exchange: Exchange, auth: Fields): Promise<void> {
    const middleware = this.#middleware[index];
    if (!middleware) return this.#run(exchange, auth);
    let called = false;
    await middleware(exchange.koa, async () => {
      if (called) throw new Error("next() called multiple times");
      called = true;
      await this.#through(index + 1, exchange, auth);
    });
  }

  async #run(exchange: Exchange, auth: Fields): Promise<void> {
    const method = this.#api[this.#name];
    if (typeof method !== "function") throw new HttpError(501, `${this.#name} is not implemented`);
    const request = this.#readParameters(exchange);
    const context = new HandlerContext(exchange.koa, auth);
    const operation = this.#operation;
    if (this.#socket) {
      const { converse } = await import("./websocket.js");
      const [incoming] = this.#bodies;
      const call = (body: AsyncIterable<unknown>): unknown =>
        method.call(this.#api, incoming ? { ...request, body } : request, context);
      return converse({ operation, incoming, outgoing: this.#socket, settings: this.#settings, context, call });
    }
    this.#responder.checkAccept(exchange.koa);
    if (this.#bodyReader) await this.#bodyReader.read(exchange, request);
    const result: unknown = operation.arguments
      ? method.call(this.#api, ...toArguments(request, operation.arguments), ...(this.#guard ? [auth] : []), context)
      : method.call(this.#api, request, context);
    return this.#responder.send(fromResult(await result, operation), context);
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
