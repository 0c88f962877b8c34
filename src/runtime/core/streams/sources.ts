import { isObject } from "../records.js";

/** What a handler or a caller gives as the body of a stream. */
export type Source = AsyncIterable<unknown> | Iterable<unknown>;

export function iterate(source: Source): AsyncIterator<unknown> | Iterator<unknown> {
  return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/** As much of a stream of Node's as is needed to let go of one. */
interface NodeStream {
  pipe: unknown;
  on(event: "error", listener: () => void): unknown;
  destroy(): unknown;
}

/** Many packages bring their own copy of Node's streams, which `instanceof` would miss. */
function isNodeStream(value: unknown): value is NodeStream {
  const stream = value as Partial<NodeStream> | null | undefined;
  return typeof stream?.pipe === "function" && typeof stream.on === "function";
}

/** A stream that fails before anyone reads it would bring the process down. Its reader still gets the error. */
export function deferErrors(source: unknown): void {
  if (isNodeStream(source)) source.on("error", () => {});
}

/** Closes a source that is left before its end. A generator that is waiting closes when it next wakes. */
export async function abandon(source: Source, iterator?: AsyncIterator<unknown> | Iterator<unknown>): Promise<void> {
  deferErrors(source);
  if (isNodeStream(source)) source.destroy();
  await (iterator ?? iterate(source)).return?.();
}

/** Lets go of a body that will not be sent, so that it neither stays open nor fails with nobody to hear it. */
export function discard(body: unknown): void {
  if (!isObject(body)) return;
  if (body instanceof Promise) body.then(discard).catch(() => {});
  else if (Symbol.asyncIterator in body || isNodeStream(body)) abandon(body as Source).catch(() => {});
}

export function isIterable(value: unknown): value is AsyncIterable<unknown> | Iterable<unknown> {
  return isObject(value) && (Symbol.asyncIterator in value || Symbol.iterator in value);
}
