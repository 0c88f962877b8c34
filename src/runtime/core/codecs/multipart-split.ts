import { collect, fromLatin1, joinBytes, limited, toLatin1 } from "../encoding/bytes.js";
import { parametersOf } from "../encoding/media-types.js";
import { type HttpError, invalidBody } from "../http-error.js";
import { bodyTooLarge, type Limits } from "../limits.js";

const HEAD_BYTES = 16_384;
const CARRIAGE_RETURN = 0x0d;
const LINE_END = fromLatin1("\r\n");

const malformed = (): HttpError => invalidBody("is not a complete multipart body");

export interface RawPart {
  /** The first value of each header, by its name in lower case. */
  headers: ReadonlyMap<string, string>;
  /** Must be read to its end before the next part is asked for. */
  chunks: AsyncIterable<Uint8Array>;
}

/** Bytes to look for, which start with a carriage return. */
class Marker {
  readonly length: number;
  readonly #bytes: Uint8Array;
  /** How far to move on from a place that does not match, by the byte at its end (Horspool's rule). */
  readonly #steps: Uint8Array;

  constructor(text: string) {
    this.length = text.length;
    this.#bytes = fromLatin1(text);
    this.#steps = new Uint8Array(256).fill(text.length);
    for (const [index, byte] of this.#bytes.subarray(0, -1).entries()) this.#steps[byte] = text.length - 1 - index;
  }

  /** Compares from the front: a boundary has no second carriage return, so no byte is compared many times. */
  indexIn(held: Uint8Array): number {
    const [bytes, steps, length] = [this.#bytes, this.#steps, this.length];
    for (let at = 0; at <= held.length - length; at += steps[held[at + length - 1] as number] as number) {
      let matched = 0;
      while (matched < length && held[at + matched] === bytes[matched]) matched++;
      if (matched === length) return at;
    }
    return -1;
  }
}

const HEAD_END = new Marker("\r\n\r\n");

/** Reads bytes from marker to marker. It takes a chunk only when it is asked for more, so it needs no flow control. */
class Scanner {
  readonly #chunks: AsyncIterator<Uint8Array>;
  // A boundary starts with a line end, which the first one need not have.
  #held: Uint8Array = LINE_END;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The bytes before a marker. The marker itself is passed over. */
  async *until(marker: Marker): AsyncGenerator<Uint8Array> {
    for (;;) {
      const held = this.#held;
      const found = marker.indexIn(held);
      const mayStart = found < 0 ? held.indexOf(CARRIAGE_RETURN, Math.max(0, held.length - marker.length + 1)) : found;
      const end = mayStart < 0 ? held.length : mayStart;
      this.#held = held.subarray(found < 0 ? end : end + marker.length);
      if (end > 0) yield held.subarray(0, end);
      if (found >= 0) return;
      await this.#more();
    }
  }

  async isAt(text: string): Promise<boolean> {
    while (this.#held.length < text.length) await this.#more();
    return toLatin1(this.#held.subarray(0, text.length)) === text;
  }

  restoreLineEnd(): void {
    this.#held = joinBytes([LINE_END, this.#held]);
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    yield this.#held;
    yield* { [Symbol.asyncIterator]: () => this.#chunks };
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #more(): Promise<void> {
    const { done, value } = await this.#chunks.next();
    if (done) throw malformed();
    this.#held = this.#held.length === 0 ? value : joinBytes([this.#held, value]);
  }
}

/** The parts of a multipart body in order. What is not a whole part is an error, never skipped or repaired. */
export async function* splitParts(
  chunks: AsyncIterable<Uint8Array>,
  contentType: string,
  limits: Limits,
): AsyncGenerator<RawPart> {
  const { boundary } = parametersOf(contentType);
  if (!boundary || boundary.length > 200) throw invalidBody("has no usable boundary in its Content-Type");
  const delimiter = new Marker(`\r\n--${boundary}`);
  const scanner = new Scanner(chunks);
  const longHead = (): HttpError =>
    invalidBody(`has a part whose headers are larger than the limit of ${HEAD_BYTES} bytes`);
  // What stands before the first part and after the last is not kept, but must have an end too.
  const skip = async (ignored: AsyncIterable<Uint8Array>): Promise<void> => {
    for await (const _ of limited(ignored, limits.bodyBytes + HEAD_BYTES, () => bodyTooLarge(limits)));
  };
  try {
    await skip(scanner.until(delimiter));
    while (!(await scanner.isAt("--"))) {
      const head = await collect(scanner.until(HEAD_END), HEAD_BYTES, longHead);
      // A part may have no content at all; the line end before the next boundary is then the blank line of its head.
      if (await scanner.isAt(`--${boundary}`)) scanner.restoreLineEnd();
      yield { headers: parseHead(toLatin1(head)), chunks: scanner.until(delimiter) };
    }
    await skip(scanner.rest());
  } finally {
    await scanner.close();
  }
}

/** `head` starts with the rest of the boundary's line. */
function parseHead(head: string): Map<string, string> {
  const [padding = "", ...lines] = head.split(/\r\n(?![ \t])/);
  if (/[^ \t]/.test(padding)) throw malformed();
  const headers = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(":");
    if (colon <= 0) throw invalidBody("has a part with a line that is not a header");
    const name = line.slice(0, colon).trim().toLowerCase();
    const value = line.slice(colon + 1).replaceAll("\r\n", "");
    if (!headers.has(name)) headers.set(name, value.replace(/^[ \t]+/, ""));
  }
  return headers;
}
