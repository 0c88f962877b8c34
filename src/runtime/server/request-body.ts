import type { RouterContext } from "@koa/router";
import { checkSize } from "../core/bodies/binary.js";
import type { BodyCodec } from "../core/bodies/body-codec.js";
import type { BodyDescriptor } from "../core/descriptors.js";
import { collect, once } from "../core/encoding/bytes.js";
import { stringifyJson } from "../core/encoding/json.js";
import { matchContent } from "../core/encoding/media-types.js";
import { flattenBrackets } from "../core/fields/pairs-write.js";
import { HttpError, invalidBody, refusal } from "../core/http-error.js";
import { binaryTooLarge, bodyTooLarge, fileTooLarge, type Limits, tooInflated } from "../core/limits.js";
import type { Fields } from "../core/records.js";
import type { Channel } from "../core/streams/channel.js";
import { deferErrors } from "../core/streams/sources.js";
import { toReadable } from "../node/bytes.js";
import { Collector, channelFor } from "../node/sinks.js";
import { cut, http2Stream, isFramed, receive, whenOver } from "./connection.js";
import type { Exchange } from "./exchange.js";
import { inflate } from "./inflate.js";
import { endOnShutdown } from "./open-streams.js";
import { Spool } from "./spool.js";

/** A body that has come whole, and is yet to be decoded. */
interface Whole {
  codec: BodyCodec;
  bytes: Uint8Array;
  contentType: string;
}

/** Reads an operation's request body into `body`, and `contentType` where the handler needs it. */
export class BodyReader {
  readonly #descriptor: BodyDescriptor;
  readonly #codecs: readonly BodyCodec[];
  readonly #limits: Limits;

  constructor(descriptor: BodyDescriptor, codecs: readonly BodyCodec[], limits: Limits) {
    this.#descriptor = descriptor;
    this.#codecs = codecs;
    this.#limits = limits;
  }

  /** What it gives goes to `decode`, which in a listener of the socket would run outside the request's async context. */
  read(exchange: Exchange, request: Fields): Promise<Whole | undefined> | undefined {
    const { koa } = exchange;
    const { req } = koa;
    const codec = matchContent(this.#codecs, sentTypeOf(koa));
    const length = Number(req.headers["content-length"]);
    const framed = isFramed(koa);
    // A stream's handler starts before the first byte comes, and it may be that none does.
    const mayBeEmpty =
      codec !== undefined &&
      this.#descriptor.required &&
      (codec.hasItems || (codec.content.codec === "binary" && framed));
    if (!mayBeEmpty && !framed && !length) return this.#absent(request, codec);
    if (http2Stream(koa)?.aborted) throw cut();
    const isConsumed = req.readableEnded && req.readableDidRead;
    if (!codec?.isBuffered || isConsumed || encodingOf(koa) !== "identity") {
      const channel = isConsumed ? undefined : receive(koa, channelFor(req));
      return this.#pull(exchange, request, codec, channel, framed && !mayBeEmpty);
    }
    if (length > this.#limits.bodyBytes) throw bodyTooLarge(this.#limits);
    tag(request, codec, koa);
    return new Promise((resolve, reject) => {
      const take = (bytes: Uint8Array): void => resolve({ codec, bytes, contentType: sentTypeOf(koa) });
      receive(koa, new Collector(this.#limits, take, reject));
    });
  }

  decode({ codec, bytes, contentType }: Whole, request: Fields): void {
    if (bytes.length === 0) this.#absent(request, codec);
    else request.body = codec.decode(bytes, contentType);
  }

  /** A body that is not just gathered: its codec or an inflater pulls the chunks, or a body parser has them. */
  async #pull(
    exchange: Exchange,
    request: Fields,
    codec: BodyCodec | undefined,
    channel: Channel<Buffer> | undefined,
    mayBeAbsent: boolean,
  ): Promise<Whole | undefined> {
    const { koa } = exchange;
    const limits = this.#limits;
    try {
      if (mayBeAbsent && channel && !(await channel.hasValues())) return this.#absent(request, codec);
      if (!codec) throw refusal(415, `the body must be ${this.#codecs.map(({ mediaType }) => mediaType).join(" or ")}`);
      tag(request, codec, koa);
      const { chunks, contentType } = channel
        ? { chunks: this.#chunks(koa, channel, codec), contentType: sentTypeOf(koa) }
        : alreadyParsed(koa, codec);
      if (codec.isBuffered) {
        const bytes = await collect(chunks, limits.bodyBytes, () => bodyTooLarge(limits));
        return { codec, bytes, contentType };
      }
      if (codec.content.codec === "multipart") exchange.spool = new Spool();
      request.body = await codec.open({ chunks, contentType, toStream: toReadable, files: exchange.spool });
      deferErrors(request.body);
      return undefined;
    } catch (error) {
      await channel?.return();
      throw error;
    }
  }

  /** The empty text and the empty form have no bytes, so their Content-Type is all that says that they were sent. */
  #absent(request: Fields, codec: BodyCodec | undefined): undefined {
    if (this.#descriptor.required) {
      if (codec?.mediaType.includes("*") !== false || !["text", "form"].includes(codec.content.codec))
        throw invalidBody("is required");
      if (codec.content.tagged) request.contentType = codec.mediaType;
      request.body = decodeEmpty(codec);
      return;
    }
    delete request.contentType;
    if (this.#descriptor.orEmpty) request.body = {};
  }

  #chunks(koa: RouterContext, channel: Channel<Buffer>, codec: BodyCodec): AsyncIterable<Buffer> {
    const { req } = koa;
    const limits = this.#limits;
    const length = Number(req.headers["content-length"]);
    const encoding = encodingOf(koa);
    const isBinary = codec.content.codec === "binary";
    if (isBinary && length > limits.binaryBytes) throw binaryTooLarge(limits);
    if (isBinary && encoding === "identity" && length > 0) checkSize(length, codec.content, true);
    // What the handler has not read by then is discarded, which frees the connection.
    if (isBinary || codec.hasItems) whenOver(koa, (isWhole) => (isWhole && req.complete) || channel.fail(cut()));
    if (codec.hasItems) endOnShutdown(koa, (reason) => channel.fail(reason));
    if (encoding === "identity") return channel;
    // All other bodies have limits of their own, which count inflated bytes.
    return inflate(channel, encoding, (inflated, compressed) => {
      if (isBinary && inflated > limits.fileBytes) throw fileTooLarge(limits);
      if (codec.hasItems && inflated > limits.itemBytes + limits.inflation * compressed) throw tooInflated(limits);
    });
  }
}

function sentTypeOf({ req }: RouterContext): string {
  return req.headers["content-type"] ?? "application/octet-stream";
}

function encodingOf({ req }: RouterContext): string {
  return req.headers["content-encoding"]?.trim().toLowerCase() || "identity";
}

/** Tells the handler the media type, where the operation has several. */
function tag(request: Fields, { content, mediaType }: BodyCodec, koa: RouterContext): void {
  if (content.tagged) request.contentType = mediaType.includes("*") ? sentTypeOf(koa) : mediaType;
}

function decodeEmpty(codec: BodyCodec): unknown {
  try {
    return codec.decode(Buffer.alloc(0), "");
  } catch (error) {
    throw error instanceof HttpError ? invalidBody("is required") : error;
  }
}

function toFormText(body: object): string {
  try {
    const leaves = Object.entries(body).flatMap(([name, value]) => flattenBrackets(name, value));
    return String(new URLSearchParams(leaves.map(([name, value]): [string, string] => [name, String(value)])));
  } catch {
    throw invalidBody("has a field that the app's body parser did not read whole");
  }
}

/** Behind a body parser the stream is gone. Its raw text is best; failing that, its result is written out again. */
function alreadyParsed(
  koa: RouterContext,
  { content, mediaType }: BodyCodec,
): { chunks: AsyncIterable<Uint8Array>; contentType: string } {
  const { rawBody, body } = koa.request as { rawBody?: unknown; body?: unknown };
  const raw = rawBody ?? (content.codec === "json" && !Buffer.isBuffer(body) ? undefined : body);
  if (Buffer.isBuffer(raw)) return { chunks: once(raw), contentType: koa.get("Content-Type") };
  let text = typeof raw === "string" ? raw : undefined;
  if (body !== undefined && content.codec === "json") text ??= stringifyJson(body);
  if (body && content.codec === "form") text ??= toFormText(body);
  if (text === undefined)
    throw new Error(`a middleware has consumed the ${mediaType} body; let it pass over this route`);
  return { chunks: once(Buffer.from(text)), contentType: "" };
}
