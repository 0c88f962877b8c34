import type { Payload } from "../core/bodies/codecs.js";
import { anySignal } from "../core/call/options.js";
import { abandon, iterate, type Source } from "../core/streams/sources.js";
import { chunksOf } from "./chunks.js";
import type { WebStreams } from "./codecs.js";

const NO_UPLOAD = "a browser streams a request only over HTTP/2 or later, if at all; send a Blob, or use a WebSocket";
/** Items taken in a row before the event loop gets a turn; a fast source and a fast reader would never give it one. */
const ITEMS_PER_TURN = 256;

export const webStreams: WebStreams = { upload, download };

/** Where a stream is no body, it is taken for the text `[object ReadableStream]`. */
function canStream(): boolean {
  const init = { method: "POST", body: new ReadableStream(), duplex: "half" as const };
  return !new Request("http://a", init).headers.has("content-type");
}

async function upload(
  payload: Payload,
  signal: AbortSignal | undefined,
  send: (init: RequestInit) => Promise<Response>,
): Promise<{ response: Response; finish(): void }> {
  const { source: given, frame, trailer = "" } = payload as Extract<Payload, { source: Source }>;
  const source: Source = given instanceof ReadableStream ? chunksOf(given) : given;
  const iterator = iterate(source);
  const stopped = new AbortController();
  const encoder = new TextEncoder();
  let failure: { error: unknown } | undefined;
  let isOver = false;
  let taken = 0;
  const finish = (): void => {
    if (isOver) return;
    isOver = true;
    // Once the response has begun, this is how its reader learns of the source's error.
    stopped.abort(failure?.error);
    (source as { cancel?(): void }).cancel?.();
    abandon(source, iterator).catch(() => {});
  };
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    try {
      if (++taken % ITEMS_PER_TURN === 0) await new Promise((resume) => setTimeout(resume));
      const { done, value } = isOver ? { done: true, value: undefined } : await iterator.next();
      if (isOver) return;
      const chunk = done ? trailer : frame(await value);
      // Node's fetch takes an empty chunk for the end.
      if (chunk.length > 0) controller.enqueue(typeof chunk === "string" ? encoder.encode(chunk) : chunk);
      else if (!done) return pull(controller);
      if (!done) return;
      isOver = true;
      controller.close();
    } catch (error) {
      failure = { error };
      finish();
    }
  };
  try {
    if (!canStream()) throw new TypeError(NO_UPLOAD);
    const init = {
      body: new ReadableStream({ pull }, { highWaterMark: 0 }),
      duplex: "half" as const,
      signal: anySignal(signal, stopped.signal) ?? null,
    };
    return { response: await send(init), finish };
  } catch (error) {
    finish();
    if (failure) throw failure.error;
    // A browser says no more than that the request failed.
    const isVague = "location" in globalThis && error instanceof TypeError && error.message !== NO_UPLOAD;
    throw isVague ? new TypeError(`${error.message}; ${NO_UPLOAD}`, { cause: error }) : error;
  }
}

function download(chunks: AsyncIterable<Uint8Array>, cancel: () => void): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}
