import type { Readable } from "node:stream";

/** The source of a channel, which is held back while the reader lags. */
export interface Pausable {
  pause(): unknown;
  resume(): unknown;
}

/** Turns pushed values into an async iterable. What came before a failure is still delivered. */
export class Channel<T> implements AsyncIterable<T> {
  readonly #source: Pausable;
  readonly #capacity: number;
  readonly #queue: T[] = [];
  #outcome: { error: unknown } | "ended" | undefined;
  #wake: (() => void) | undefined;
  #paused = false;

  constructor(source: Pausable, capacity: number) {
    this.#source = source;
    this.#capacity = capacity;
  }

  push(value: T): void {
    if (this.#outcome) return;
    if (this.#queue.push(value) >= this.#capacity && !this.#paused) {
      this.#paused = true;
      this.#source.pause();
    }
    this.#wake?.();
  }

  end(): void {
    this.#settle("ended");
  }

  fail(error: unknown): void {
    this.#settle({ error });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    try {
      while (this.#queue.length > 0 || !this.#outcome) {
        if (this.#queue.length > 0) yield this.#queue.shift() as T;
        else {
          const pushed = new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
          this.#resume();
          await pushed;
        }
      }
      if (this.#outcome !== "ended") throw this.#outcome.error;
    } finally {
      // A reader that leaves early must not hold the source up.
      this.#queue.length = 0;
      this.end();
    }
  }

  #settle(outcome: { error: unknown } | "ended"): void {
    this.#outcome ??= outcome;
    this.#resume();
    this.#wake?.();
  }

  #resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#source.resume();
  }
}

/** A stream's chunks. A reader that leaves does not destroy the stream, whose socket may still carry an answer. */
export function channelOf(stream: Readable, failure: (cause?: Error) => unknown): Channel<Buffer> {
  const channel = new Channel<Buffer>(stream, 4);
  if (stream.destroyed && !stream.readableEnded) channel.fail(failure());
  if (stream.readableEnded) channel.end();
  stream.on("data", (chunk: Buffer) => channel.push(chunk));
  stream.on("end", () => channel.end());
  stream.on("error", (error) => channel.fail(failure(error)));
  stream.on("close", () => stream.readableEnded || channel.fail(failure()));
  return channel;
}
