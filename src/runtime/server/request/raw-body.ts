import type { RouterContext } from "@koa/router";
import { collect, once } from "../../core/encoding/bytes.js";
import { invalidBody } from "../../core/http-error.js";
import { bodyTooLarge, DEFAULT_LIMITS, type Limits } from "../../core/limits.js";
import { isThenable } from "../../core/records.js";
import { toBuffer } from "../../node/bytes.js";
import {
  cut,
  encodingOf,
  hasBody,
  http2Stream,
  isConsumed,
  isFramed,
  isWhole,
  statedSizeOf,
  whenOver,
} from "../connection.js";
import type { AnyContext } from "../routing/mounts.js";
import { matchedOperation } from "../routing/operation-info.js";
import { inflate } from "./inflate.js";
import { rawOfParser } from "./parsed-body.js";

const BLOCK_BYTES = 16_384;

// A global symbol, so that this also works on routers that another copy of this code has made.
const BYTES = Symbol.for("xidl-trait.rawBody");

type BodyContext = RouterContext & { [BYTES]?: Uint8Array | Promise<Uint8Array> | undefined };

/** Keeps the bytes of a body that the router has read, for a later call of `rawBody`. */
export function keepRawBody(koa: BodyContext, bytes: Uint8Array): void {
  koa[BYTES] = bytes;
}

/**
 * Returns the bytes of a request's body, inflated if they were compressed, for example to check a signature. Call it in
 * a verifier, in middleware or in the handler: the body stays readable for the router and for any body parser.
 * Rejects with a 413 `HttpError` if the body is larger than the operation's `limits.bodyBytes`.
 */
export async function rawBody(context: AnyContext): Promise<Buffer> {
  const koa = context as BodyContext;
  const limits = matchedOperation(koa)?.limits ?? DEFAULT_LIMITS;
  // A failure is not kept: middleware that runs before routing has the default limit, and the operation's may be higher.
  koa[BYTES] ??= read(koa, limits).then(
    (bytes) => {
      koa[BYTES] = bytes;
      return bytes;
    },
    (error: unknown) => {
      koa[BYTES] = undefined;
      throw error;
    },
  );
  const bytes = await koa[BYTES];
  if (bytes.length > limits.bodyBytes) throw bodyTooLarge(limits);
  return toBuffer(bytes);
}

/** Settles when a call of `rawBody` that nothing has waited for has put the body back. */
export function pendingRawBody({ [BYTES]: bytes }: BodyContext): Promise<unknown> | undefined {
  return isThenable(bytes) ? Promise.allSettled([bytes]) : undefined;
}

async function read(koa: RouterContext, limits: Limits): Promise<Uint8Array> {
  const { req } = koa;
  if (isConsumed(koa) || req.listenerCount("data") > 0) return bytesKeptByParser(koa);
  if (!hasBody(koa) || req.readableEnded) return new Uint8Array();
  if (Number(req.headers["content-length"]) > limits.bodyBytes) throw bodyTooLarge(limits);
  // Any read of an empty body would end the stream, which a later parser then refuses.
  if (isFramed(koa) && req.readableLength === 0) await new Promise(setImmediate);
  if (req.complete && !http2Stream(koa) && isFramed(koa) && req.readableLength === 0) return new Uint8Array();
  const sent = await peek(koa, limits);
  const encoding = encodingOf(koa);
  if (encoding === "identity" || sent.length === 0) return sent;
  const inflated = inflate(once(sent) as AsyncIterable<Buffer>, encoding, () => {});
  return collect(inflated, limits.bodyBytes, () => bodyTooLarge(limits));
}

function bytesKeptByParser(koa: RouterContext): Uint8Array {
  const raw = rawOfParser(koa);
  if (raw === undefined)
    throw new Error(
      "rawBody cannot give a body that was read as a stream, by a `data` listener, or by a parser that did not keep it; " +
        "for koa-body, set `includeUnparsed: true`, or call `await rawBody(ctx)` in a middleware before the parser",
    );
  if (typeof raw !== "string") return raw;
  // A parser keeps text, from which it has dropped a byte-order mark, and in which it has replaced invalid bytes.
  const bytes = Buffer.from(raw);
  if ((statedSizeOf(koa) ?? bytes.length) !== bytes.length)
    throw invalidBody("must be UTF-8 without a byte-order mark");
  return bytes;
}

/**
 * Reads the whole body, and puts it back into the request. A stream emits `end`, after which nothing can be put back,
 * only if its buffer is still empty on the next tick.
 */
function peek(koa: RouterContext, limits: Limits): Promise<Buffer> {
  const { req } = koa;
  if (req.destroyed) throw cut();
  // Nothing else may ever read it.
  whenOver(koa, () => req.resume());
  return new Promise((resolve, reject) => {
    const blocks: Buffer[] = [];
    const finish = (error?: Error): void => {
      req.off("readable", take).off("end", finish).off("close", breakOff);
      const bytes = Buffer.concat(blocks);
      const failure = error ?? (isWhole(koa, bytes.length) ? undefined : cut());
      if (bytes.length > 0 && !req.readableEnded) req.unshift(bytes);
      if (failure) reject(failure);
      else resolve(bytes);
    };
    const breakOff = (): void => finish(cut());
    const take = (): void => {
      if (req.readableLength === 0) return finish();
      // `read(size)` gives fewer bytes only at the end. One byte always stays behind, so that such a read has to come.
      for (let block: Buffer | null = req.read(BLOCK_BYTES + 1); block; block = req.read(BLOCK_BYTES + 1)) {
        blocks.push(block.subarray(0, BLOCK_BYTES));
        if (block.length <= BLOCK_BYTES) return finish();
        req.unshift(block.subarray(BLOCK_BYTES));
        if (blocks.length * BLOCK_BYTES > limits.bodyBytes) return finish(bodyTooLarge(limits));
      }
    };
    req.on("readable", take).on("end", finish).on("close", breakOff);
  });
}
