import { createParser } from "eventsource-parser";
import { invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";

export interface RawEvent {
  event?: string;
  id?: string;
  retry?: number;
  data: string;
}

/** The events of a stream. One that the stream ends in the middle of is an error, where a browser would drop it. */
export async function* readEvents(chunks: AsyncIterable<Buffer>, limits: Limits): AsyncGenerator<RawEvent> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const ready: RawEvent[] = [];
  let retry: number | undefined;
  let overflow = false;
  const parser = createParser({
    maxBufferSize: limits.itemBytes + 1024,
    onRetry: (milliseconds) => {
      retry = milliseconds;
    },
    onEvent: ({ event, id, data }) => {
      ready.push({
        ...(event !== undefined && { event }),
        ...(id !== undefined && { id }),
        ...(retry !== undefined && { retry }),
        data,
      });
      retry = undefined;
    },
    onError: ({ type }) => {
      overflow ||= type === "max-buffer-size-exceeded";
    },
  });
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw invalidBody("is not valid UTF-8");
    }
  };
  function* drain(): Generator<RawEvent> {
    for (const event of ready.splice(0)) {
      if (Buffer.byteLength(event.data) > limits.itemBytes) throw exceeded("itemBytes", limits);
      yield event;
    }
    if (overflow) throw exceeded("itemBytes", limits);
  }
  /** The first character of a line that has not ended. */
  let open = "";
  for await (const chunk of chunks) {
    const text = decode(chunk);
    const lineStart = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
    if (lineStart > 0 || open === "") open = text.charAt(lineStart);
    parser.feed(text);
    yield* drain();
  }
  decode();
  // A last event whose line is whole counts, even without the blank line after it.
  parser.feed("\n\n");
  if (open !== "" && open !== ":" && ready[0]?.event !== "complete")
    throw invalidBody("ends in the middle of an event");
  yield* drain();
}

export function writeEvent({ event, id, retry, data }: Partial<RawEvent>): string {
  let text = "";
  for (const [name, value] of Object.entries({ event, id, retry })) {
    if (value === undefined) continue;
    if (/[\r\n\0]/.test(String(value))) throw new TypeError(`the ${name} of an event cannot have a line break in it`);
    text += `${name}: ${value}\n`;
  }
  return `${text}data: ${(data ?? "").replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
}
