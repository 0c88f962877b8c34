import type { ContentDescriptor } from "../descriptors.js";
import { HttpError, invalidBody } from "../http-error.js";
import { counted } from "../schema/faults.js";

/** What may be sent as a binary body. A Node stream and a web stream are both async iterables. */
export type BinarySource = Uint8Array | Blob | string | AsyncIterable<Uint8Array | string>;

/** The same memory, as a Buffer. */
export function toBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export async function* limited(
  chunks: AsyncIterable<Buffer>,
  most: number,
  excess: () => Error,
): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > most) throw excess();
    yield chunk;
  }
}

/** Throws if the contract rules out a binary body of this size. One that is not yet whole may still grow. */
export function checkSize(size: number, { minBytes = 0, maxBytes = size }: ContentDescriptor, isWhole: boolean): void {
  if (size > maxBytes) throw new HttpError(413, `the body must have at most ${counted(maxBytes, "byte")}`);
  if (isWhole && size < minBytes) throw invalidBody(`must have at least ${counted(minBytes, "byte")}`);
}

export function withinBounds(chunks: AsyncIterable<Buffer>, content: ContentDescriptor): AsyncIterable<Buffer> {
  async function* checked(): AsyncGenerator<Buffer> {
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

export async function collect(chunks: AsyncIterable<Buffer>, most: number, excess: () => Error): Promise<Buffer> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > most) throw excess();
    held.push(chunk);
  }
  return joinBytes(held);
}

export function joinBytes(chunks: readonly Buffer[]): Buffer {
  return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
}

export async function* once(bytes: Buffer): AsyncGenerator<Buffer> {
  yield bytes;
}

export function isIterable(value: unknown): value is AsyncIterable<unknown> | Iterable<unknown> {
  return typeof value === "object" && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
}
