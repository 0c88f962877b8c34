import type { ContentDescriptor } from "../descriptors.js";
import { HttpError, invalidBody } from "../http-error.js";
import { counted } from "../values/faults.js";

/** Throws if the contract rules out a binary body of this size. One that is not yet whole may still grow. */
export function checkSize(size: number, { minBytes = 0, maxBytes = size }: ContentDescriptor, isWhole: boolean): void {
  if (size > maxBytes) throw new HttpError(413, `the body must have at most ${counted(maxBytes, "byte")}`);
  if (isWhole && size < minBytes) throw invalidBody(`must have at least ${counted(minBytes, "byte")}`);
}

export function withinBounds(chunks: AsyncIterable<Uint8Array>, content: ContentDescriptor): AsyncIterable<Uint8Array> {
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
