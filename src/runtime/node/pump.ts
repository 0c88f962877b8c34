import { Readable } from "node:stream";
import { abandon, deferErrors, iterate, type Source } from "../core/streams/sources.js";

/** Items taken in a row before the event loop gets a turn; a fast source and a fast reader would never give it one. */
const ITEMS_PER_TURN = 256;

const BATCH_LENGTH = 16_384;

/** What a pump fails with. Its `cause` is what the source threw, which may be anything. */
export class SourceError extends Error {}

export interface PumpOptions {
  frame(item: unknown): Uint8Array | string;
  /** Each item is a chunk of its own, and is taken only when the one before it has been read. */
  messages?: boolean;
  /** The bytes that were announced. A reader would wait for fewer, and take more for the next message. */
  length?: number | undefined;
  /** What follows the last item. */
  trailer?: string | undefined;
  /** Text that ends the stream after a failure, or nothing to break it off. */
  recover?(error: unknown): Promise<string | undefined>;
  /** Told of a failure that comes after the reader has left. */
  late?(error: unknown): void;
  heartbeat?: { text: string; milliseconds: number } | undefined;
}

/**
 * A stream that takes items from its source only while its reader wants more: all that goes out is held back here.
 * Unlike `Readable.from`, it can be ended while the source is waiting.
 */
export class Pump extends Readable {
  readonly #source: Source;
  readonly #iterator: AsyncIterator<unknown> | Iterator<unknown>;
  readonly #options: PumpOptions;
  #timer: NodeJS.Timeout | undefined;
  #taken = 0;
  #size = 0;
  #batch = "";
  #wanted = false;
  #pulling = false;
  #over = false;

  constructor(source: Source, options: PumpOptions) {
    super(options.messages ? { objectMode: true, highWaterMark: 0 } : { highWaterMark: 1 });
    deferErrors(source);
    if (Array.isArray(source)) for (const item of source) if (item instanceof Promise) item.catch(() => {});
    this.#source = source;
    this.#iterator = iterate(source);
    this.#options = options;
  }

  override _read(): void {
    this.#wanted = true;
    if (this.#pulling || this.#over) return;
    const { heartbeat, late } = this.#options;
    if (heartbeat)
      this.#timer ??= setInterval(() => this.readableLength === 0 && this.push(heartbeat.text), heartbeat.milliseconds);
    this.#pulling = true;
    this.#pull().catch((error: unknown) => (this.#over ? late?.(error) : this.fail(error)));
  }

  /** Ends the stream as if its source had thrown. */
  fail(cause: unknown): void {
    if (!this.#stop(true)) return;
    const finish = (text?: string): void =>
      text === undefined
        ? void this.destroy(new SourceError("the source of a stream failed", { cause }))
        : this.#end(text);
    (this.#options.recover?.(cause) ?? Promise.resolve(undefined)).then(finish, () => finish());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#stop(true);
    done(error);
  }

  async #pull(): Promise<void> {
    while (this.#wanted) {
      if (++this.#taken % ITEMS_PER_TURN === 0) await new Promise(setImmediate);
      if (this.#over) return;
      const next = await this.#iterator.next();
      // As `for await` does, with a list of promises.
      const item: unknown = next.value instanceof Promise ? await next.value : next.value;
      if (this.#over) return;
      const chunk = next.done ? undefined : this.#options.frame(item);
      this.#count(chunk);
      if (chunk === undefined) {
        this.#stop(false);
        return this.#end(this.#options.trailer);
      }
      this.#add(chunk);
    }
    this.#pulling = false;
  }

  /** No chunk stands for the end. */
  #count(chunk: Uint8Array | string | undefined): void {
    const { length } = this.#options;
    if (length === undefined) return;
    this.#size += Buffer.byteLength(chunk ?? "");
    if (chunk === undefined ? this.#size !== length : this.#size > length)
      throw new TypeError(`the body does not have the ${length} bytes of its Content-Length`);
  }

  /** Text that is ready at once goes out in one write. The next tick comes as soon as the source has to wait. */
  #add(chunk: Uint8Array | string): void {
    if (typeof chunk !== "string" || this.#options.messages) {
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
    if (early) abandon(this.#source, this.#iterator).catch((error: unknown) => this.#options.late?.(error));
    return true;
  }
}
