import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import type { Utf8Decoder } from "../core/encoding/charset.js";

/** The same memory, as a Buffer. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Several times as fast as `TextDecoder`. Bad bytes become U+FFFD, so only text that has one needs a second look. */
export const decodeUtf8: Utf8Decoder = (bytes) => {
  const text = toBuffer(bytes).toString();
  return text.includes("\ufffd") && !isUtf8(bytes) ? undefined : text;
};

/** A binary body as handlers and callers get it. */
export function toReadable(chunks: AsyncIterable<Uint8Array>): Readable {
  return Readable.from(chunks, { objectMode: false });
}
