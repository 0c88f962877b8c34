import type { RouterContext } from "@koa/router";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import { decodeText } from "../../core/encoding/charset.js";
import { stringifyJson } from "../../core/encoding/json.js";
import { fields } from "../../core/fields/field-readers.js";
import { type Text, Typed } from "../../core/fields/from-text.js";
import { invalidBody, refusal } from "../../core/http-error.js";
import { bodyTooLarge } from "../../core/limits.js";
import { isObject, isRecord } from "../../core/records.js";
import { sentTypeOf, statedSizeOf } from "../connection.js";
import { checkFieldNames, formTextOf } from "./parsed-form.js";
import { jsonValueOf } from "./parsed-json.js";

// Behind a body parser the request's stream is gone. What counts is `ctx.request.body`, which middleware may have edited.

/** What body parsers add to Koa's request. */
export interface ParsedRequest {
  body?: unknown;
  rawBody?: unknown;
  files?: unknown;
}

/** Where koa-body has the raw text before its version 7. */
const UNPARSED = Symbol.for("unparsedBody");

const isRaw = (value: unknown): value is string | Uint8Array => typeof value === "string" || Buffer.isBuffer(value);

/** The body as it was before a parser read it, if the parser kept that. */
export function rawOfParser(koa: RouterContext): string | Uint8Array | undefined {
  const { rawBody, body } = koa.request as ParsedRequest;
  return [rawBody, isObject(body) && Reflect.get(body, UNPARSED), Buffer.isBuffer(body) && body].find(isRaw);
}

/** Who is going to use a body. */
export type Reader = "handler" | "old route";

/** A body that is yet to be decoded. */
export interface Encoded {
  bytes: Uint8Array;
  contentType: string;
}

/** Whether a parser has left the body in a form that its codec can use. */
export function isLeftByParser(koa: RouterContext, { content }: BodyCodec): boolean {
  const { body } = koa.request as ParsedRequest;
  if (isRaw(body) || rawOfParser(koa) !== undefined) return true;
  return content.codec === "json" ? body !== undefined : content.codec === "form" && isRecord(body);
}

/**
 * What a parser has left of a body: a JSON value that is yet to be validated, or bytes for the codec. An old route gets
 * the parser's own reading of a form, so for it only that counts.
 */
export function fromParser(koa: RouterContext, codec: BodyCodec, reader: Reader): { value: unknown } | Encoded {
  if (!isLeftByParser(koa, codec)) throw consumedError(koa, codec);
  const { body } = koa.request as ParsedRequest;
  const { content, limits } = codec;
  const raw = rawOfParser(koa);
  const isJson = content.codec === "json";
  if (isJson && body !== undefined && body !== raw && !Buffer.isBuffer(body) && raw?.length !== 0) {
    const value = jsonValueOf(body, raw, codec);
    const size = statedSizeOf(koa) ?? Buffer.byteLength(raw ?? stringifyJson(value));
    if (size > limits.bodyBytes) throw bodyTooLarge(limits);
    return { value };
  }
  const isForm = content.codec === "form" && isRecord(body) && !Buffer.isBuffer(body);
  const source = isForm
    ? formTextOf(body, reader === "handler" ? raw : undefined, codec)
    : ([body, raw].find(isRaw) ?? "");
  if (typeof source === "string") return { bytes: Buffer.from(source), contentType: "" };
  return { bytes: source, contentType: sentTypeOf(koa) };
}

function consumedError({ method, path, routerPath = path }: RouterContext, { mediaType }: BodyCodec): Error {
  return new Error(
    `a middleware has consumed the ${mediaType} body of ${method} ${routerPath}, which the router has to read itself. ` +
      "Exempt this route from the body parser, as in " +
      "`app.use((ctx, next) => (isUpload(ctx) ? next() : parser(ctx, next)))`, or mount the router before the parser",
  );
}

/**
 * Leaves a valid body where a parser would have, and as it would have: without defaults or conversions. A parser that
 * comes later may skip the request then, so this refuses what would not get past one.
 */
export function actAsParser(koa: RouterContext, codec: BodyCodec, bytes: Uint8Array): void {
  const request = koa.request as ParsedRequest;
  const { content, node, limits } = codec;
  if (content.codec === "msgpack") {
    request.body = bytes;
    return;
  }
  const text = decodeText(bytes, sentTypeOf(koa));
  if (content.codec === "json")
    request.body = JSON.parse(text, /__proto__|\\u/.test(text) ? refusePrototype : undefined);
  else if (content.codec === "form") {
    checkFieldNames(text, codec);
    request.body = toPlain(fields.form(text, node, content.encoding, limits));
  } else request.body = text;
  request.rawBody ??= text;
}

function refusePrototype<Value>(key: string, value: Value): Value {
  if (key === "__proto__") throw invalidBody("must not have a property named __proto__");
  return value;
}

const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
const WELL_FORMED_TYPE = new RegExp(`^[^;]*(?:; *${TOKEN}=(?:${TOKEN}|"[ !#-[\\]-~]*") *)*$`);

/** Parsers skip a body whose Content-Type is malformed, so reading it would bypass the middleware that edits bodies. */
export function checkContentType(koa: RouterContext): void {
  if (!WELL_FORMED_TYPE.test(sentTypeOf(koa))) throw refusal(415, "the Content-Type has a malformed parameter");
}

function toPlain(text: Text): unknown {
  if (text instanceof Map)
    return Object.fromEntries([...text].map(([name, field]) => [name, toPlain(refusePrototype(name, field))]));
  if (Array.isArray(text)) return text.map(toPlain);
  return text instanceof Typed ? text.value : text;
}
