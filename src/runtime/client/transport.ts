import { getEventListeners } from "node:events";
import { isDeepStrictEqual } from "node:util";
import type { BeforeRedirectHook, ExtendOptions, Got, Method, OptionsInit, PlainResponse } from "got";
import type { Payload } from "../bodies/body-codec.js";
import { toBuffer } from "../bodies/bytes.js";
import { exceeded, type Limits } from "../limits.js";
import { channelOf } from "../streams/channel.js";
import { Pump } from "../streams/pump.js";
import { asRemote, type Incoming } from "./incoming.js";

export interface Transfer {
  url: string;
  method: string;
  headers: Record<string, string | string[]>;
  payload: Payload | undefined;
  signal: AbortSignal | undefined;
  /** The response may be a stream, and must not be buffered. */
  streams: boolean;
  /** A redirect is one of the operation's own responses. */
  declaresRedirect: boolean;
  limits: Limits;
}

const SAFE_ELSEWHERE = /^(accept|accept-encoding|accept-language|content-.*|transfer-encoding|user-agent|range)$/;

/** got itself drops only Authorization and Cookie, but an API key can be in any header. */
const dropCredentials: BeforeRedirectHook = (options, response) => {
  if (new URL(String(options.url)).origin === new URL(response.url).origin) return;
  for (const name of Object.keys(options.headers)) if (!SAFE_ELSEWHERE.test(name)) delete options.headers[name];
};

/** got is loaded with the first request, so that a server which imports a module's index never loads it. */
export async function createGot(layers: readonly (Got | ExtendOptions | undefined)[]): Promise<Got> {
  const { default: stock } = await import("got");
  let got = stock;
  let asksForRetries = false;
  for (const layer of layers) {
    if (typeof layer === "function") {
      got = layer;
      asksForRetries = !isDeepStrictEqual(
        { ...layer.defaults.options.retry, calculateDelay: 0 },
        { ...stock.defaults.options.retry, calculateDelay: 0 },
      );
    } else if (layer) {
      got = got.extend(layer);
      asksForRetries ||= layer.retry !== undefined;
    }
  }
  const fixed = {
    prefixUrl: "",
    throwHttpErrors: false,
    allowGetBody: true,
    responseType: "buffer",
    resolveBodyOnly: false,
  } as const;
  return got.extend({
    ...fixed,
    hooks: { beforeRedirect: [dropCredentials] },
    ...(!asksForRetries && { retry: { limit: 0 } }),
  }) as Got;
}

/** Making a controller costs a tenth of a small call, so one that was not used serves again. */
const spareControllers: AbortController[] = [];
const MOST_SPARES = 64;

/** got's promise, which has its retries and hooks, would read a body of any size. */
async function buffered(got: Got, url: string, options: OptionsInit, limits: Limits): Promise<Incoming> {
  const { signal = got.defaults.options.signal } = options;
  signal?.throwIfAborted();
  const controller = spareControllers.pop() ?? new AbortController();
  const forward = (): void => controller.abort(signal?.reason);
  signal?.addEventListener("abort", forward);
  const sent = got(url, { ...options, signal: controller.signal } as { responseType: "buffer" });
  let status = 0;
  let excess: unknown;
  sent.on("request", (request) => request.once("response", ({ statusCode = 0 }) => (status = statusCode)));
  sent.on("downloadProgress", ({ transferred }) => {
    if (transferred <= limits.bodyBytes) return;
    excess = asRemote(exceeded("bodyBytes", limits), status);
    controller.abort();
  });
  try {
    const { statusCode, headers, rawBody } = await sent;
    return { status: statusCode, headers, body: toBuffer(rawBody), cancel: () => {} };
  } catch (error) {
    throw excess ?? error;
  } finally {
    signal?.removeEventListener("abort", forward);
    const isClean = !controller.signal.aborted && getEventListeners(controller.signal, "abort").length === 0;
    if (isClean && spareControllers.length < MOST_SPARES) spareControllers.push(controller);
  }
}

export async function transfer(
  got: Got,
  { url, method, headers, payload, signal, streams, declaresRedirect, limits }: Transfer,
): Promise<Incoming> {
  const options: OptionsInit = { method: method as Method, headers };
  if (signal) options.signal = signal;
  if (declaresRedirect) options.followRedirect = false;
  const pump = payload?.source && new Pump(payload.source, payload);
  if (payload) {
    headers["content-type"] = payload.contentType;
    if (payload.source && payload.length !== undefined) headers["content-length"] = String(payload.length);
    options.body = payload.source ? pump : payload.whole;
  }
  if (!streams && !pump) return buffered(got, url, options, limits);

  // A source cannot be read twice, so it follows no redirect; and it goes out before its first item is ready.
  if (pump) options.followRedirect = false;
  const request = got.stream(url, options as { isStream: true });
  if (pump) request.on("request", (sent) => sent.flushHeaders());
  else if (!payload) request.once("request", () => request.writableEnded || request.end());
  const failure = (cause?: Error): unknown =>
    pump?.errored ?? cause ?? new Error("the response ended before it was complete");
  const cancel = (): void => {
    request.destroy();
    pump?.destroy();
  };
  const body = channelOf(request, failure);
  return new Promise((resolve, reject) => {
    request.once("response", (response: PlainResponse) =>
      resolve({ status: response.statusCode, headers: response.headers, body, cancel }),
    );
    request.once("end", cancel);
    request.once("error", (error) => {
      reject(failure(error));
      cancel();
    });
  });
}
