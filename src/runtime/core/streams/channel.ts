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
