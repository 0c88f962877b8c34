import type { IncomingMessage } from "node:http";
import type { Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import type { RouterContext } from "@koa/router";
import type { BodyCodec } from "../bodies/body-codec.js";
import { collect, limited, once } from "../bodies/bytes.js";
import { stringifyJson } from "../bodies/json.js";
import { matchContent } from "../bodies/media-types.js";
import { Spool } from "../bodies/spool.js";
import type { BodyDescriptor } from "../descriptors.js";
import { flattenBrackets } from "../fields/brackets.js";
import { HttpError, invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import type { Fields } from "../records.js";
import { channelOf } from "../streams/channel.js";
import { deferErrors } from "../streams/pump.js";
import type { Exchange } from "./exchange.js";
import { endOnShutdown } from "./open-streams.js";

const INFLATERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

const cut = (): HttpError => invalidBody("ended before it was complete");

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

  async read(exchange: Exchange, request: Fields): Promise<void> {
    const { koa } = exchange;
    const { req } = koa;
    const { headers } = req;
    const limits = this.#limits;
    const sentType = headers["content-type"] ?? "application/octet-stream";
    const codec = matchContent(this.#codecs, sentType);
    const length = headers["content-length"];
    const isFramed = length === undefined && (headers["transfer-encoding"] !== undefined || req.httpVersionMajor > 1);
    // A stream's handler starts before the first byte comes, and it may be that none does.
    const mayBeEmpty =
      codec !== undefined &&
      this.#descriptor.required &&
      (codec.hasItems || (codec.content.codec === "binary" && isFramed));
    if (!mayBeEmpty && (isFramed ? !(await hasBytes(req)) : !Number(length))) return this.#absent(request);
    if (!codec)
      throw new HttpError(415, `the body must be ${this.#codecs.map(({ mediaType }) => mediaType).join(" or ")}`);
    if (codec.content.tagged) request.contentType = codec.mediaType.includes("*") ? sentType : codec.mediaType;

    const parsed = req.readableEnded && req.readableDidRead ? alreadyParsed(koa, codec) : undefined;
    const contentType = parsed?.contentType ?? sentType;
    const encoding = parsed ? "identity" : headers["content-encoding"]?.trim().toLowerCase() || "identity";
    if (!codec.isBuffered) {
      if (codec.content.codec === "binary" && Number(length) > limits.binaryBytes)
        throw exceeded("binaryBytes", limits);
      if (codec.content.codec === "multipart") exchange.spool = new Spool();
      const chunks = parsed ? once(parsed.bytes) : this.#chunks(koa, encoding, codec);
      request.body = await codec.open({ chunks, contentType, spool: exchange.spool });
      deferErrors(request.body);
      return;
    }
    const tooLarge = (): HttpError => exceeded("bodyBytes", limits);
    if (encoding === "identity" && (parsed?.bytes.length ?? Number(length)) > limits.bodyBytes) throw tooLarge();
    const bytes =
      parsed?.bytes ??
      (await (encoding === "identity"
        ? readWhole(req, limits.bodyBytes, tooLarge)
        : collect(limited(this.#chunks(koa, encoding, codec), limits.bodyBytes, tooLarge))));
    if (bytes.length === 0) return this.#absent(request);
    const body = codec.decode(bytes, contentType);
    request.body = body instanceof Promise ? await body : body;
  }

  #absent(request: Fields): void {
    if (this.#descriptor.required) throw invalidBody("is required");
    delete request.contentType;
    if (this.#descriptor.orEmpty) request.body = {};
  }

  #chunks(koa: RouterContext, encoding: string, codec: BodyCodec): AsyncIterable<Buffer> {
    const { req, res, app, onerror } = koa;
    // Koa would log a caller who breaks off an upload as a fault of the app.
    koa.onerror = (error) => (error === req.socket?.errored ? undefined : onerror.call(koa, error));
    const inflater = INFLATERS.get(encoding)?.();
    if (!inflater && encoding !== "identity")
      throw new HttpError(415, "the Content-Encoding must be gzip, deflate or br");
    const channel = inflater
      ? channelOf(req.pipe(inflater), () => invalidBody(`is not valid ${encoding}`))
      : channelOf(req.resume(), cut);
    if (inflater) req.once("close", () => req.complete || channel.fail(cut()));
    res.once("close", () => {
      // What the handler has not read by now is discarded, which frees the connection.
      if (!req.complete || !res.writableFinished) channel.fail(cut());
      if (inflater && !req.complete) req.unpipe(inflater).resume();
      inflater?.destroy();
    });
    if (codec.hasItems) endOnShutdown(app, res, (reason) => channel.fail(reason));
    const isOpaque = inflater && codec.content.codec === "binary";
    return isOpaque ? limited(channel, this.#limits.fileBytes, () => exceeded("fileBytes", this.#limits)) : channel;
  }
}

function readWhole(req: IncomingMessage, most: number, tooLarge: () => HttpError): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (req.destroyed) return reject(cut());
    const chunks: Buffer[] = [];
    let size = 0;
    req.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= most) chunks.push(chunk);
      else if (chunks.splice(0).length > 0 || size === chunk.length) reject(tooLarge());
    });
    req.on("end", () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
    req.on("error", () => reject(cut()));
    req.resume();
  });
}

/** Waits until a body of unknown length shows whether it has any bytes. */
function hasBytes(req: IncomingMessage): Promise<boolean> | boolean {
  if (req.readableLength > 0 || req.readableDidRead || req.complete || req.destroyed)
    return req.readableLength > 0 || req.readableDidRead || !req.complete;
  return new Promise((resolve) => {
    const settle = (): void => {
      req.off("readable", settle).off("close", settle);
      // Node resets the stream's mode a tick after the last `readable` listener goes.
      process.nextTick(resolve, req.readableLength > 0 || !req.complete);
    };
    req.on("readable", settle).on("close", settle);
  });
}

/** Behind a body parser the stream is gone. Its raw text is best; failing that, its result is written out again. */
function alreadyParsed(koa: RouterContext, { content, mediaType }: BodyCodec): { bytes: Buffer; contentType: string } {
  const { rawBody, body } = koa.request as { rawBody?: unknown; body?: unknown };
  const raw = rawBody ?? (content.codec === "json" && !Buffer.isBuffer(body) ? undefined : body);
  if (Buffer.isBuffer(raw)) return { bytes: raw, contentType: koa.get("Content-Type") };
  let text = typeof raw === "string" ? raw : undefined;
  if (body !== undefined && content.codec === "json") text ??= stringifyJson(body);
  if (body && content.codec === "form") {
    const leaves = Object.entries(body).flatMap(([name, value]) => flattenBrackets(name, value));
    text ??= String(new URLSearchParams(leaves.map(([name, value]): [string, string] => [name, String(value)])));
  }
  if (text === undefined)
    throw new Error(`a middleware has consumed the ${mediaType} body; let it pass over this route`);
  return { bytes: Buffer.from(text), contentType: "" };
}
