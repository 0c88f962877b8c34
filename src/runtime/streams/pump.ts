import { Readable } from "node:stream";

export type Source = AsyncIterable<unknown> | Iterable<unknown>;

/** Items taken in a row before the event loop gets a turn; a fast source and a fast reader would never give it one. */
export const ITEMS_PER_TURN = 256;

const BATCH_LENGTH = 16_384;

export function iterate(source: Source): AsyncIterator<unknown> | Iterator<unknown> {
  return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/** A stream that fails before anyone reads it would bring the process down. Its reader still gets the error. */
export function deferErrors(source: unknown): void {
  if (source instanceof Readable) source.on("error", () => {});
}

/** Closes a source that is left before its end. A generator that is waiting closes when it next wakes. */
export function abandon(source: Source, iterator = iterate(source), report: (error: unknown) => void = () => {}): void {
  if (source instanceof Readable) source.destroy();
  (async () => iterator.return?.())().catch(report);
}

export interface PumpOptions {
  frame(item: unknown): Uint8Array | string;
  /** Runs when the stream is first read. */
  start?(): void;
  /** What follows the last item. */
  trailer?: string | undefined;
  /** Text that ends the stream after a failure, or nothing to break it off. */
  recover?(error: unknown): Promise<string | undefined>;
  /** Told of a failure that comes after the reader has left. */
  late?(error: unknown): void;
  heartbeat?: { text: string; milliseconds: number } | undefined;
}

/** A byte stream that takes items from its source only while its reader wants more. */
export class Pump extends Readable {
  readonly #source: Source;
  readonly #iterator: AsyncIterator<unknown> | Iterator<unknown>;
  readonly #options: PumpOptions;
  #timer: NodeJS.Timeout | undefined;
  #taken = 0;
  #batch = "";
  #wanted = false;
  #pulling = false;
  #over = false;

  constructor(source: Source, options: PumpOptions) {
    super({ highWaterMark: 1 });
    deferErrors(source);
    this.#source = source;
    this.#iterator = iterate(source);
    this.#options = options;
  }

  override _read(): void {
    this.#wanted = true;
    if (this.#pulling || this.#over) return;
    const { start, heartbeat } = this.#options;
    if (this.#taken === 0) {
      start?.();
      if (heartbeat)
        this.#timer = setInterval(() => this.readableLength === 0 && this.push(heartbeat.text), heartbeat.milliseconds);
    }
    this.#pulling = true;
    this.#pull().catch((error: unknown) => (this.#over ? this.#options.late?.(error) : this.fail(error)));
  }

  /** Ends the stream as if its source had thrown. */
  fail(error: unknown): void {
    if (!this.#stop(true)) return;
    const finish = (text?: string): void =>
      text === undefined
        ? void this.destroy(error instanceof Error ? error : new Error(String(error)))
        : this.#end(text);
    (this.#options.recover?.(error) ?? Promise.resolve(undefined)).then(finish, () => finish());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#stop(true);
    done(error);
  }

  async #pull(): Promise<void> {
    while (this.#wanted) {
      if (++this.#taken % ITEMS_PER_TURN === 0) await new Promise(setImmediate);
      const next = this.#over ? undefined : await this.#iterator.next();
      if (!next || this.#over) return;
      if (next.done) {
        this.#stop(false);
        return this.#end(this.#options.trailer);
      }
      this.#add(this.#options.frame(next.value));
    }
    this.#pulling = false;
  }

  /** Text that is ready at once goes out in one write. The next tick comes as soon as the source has to wait. */
  #add(chunk: Uint8Array | string): void {
    if (typeof chunk !== "string") {
      this.#flush();
      return this.#send(chunk);
    }
    if (this.#batch === "") process.nextTick(this.#flush);
    this.#batch += chunk;
    if (this.#batch.length >= BATCH_LENGTH) this.#flush();
  }

  readonly #flush = (): void => {
    const batch = this.#batch;
    this.#batch = "";
    this.#send(batch);
  };

  #send(chunk: Uint8Array | string): void {
    if (chunk.length === 0) return;
    this.#timer?.refresh();
    this.#wanted = false;
    this.push(chunk);
  }

  #end(text: string | undefined): void {
    if (text) this.push(text);
    this.push(null);
  }

  #stop(early: boolean): boolean {
    if (this.#over) return false;
    this.#over = true;
    if (!this.destroyed) this.#flush();
    this.#batch = "";
    clearInterval(this.#timer);
    if (early) abandon(this.#source, this.#iterator, this.#options.late);
    return true;
  }
}
