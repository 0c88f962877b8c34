import { isAscii, isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import type { Utf8Decoder } from "../core/encoding/charset.js";
import { Channel } from "../core/streams/channel.js";

/** The same memory, as a Buffer. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Several times as fast as `TextDecoder` on ASCII, which most JSON is. */
export const decodeUtf8: Utf8Decoder = (bytes) => {
  if (isAscii(bytes)) return toBuffer(bytes).toString("latin1");
  return isUtf8(bytes) ? toBuffer(bytes).toString() : undefined;
};

/** A binary body as handlers and callers get it. */
export function toReadable(chunks: AsyncIterable<Uint8Array>): Readable {
  return Readable.from(chunks, { objectMode: false });
}

/**
 * A stream's chunks. A reader that leaves does not destroy the stream, whose socket may still carry an answer.
 * `isWhole` is for a stream that also ends when it is cut; it is told how many bytes have come.
 */
export function channelOf(
  stream: Readable,
  failure: (cause?: Error) => unknown,
  isWhole: (size: number) => boolean = () => true,
): Channel<Buffer> {
  const channel = new Channel<Buffer>(stream, 4);
  let size = 0;
  const end = (): void => (isWhole(size) ? channel.end() : channel.fail(failure()));
  if (stream.readableEnded) end();
  else if (stream.destroyed) channel.fail(failure());
  stream.on("data", (chunk: Buffer) => {
    size += chunk.length;
    channel.push(chunk);
  });
  stream.on("end", end);
  stream.on("error", (error) => channel.fail(failure(error)));
  stream.on("close", () => stream.readableEnded || channel.fail(failure()));
  return channel;
}
