/** An iterable that calls `close` as soon as it is left; a generator would first wait for its next item. */
export function closing<T>(
  source: AsyncIterable<T>,
  close: () => void,
  translate: (error: unknown) => unknown,
): AsyncIterableIterator<T> {
  const iterator = source[Symbol.asyncIterator]();
  let left = false;
  return {
    async next() {
      try {
        const result = await iterator.next();
        if (result.done) close();
        return result;
      } catch (error) {
        close();
        if (left) return { done: true, value: undefined };
        throw translate(error);
      }
    },
    async return() {
      left = true;
      close();
      iterator.return?.().catch(() => {});
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
