import { isDeepStrictEqual } from "node:util";
import type {
  BeforeRedirectHook,
  CancelableRequest,
  ExtendOptions,
  Got,
  Method,
  OptionsInit,
  PlainResponse,
  Response,
} from "got";
import type { Payload } from "../bodies/body-codec.js";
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

/** got's promise, which has its retries and hooks, would read a body of any size. */
function buffered(sent: CancelableRequest<Response<Buffer>>, limits: Limits): Promise<Response<Buffer>> {
  return new Promise((resolve, reject) => {
    let latest: PlainResponse | undefined;
    sent.on("response", (response: PlainResponse) => {
      latest = response;
    });
    sent.on("downloadProgress", ({ transferred }) => {
      if (!latest || transferred <= limits.bodyBytes) return;
      reject(asRemote(exceeded("bodyBytes", limits), latest.statusCode));
      latest.request.destroy();
    });
    sent.then(resolve, reject);
  });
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
  if (!streams && !pump) {
    const response = await buffered(got(url, options as { responseType: "buffer" }), limits);
    return { status: response.statusCode, headers: response.headers, body: response.rawBody, cancel: () => {} };
  }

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
