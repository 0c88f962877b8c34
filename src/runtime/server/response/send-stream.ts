import type { RouterContext } from "@koa/router";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import type { Payload } from "../../core/bodies/codecs.js";
import type { Source } from "../../core/streams/sources.js";
import { Pump } from "../../node/pump.js";
import { breakOff, isGone, whenOver } from "../connection.js";
import { report, reportLate, toPublicError } from "../errors.js";
import type { Lifetime } from "../lifetime.js";
import { endOnShutdown } from "../open-streams.js";
import { heartbeatOf, type Settings } from "../options.js";

/** How long a reader has to take what was sent before a failure, until the response is broken off. */
const FLUSH_MILLISECONDS = 1000;

/** Makes a source the response's body. Koa pipes it once the app's middleware has had its say. */
export function sendStream(
  payload: Payload & { source: Source },
  { content, hasItems }: BodyCodec,
  lifetime: Lifetime,
  settings: Settings,
): void {
  const { koa } = lifetime;
  const isEvents = content.codec === "sse" || content.codec === "events";
  const milliseconds = heartbeatOf(settings);
  const pump: Pump = new Pump(payload.source, {
    ...payload,
    heartbeat: isEvents && milliseconds > 0 ? { text: ":\n\n", milliseconds } : undefined,
    late: (error) => reportLate(error, koa),
    async recover(thrown) {
      const { json } = toPublicError(thrown, koa);
      lifetime.abort();
      if (payload.failure) return payload.failure(json);
      await flush(koa, pump);
      return undefined;
    },
  });
  if (hasItems) Object.assign(koa, { compress: false });
  // A middleware that pipes the body into another stream passes no failure on.
  pump.once("error", (error) => breakOff(koa, error.cause));
  // A middleware may read the body long before Koa sends it, and others may set headers until then.
  koa.res.once("pipe", () => sendHeaders(koa));
  koa.body = pump;
  if (payload.length !== undefined) koa.length = payload.length;
  whenOver(koa, () => pump.destroy());
  // Bytes are a download, which is given time to finish like any other response.
  if (hasItems) endOnShutdown(koa, (reason) => pump.fail(reason));
}

function sendHeaders(koa: RouterContext): void {
  try {
    koa.res.flushHeaders();
  } catch (error) {
    report(error, koa);
    breakOff(koa, error);
  }
}

/** Waits until what the pump has given is on its way. An empty write is done when all before it are. */
async function flush(koa: RouterContext, pump: Pump): Promise<void> {
  const { res } = koa;
  const deadline = setTimeout(() => breakOff(koa, undefined), FLUSH_MILLISECONDS).unref();
  let isLast = false;
  while (!isLast) {
    await new Promise(setImmediate);
    isLast = pump.readableLength === 0;
    if (!res.headersSent || res.writableEnded || isGone(koa)) break;
    await new Promise((written) => res.write("", written));
  }
  clearTimeout(deadline);
}
