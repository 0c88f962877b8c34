import type { Subject } from "../bodies/codecs.js";
import { MESSAGES_AHEAD, NORMAL_CLOSURE, readMessage } from "../bodies/messages.js";
import { remoteError } from "../http-error.js";
import { Channel, type Pausable } from "../streams/channel.js";
import { streamedError } from "../streams/item-errors.js";

/** How long a message that may be the final error waits for the close that would prove it one. */
const ERROR_GRACE_MILLISECONDS = 200;

/** As much of a WebSocket as its reader needs. */
export interface Line extends Pausable {
  /** Whether a close that the server has sent would have been seen by now. */
  isFlowing(): boolean;
  drop(): void;
}

function looksLikeError(text = ""): boolean {
  return /^\s*\{\s*"(code|msg)"\s*:/.test(text.slice(0, 32)) && text.includes('"msg"') && text.includes('"code"');
}

/** Turns what a client's WebSocket receives into items. A server's error is a last message, followed by a close code. */
export class Inbox {
  readonly items: Channel<unknown>;
  readonly #line: Line;
  readonly #incoming: Subject;
  #count = 0;
  #held: string | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(line: Line, incoming: Subject) {
    this.items = new Channel(line, MESSAGES_AHEAD);
    this.#line = line;
    this.#incoming = incoming;
  }

  readonly fail = (error: unknown): void => {
    this.items.fail(error);
    this.#line.drop();
  };

  /** `text` is absent for a binary message. */
  message(text: string | undefined): void {
    this.#flush();
    if (looksLikeError(text)) {
      this.#held = text;
      this.#wait();
    } else this.#deliver(text);
  }

  closed(code: number): void {
    if (code === NORMAL_CLOSURE) {
      this.#flush();
      this.items.end();
    }
    const last = this.#release();
    const msg = `the WebSocket closed with code ${code}`;
    this.items.fail(last ? streamedError(last) : remoteError(code === 1009 ? 413 : 502, { msg }));
  }

  #wait(): void {
    this.#timer = setTimeout(() => (this.#line.isFlowing() ? this.#flush() : this.#wait()), ERROR_GRACE_MILLISECONDS);
  }

  #release(): string | undefined {
    const text = this.#held;
    clearTimeout(this.#timer);
    this.#held = undefined;
    return text;
  }

  #flush(): void {
    const text = this.#release();
    if (text) this.#deliver(text);
  }

  #deliver(text: string | undefined): void {
    try {
      this.items.push(readMessage(text, this.#count++, this.#incoming));
    } catch (error) {
      this.fail(text && looksLikeError(text) ? streamedError(text) : error);
    }
  }
}
