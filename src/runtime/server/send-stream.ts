import type { BodyCodec, Payload } from "../bodies/body-codec.js";
import { errorEvent } from "../streams/items.js";
import { Pump, type Source } from "../streams/pump.js";
import { isAbort, report, toPublicError } from "./errors.js";
import type { HandlerContext } from "./exchange.js";
import { endOnShutdown } from "./open-streams.js";
import { DEFAULT_HEARTBEAT, type Settings } from "./options.js";

/** How long a reader has to take what was sent before a failure, until the connection is broken off. */
const FLUSH_MILLISECONDS = 1000;

/** Makes a source the response's body. Koa pipes it once the app's middleware has had its say. */
export function sendStream(
  payload: Payload & { source: Source },
  { content, hasItems }: BodyCodec,
  context: HandlerContext,
  settings: Settings,
): void {
  const { koa } = context;
  const { res } = koa;
  const isEvents = content.codec === "sse" || content.codec === "events";
  const milliseconds = settings.heartbeat ?? DEFAULT_HEARTBEAT;
  const pump = new Pump(payload.source, {
    frame: payload.frame,
    trailer: payload.trailer,
    heartbeat: isEvents && milliseconds > 0 ? { text: ":\n\n", milliseconds } : undefined,
    start: () => res.flushHeaders(),
    late: (error) => isAbort(error) || toPublicError(error, koa),
    async recover(thrown) {
      const error = toPublicError(thrown, koa);
      context.abort();
      if (content.codec === "sse") return errorEvent(error);
      await new Promise((flushed) => {
        setTimeout(flushed, FLUSH_MILLISECONDS).unref();
        setImmediate(() => res.socket?.write("", flushed));
      });
      return undefined;
    },
  });
  // The pump reports its own failures, and a reader who leaves is not one.
  const { onerror } = koa;
  koa.onerror = (error) => {
    if (!res.headersSent && koa.writable) onerror.call(koa, error);
    else if (error && error !== pump.errored && koa.writable) report(error, koa);
  };
  if (hasItems) koa.set({ "Cache-Control": "no-cache, no-transform", "X-Accel-Buffering": "no" });
  if (hasItems) Object.assign(koa, { compress: false });
  // Koa 2 would leave the response open.
  pump.once("error", () => res.destroy());
  koa.body = pump;
  if (payload.length !== undefined) koa.length = payload.length;
  // Bytes are a download, which is given time to finish like any other response.
  if (hasItems) endOnShutdown(koa.app, res, (reason) => pump.fail(reason));
}
