import { type HttpError, invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import { collect, limited } from "./bytes.js";
import { parametersOf } from "./media-types.js";

const HEAD_BYTES = 16_384;
const CARRIAGE_RETURN = 0x0d;
const LINE_END = Buffer.from("\r\n");
const HEAD_END = Buffer.from("\r\n\r\n");

const malformed = (): HttpError => invalidBody("is not a complete multipart body");

export interface RawPart {
  /** The first value of each header, by its name in lower case. */
  headers: ReadonlyMap<string, string>;
  /** Must be read to its end before the next part is asked for. */
  chunks: AsyncIterable<Buffer>;
}

/** Reads bytes from marker to marker. It takes a chunk only when it is asked for more, so it needs no flow control. */
class Scanner {
  readonly #chunks: AsyncIterator<Buffer>;
  // A boundary starts with a line end, which the first one need not have.
  #held: Buffer = LINE_END;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The bytes before a marker, which starts with a carriage return. The marker itself is passed over. */
  async *until(marker: Buffer): AsyncGenerator<Buffer> {
    for (;;) {
      const held = this.#held;
      const found = held.indexOf(marker);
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
    return this.#held.toString("latin1", 0, text.length) === text;
  }

  restoreLineEnd(): void {
    this.#held = Buffer.concat([LINE_END, this.#held]);
  }

  async *rest(): AsyncGenerator<Buffer> {
    yield this.#held;
    yield* { [Symbol.asyncIterator]: () => this.#chunks };
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #more(): Promise<void> {
    const { done, value } = await this.#chunks.next();
    if (done) throw malformed();
    this.#held = this.#held.length === 0 ? value : Buffer.concat([this.#held, value]);
  }
}

/** The parts of a multipart body in order. What is not a whole part is an error, never skipped or repaired. */
export async function* splitParts(
  chunks: AsyncIterable<Buffer>,
  contentType: string,
  limits: Limits,
): AsyncGenerator<RawPart> {
  const { boundary } = parametersOf(contentType);
  if (!boundary || boundary.length > 200) throw invalidBody("has no usable boundary in its Content-Type");
  const delimiter = Buffer.from(`\r\n--${boundary}`, "latin1");
  const scanner = new Scanner(chunks);
  const longHead = (): HttpError =>
    invalidBody(`has a part whose headers are larger than the limit of ${HEAD_BYTES} bytes`);
  // What stands before the first part and after the last is not kept, but must have an end too.
  const skip = async (ignored: AsyncIterable<Buffer>): Promise<void> => {
    for await (const _ of limited(ignored, limits.bodyBytes + HEAD_BYTES, () => exceeded("bodyBytes", limits)));
  };
  try {
    await skip(scanner.until(delimiter));
    while (!(await scanner.isAt("--"))) {
      const head = await collect(scanner.until(HEAD_END), HEAD_BYTES, longHead);
      // A part may have no content at all; the line end before the next boundary is then the blank line of its head.
      if (await scanner.isAt(`--${boundary}`)) scanner.restoreLineEnd();
      yield { headers: parseHead(head.toString("latin1")), chunks: scanner.until(delimiter) };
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
