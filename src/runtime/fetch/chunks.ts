/** A web stream's chunks; Safari's streams are not iterable. `finish` is called when they end, or are left. */
export function chunksOf<Chunk = Uint8Array>(
  stream: ReadableStream<Chunk> | null,
  finish?: () => void,
): AsyncIterable<Chunk> & { cancel(): void } {
  const reader = stream?.getReader();
  const cancel = (): void => {
    reader?.cancel().catch(() => {});
    finish?.();
  };
  return {
    cancel,
    async *[Symbol.asyncIterator]() {
      try {
        for (let result = await reader?.read(); result && !result.done; result = await reader?.read())
          yield result.value;
      } finally {
        cancel();
      }
    },
  };
}
