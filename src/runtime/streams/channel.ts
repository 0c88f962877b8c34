import type { Readable } from "node:stream";

/** The source of a channel, which is held back while the reader lags. */
export interface Pausable {
  pause(): unknown;
  resume(): unknown;
}

const DONE = { done: true, value: undefined } as const;

/**
 * Turns pushed values into an async iterator: all that comes in is held back here, and nowhere else. What came before a
 * failure is still delivered. The source is paused only while there is something to read, so the two never wait for each other.
 */
export class Channel<T> implements AsyncIterableIterator<T> {
  readonly #source: Pausable;
  readonly #capacity: number;
  readonly #queue: T[] = [];
  readonly #readers: ((result: IteratorResult<T> | Promise<IteratorResult<T>>) => void)[] = [];
  #outcome: { error: unknown } | "ended" | undefined;
  #paused = false;

  constructor(source: Pausable, capacity: number) {
    this.#source = source;
    this.#capacity = capacity;
  }

  push(value: T): void {
    if (this.#outcome) return;
    const reader = this.#readers.shift();
    if (reader) reader({ done: false, value });
    else if (this.#queue.push(value) >= this.#capacity && !this.#paused) {
      this.#paused = true;
      this.#source.pause();
    }
  }

  end(): void {
    this.#settle("ended");
  }

  fail(error: unknown): void {
    this.#settle({ error });
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#queue.length > 0) {
      const value = this.#queue.shift() as T;
      if (this.#queue.length === 0) this.#resume();
      return Promise.resolve({ done: false, value });
    }
    if (!this.#outcome) return new Promise((resolve) => this.#readers.push(resolve));
    return this.#outcome === "ended" ? Promise.resolve(DONE) : Promise.reject(this.#outcome.error);
  }

  /** Waits until it shows whether there is a value to read. */
  async hasValues(): Promise<boolean> {
    const first = await this.next();
    if (!first.done) this.#queue.unshift(first.value);
    return !first.done;
  }

  /** A reader that leaves early must not hold the source up: the rest is discarded. */
  async return(): Promise<IteratorResult<T>> {
    this.#queue.length = 0;
    this.end();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #settle(outcome: { error: unknown } | "ended"): void {
    if (this.#outcome) return;
    this.#outcome = outcome;
    this.#resume();
    for (const reader of this.#readers.splice(0)) reader(this.next());
  }

  #resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#source.resume();
  }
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
