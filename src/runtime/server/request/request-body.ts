import type { RouterContext } from "@koa/router";
import { checkSize } from "../../core/bodies/binary.js";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import type { BodyDescriptor } from "../../core/descriptors.js";
import { collect, once } from "../../core/encoding/bytes.js";
import { matchContent } from "../../core/encoding/media-types.js";
import { HttpError, invalidBody, refusal } from "../../core/http-error.js";
import { binaryTooLarge, bodyTooLarge, fileTooLarge, type Limits, tooInflated } from "../../core/limits.js";
import type { Fields } from "../../core/records.js";
import type { Channel } from "../../core/streams/channel.js";
import { deferErrors } from "../../core/streams/sources.js";
import { toReadable } from "../../node/bytes.js";
import { Collector, channelFor } from "../../node/sinks.js";
import {
  cut,
  encodingOf,
  hasBody,
  http2Stream,
  isConsumed,
  isFramed,
  receive,
  sentTypeOf,
  whenOver,
} from "../connection.js";
import { endOnShutdown } from "../open-streams.js";
import type { Settings } from "../options.js";
import type { Exchange } from "./exchange.js";
import { inflate } from "./inflate.js";
import {
  actAsParser,
  checkContentType,
  type Encoded,
  fromParser,
  isLeftByParser,
  type ParsedRequest,
  type Reader,
} from "./parsed-body.js";
import { checkParsedMultipart } from "./parsed-upload.js";
import { keepRawBody, pendingRawBody, rawBody } from "./raw-body.js";
import { Spool } from "./spool.js";

/** A body that has come whole, and is yet to be decoded. */
interface Whole extends Encoded {
  codec: BodyCodec;
}

/** Reads an operation's request body into `body`, and `contentType` where the handler needs it. */
export class BodyReader {
  readonly #descriptor: BodyDescriptor;
  readonly #codecs: readonly BodyCodec[];
  readonly #limits: Limits;
  /** Such an app has a parser, even if it leaves no sign on a request that it skips. */
  readonly #isBesideOldRoutes: boolean;

  constructor(descriptor: BodyDescriptor, codecs: readonly BodyCodec[], { limits, partial }: Settings) {
    this.#isBesideOldRoutes = typeof partial === "string";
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
    const pending = pendingRawBody(koa);
    if (pending) return pending.then(() => this.read(exchange, request));
    if (isConsumed(koa)) return this.#takeFromParser(exchange, request, codec);
    if (codec?.isBuffered && (this.#isBesideOldRoutes || (koa.request as ParsedRequest).body !== undefined))
      checkContentType(koa);
    if (!codec?.isBuffered || encodingOf(koa) !== "identity")
      return this.#pull(exchange, request, codec, framed && !mayBeEmpty);
    if (length > this.#limits.bodyBytes) throw bodyTooLarge(this.#limits);
    tag(request, codec, koa);
    return new Promise((resolve, reject) => {
      receive(koa, new Collector(this.#limits, (bytes) => resolve(received(koa, codec, bytes)), reject));
    });
  }

  decode({ codec, bytes, contentType }: Whole, request: Fields): void {
    if (bytes.length === 0) this.#absent(request, codec);
    else request.body = codec.decode(bytes, contentType);
  }

  /**
   * Validates the body of a request for the app's old route, which can still read it afterwards. Without `mayRead`, it
   * leaves the stream alone. Throws for an invalid body, and returns the reason if it cannot check one.
   */
  async check(koa: RouterContext, mayRead: boolean): Promise<string | undefined> {
    const codec = matchContent(this.#codecs, sentTypeOf(koa));
    if (!hasBody(koa)) return codec?.hasItems ? undefined : this.#absent({}, codec);
    if (!codec && (isConsumed(koa) || !isFramed(koa))) throw this.#unsupported();
    if (codec?.content.codec === "multipart" && isConsumed(koa) && (await checkParsedMultipart(koa, codec))) return;
    if (codec && isConsumed(koa)) {
      if (codec.isBuffered && isLeftByParser(koa, codec)) return this.#decodeParsed(koa, {}, codec, "old route");
      return "a middleware has read it, and has left it in a form that the router cannot check";
    }
    if (codec && !codec.isBuffered) return `${codec.mediaType} is left for the old route to read`;
    if (codec) checkContentType(koa);
    if (!mayRead && !koa.req.readableEnded)
      return '`partial: "report"` reads no stream, so put a body parser before the router';
    const bytes = await rawBody(koa);
    if (bytes.length === 0) return this.#absent({}, codec);
    if (!codec) throw this.#unsupported();
    codec.decode(bytes, sentTypeOf(koa));
    actAsParser(koa, codec, bytes);
    return undefined;
  }

  async #takeFromParser(exchange: Exchange, request: Fields, codec: BodyCodec | undefined): Promise<undefined> {
    if (!codec) throw this.#unsupported();
    tag(request, codec, exchange.koa);
    if (codec.isBuffered) return this.#decodeParsed(exchange.koa, request, codec, "handler");
    const { bytes, contentType } = fromParser(exchange.koa, codec, "handler") as Encoded;
    return this.#open(exchange, request, codec, once(bytes), contentType);
  }

  #decodeParsed(koa: RouterContext, request: Fields, codec: BodyCodec, reader: Reader): undefined {
    const parsed = fromParser(koa, codec, reader);
    if ("value" in parsed) request.body = codec.values.accept(parsed.value);
    else if (parsed.bytes.length > this.#limits.bodyBytes) throw bodyTooLarge(this.#limits);
    else this.decode({ ...parsed, codec }, request);
  }

  /** A body that is not just gathered: its codec or an inflater pulls the chunks. */
  async #pull(
    exchange: Exchange,
    request: Fields,
    codec: BodyCodec | undefined,
    mayBeAbsent: boolean,
  ): Promise<Whole | undefined> {
    const { koa } = exchange;
    const limits = this.#limits;
    const channel = receive(koa, channelFor(koa.req));
    try {
      if (mayBeAbsent && !(await channel.hasValues())) return this.#absent(request, codec);
      if (!codec) throw this.#unsupported();
      tag(request, codec, koa);
      const chunks = this.#chunks(koa, channel, codec);
      if (!codec.isBuffered) return await this.#open(exchange, request, codec, chunks, sentTypeOf(koa));
      return received(koa, codec, await collect(chunks, limits.bodyBytes, () => bodyTooLarge(limits)));
    } catch (error) {
      await channel.return();
      throw error;
    }
  }

  async #open(
    exchange: Exchange,
    request: Fields,
    codec: BodyCodec,
    chunks: AsyncIterable<Uint8Array>,
    contentType: string,
  ): Promise<undefined> {
    if (codec.content.codec === "multipart") exchange.spool = new Spool();
    request.body = await codec.open({ chunks, contentType, toStream: toReadable, files: exchange.spool });
    deferErrors(request.body);
  }

  #unsupported(): HttpError {
    return refusal(415, `the body must be ${this.#codecs.map(({ mediaType }) => mediaType).join(" or ")}`);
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

function received(koa: RouterContext, codec: BodyCodec, bytes: Uint8Array): Whole {
  keepRawBody(koa, bytes);
  return { codec, bytes, contentType: sentTypeOf(koa) };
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
