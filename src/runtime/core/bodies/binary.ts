import type { ContentDescriptor } from "../descriptors.js";
import { limited } from "../encoding/bytes.js";
import { counted } from "../encoding/numerals.js";
import { HttpError, invalidBody } from "../http-error.js";
import { binaryTooLarge } from "../limits.js";
import { isIterable, type Source } from "../streams/sources.js";
import type { Codec, Payload } from "./codecs.js";

/** Bodies of raw bytes. */
export const binary: Codec = {
  encode: (body, contentType, { content }, isDefault) =>
    binaryPayload(body, contentType, isDefault && content.mediaType.includes("*")),
  open: ({ chunks, toStream }, { content, limits }) =>
    toStream(
      withinBounds(
        limited(chunks, limits.binaryBytes, () => binaryTooLarge(limits)),
        content,
      ),
    ),
};

/** Throws if the contract rules out a binary body of this size. One that is not yet whole may still grow. */
export function checkSize(size: number, { minBytes = 0, maxBytes = size }: ContentDescriptor, isWhole: boolean): void {
  if (size > maxBytes) throw new HttpError(413, `the body must have at most ${counted(maxBytes, "byte")}`);
  if (isWhole && size < minBytes) throw invalidBody(`must have at least ${counted(minBytes, "byte")}`);
}

function withinBounds(chunks: AsyncIterable<Uint8Array>, content: ContentDescriptor): AsyncIterable<Uint8Array> {
  async function* checked(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkSize(size, content, false);
      yield chunk;
    }
    checkSize(size, content, true);
  }
  return (content.minBytes ?? content.maxBytes) === undefined ? chunks : checked();
}

export function binaryPayload(body: unknown, declared: string, takesBlobType: boolean): Payload {
  if (typeof body === "string") return { contentType: declared, whole: body };
  if (body instanceof Uint8Array) return { contentType: declared, whole: body };
  const frame = (chunk: unknown): Uint8Array | string => {
    if (typeof chunk === "string" || chunk instanceof Uint8Array) return chunk;
    throw new TypeError("a chunk of a binary body must be a Uint8Array or a string");
  };
  if (body instanceof Blob)
    return {
      contentType: (takesBlobType && body.type) || declared,
      source: body.stream() as unknown as Source,
      blob: body,
      length: body.size,
      frame,
    };
  if (!isIterable(body) && !(body instanceof ReadableStream))
    throw new TypeError("a binary body must be a Uint8Array, a Blob, a string or an async iterable");
  return { contentType: declared, source: body as Source, frame };
}
