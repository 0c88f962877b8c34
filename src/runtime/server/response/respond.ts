import type { RouterContext } from "@koa/router";
import { stringifySetCookie } from "cookie";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import type { Payload } from "../../core/bodies/codecs.js";
import type { Coding } from "../../core/bodies/coding.js";
import { type DeclaredResponse, DeclaredResponses } from "../../core/bodies/responses.js";
import type { OperationDescriptor } from "../../core/descriptors.js";
import { matchContent } from "../../core/encoding/media-types.js";
import { splitPair } from "../../core/fields/pairs.js";
import { ParameterWriter } from "../../core/fields/parameter-writer.js";
import { HttpError } from "../../core/http-error.js";
import { definedEntries, type Fields, isRecord, own } from "../../core/records.js";
import { contractViolation } from "../../core/schema/value-codec.js";
import { deferErrors, discard } from "../../core/streams/sources.js";
import { toBuffer } from "../../node/bytes.js";
import { checkHeaders, maySend } from "../connection.js";
import { isFinalStatus } from "../errors.js";
import type { Lifetime } from "../lifetime.js";
import type { Settings } from "../options.js";
import { negotiate } from "./accept.js";
import type { ResponseChecker } from "./response-checker.js";
import { sendStream } from "./send-stream.js";

type Header = [name: string, value: string | string[]];

/** Asks proxies to pass each item on as it comes. */
const UNBUFFERED = { "Cache-Control": "no-cache, no-transform", "X-Accel-Buffering": "no" };

/** `undefined` has the type `unknown`, so a schema that asks nothing also allows a response without a body. */
export function demandsBody(contents: readonly BodyCodec[]): boolean {
  const asks = ({ content }: BodyCodec): boolean => isRecord(content.schema) && Object.keys(content.schema).length > 0;
  return contents.length > 0 && contents.every(asks);
}

/** Turns what a handler returns into Koa's response. */
export class Responder {
  readonly responses: DeclaredResponses<ParameterWriter[]>;
  readonly #coding: Coding;
  readonly #settings: Settings;
  readonly #reporter: ResponseChecker | undefined;
  /** What a success can be, if each success has a body. */
  readonly #successes: BodyCodec[];
  /** Most callers send the same Accept each time, and parsing it costs more than validating a small body. */
  #lastAccepted: string | undefined;

  /** `reporter` is for `validateResponses: "report"`. */
  constructor(operation: OperationDescriptor, given: Coding, settings: Settings, reporter?: ResponseChecker) {
    const coding = { ...given, checks: settings.validateResponses === true };
    this.#reporter = reporter;
    this.responses = new DeclaredResponses(operation, coding, (headers) =>
      headers.map((header) => new ParameterWriter(header, coding)),
    );
    this.#coding = coding;
    this.#settings = settings;
    const successes = this.responses.all.filter(({ key }) => key.startsWith("2"));
    this.#successes = successes.every(({ contents }) => contents.length > 0)
      ? successes.flatMap(({ contents }) => contents)
      : [];
  }

  /** Runs before the handler, so that a 406 has changed nothing. */
  checkAccept(koa: RouterContext): void {
    const { accept } = koa.req.headers;
    if (this.#successes.length === 0 || accept === this.#lastAccepted) return;
    if (negotiate(accept, this.#successes)) {
      this.#lastAccepted = accept;
      return;
    }
    throw new HttpError(
      406,
      `the response is ${[...new Set(this.#successes.map(({ mediaType }) => mediaType))].join(" or ")}`,
    );
  }

  send(result: unknown, lifetime: Lifetime): void {
    const { koa } = lifetime;
    const response = isRecord(result) ? result : {};
    const { status, body } = response;
    // The handler, or a middleware that did not wait for it, has answered in another way.
    if (koa.respond === false) return deferErrors(body);
    if (koa.res.writableEnded) return discard(body);
    const declared = isFinalStatus(status, 999) ? this.responses.find(status) : undefined;
    try {
      if (status === undefined) throw this.#fault("the handler must return { status, body }");
      if (!declared) throw this.#fault(`the status ${String(status)} is not declared`);
      if (body instanceof Promise) throw this.#fault("the body is a promise; await it");
      const headers = declared.headers.length > 0 || response.headers ? this.#headers(response, declared, koa) : [];
      const codec = this.#codec(response, declared, koa);
      const { contentType } = response;
      const chosen = contentType !== undefined && codec?.mediaType.includes("*") ? (contentType as string) : undefined;
      const payload = codec?.encode(body, chosen);
      if (!payload?.source) discard(body);
      else if (codec?.hasItems) payload.frame = this.reportingItems(koa, codec, payload.frame);
      this.#write(status as number, headers, payload, codec, lifetime);
      this.#reporter?.report(koa, true);
    } catch (error) {
      discard(body);
      discard(result);
      throw error;
    }
  }

  /** Has the function that encodes a stream's items report an invalid one too, if the settings ask for that. */
  reportingItems<Encoded>(
    koa: RouterContext,
    codec: BodyCodec,
    encode: (item: unknown) => Encoded,
  ): (item: unknown) => Encoded {
    const check = this.#reporter?.itemReporter(koa, codec);
    if (!check) return encode;
    return (item) => {
      const encoded = encode(item);
      check(item);
      return encoded;
    };
  }

  #write(
    status: number,
    headers: readonly Header[],
    payload: Payload | undefined,
    codec: BodyCodec | undefined,
    lifetime: Lifetime,
  ): void {
    const { res, response } = lifetime.koa;
    if (payload) res.setHeader("Content-Type", payload.contentType);
    else {
      // Koa takes a null body for a 204, and for JSON if the type says so: the status must come after.
      response.remove("Content-Type");
      response.body = null;
    }
    response.status = status;
    if (payload?.source && codec?.hasItems) response.set(UNBUFFERED);
    let length: number | undefined;
    for (const [name, value] of headers) {
      if (/^set-cookie$/i.test(name)) response.append(name, value);
      else if (/^content-length$/i.test(name)) length = Number(value);
      else if (maySend(lifetime.koa, name)) res.setHeader(name, value);
    }
    // A handler's length counts only where the true one is not known: a wrong one leaves the caller waiting.
    if (payload?.source)
      sendStream({ ...payload, length: payload.length ?? length }, codec as BodyCodec, lifetime, this.#settings);
    else if (payload) response.body = typeof payload.whole === "string" ? payload.whole : toBuffer(payload.whole);
    if (length !== undefined && lifetime.koa.method === "HEAD") response.length = length;
  }

  #codec(
    { status, body, contentType }: Fields,
    { contents }: DeclaredResponse<ParameterWriter[]>,
    koa: RouterContext,
  ): BodyCodec | undefined {
    if (body === undefined) {
      const isBodiless = status === 204 || status === 304 || koa.method === "HEAD";
      if (!isBodiless && demandsBody(contents)) throw this.#fault("the body is missing");
      return undefined;
    }
    if (contents.length > 1) koa.vary("Accept");
    if (contentType === undefined || contents.length === 0) {
      if (contents.length === 0 && this.#coding.checks) throw this.#fault("no body is declared");
      return (contents.length > 1 && negotiate(koa.req.headers.accept, contents)) || contents[0];
    }
    const codec = matchContent(contents, String(contentType));
    if (!codec) throw this.#fault(`the contentType ${String(contentType)} is not declared`);
    return codec;
  }

  /** All headers are checked before any is set, so that a bad one leaves nothing on the error response. */
  #headers(response: Fields, declared: DeclaredResponse<ParameterWriter[]>, koa: RouterContext): Header[] {
    const headers: Header[] = [];
    for (const codec of declared.headers) {
      const { name, required, schema } = codec.descriptor;
      const node = this.#coding.engine.node(schema);
      const value = own(response[codec.group] as Fields | undefined, name);
      if (value === undefined || value === null) {
        if (this.#coding.checks && (value === null ? !node.check(null) : required))
          throw this.#fault(`${name} ${value === null ? "must not be null" : "is required"}`);
        continue;
      }
      if (node.parts.some((part) => part.withheld)) continue;
      if (codec.group === "headers") headers.push([name, codec.toHeader(value)]);
      else headers.push(["Set-Cookie", codec.toPairs(value).map((pair) => this.#cookie(pair, koa))]);
    }
    for (const [name, value] of definedEntries(response.headers ?? {})) {
      const isDeclared = declared.headers.some((codec) => codec.group === "headers" && codec.descriptor.name === name);
      if (!isDeclared) headers.push([name, Array.isArray(value) ? value.map(String) : String(value)]);
    }
    checkHeaders(headers);
    return headers;
  }

  #cookie(pair: string, koa: RouterContext): string {
    const attributes = {
      path: "/",
      httpOnly: true,
      sameSite: "lax" as const,
      secure: koa.secure,
      ...this.#settings.cookie,
    };
    const [name, value] = splitPair(pair);
    // The library's own error would quote the value, which may be a session's key.
    if (!/^[!-:<-~]*$/.test(value)) throw this.#fault(`the cookie ${name} has a character that a cookie cannot have`);
    return stringifySetCookie(name, value, { ...attributes, encode: (text) => text });
  }

  #fault(problem: string): TypeError {
    return contractViolation(this.#coding.subject, problem);
  }
}
