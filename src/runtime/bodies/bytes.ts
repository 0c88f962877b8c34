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
