import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, type Zlib } from "node:zlib";
import { HttpError, invalidBody } from "../../core/http-error.js";

const INFLATERS = new Map<string, () => Transform & Zlib>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** `check` is told how many bytes have come out and gone in, and throws to refuse. */
export function inflate(
  chunks: AsyncIterable<Buffer>,
  encoding: string,
  check: (inflated: number, compressed: number) => void,
): AsyncIterable<Buffer> {
  const create = INFLATERS.get(encoding);
  if (!create) throw new HttpError(415, "the Content-Encoding must be gzip, deflate or br");
  return (async function* () {
    const inflater = pipeline(chunks, create(), () => {});
    let size = 0;
    try {
      for await (const chunk of inflater as AsyncIterable<Buffer>) {
        size += chunk.length;
        check(size, inflater.bytesWritten);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof HttpError ? error : invalidBody(`is not valid ${encoding}`);
    }
  })();
}
