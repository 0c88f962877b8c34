import type { ClientRequest } from "node:http";
import type { Got, Method, OptionsInit, PlainResponse, RequestError } from "got";
import type { Payload } from "../bodies/body-codec.js";
import { toBuffer } from "../bodies/bytes.js";
import { exceeded, type Limits } from "../limits.js";
import { channelOf } from "../streams/channel.js";
import { Pump, SourceError } from "../streams/pump.js";
import type { Incoming } from "./incoming.js";
import { type Instance, withCookies } from "./instance.js";
import { asRemote } from "./remote-errors.js";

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

const cutShort = (): Error =>
  Object.assign(new Error("the response ended before it was complete"), { code: "ECONNRESET" });

/** Over HTTP/2, got ends a response whose session is lost like one that is whole. Only the stream below it knows. */
function isWhole(response: PlainResponse, size: number): boolean {
  const { req } = response as { req?: { method?: string; _request?: { rstCode?: number } } };
  if (!req?._request) return true;
  const { "content-length": length, "content-encoding": encoding } = response.headers;
  const isShort = size < Number(length) && !encoding && req.method !== "HEAD" && response.statusCode !== 304;
  return !req._request.rstCode && !isShort;
}

/** Instances whose promises have `cancel`, as before got 15. A signal in its place costs a tenth of a small call. */
const cancelling = new WeakSet<Got>();

/** got's promise, which has its retries and hooks, would read a body of any size. */
async function buffered(got: Got, url: string, options: OptionsInit, limits: Limits): Promise<Incoming> {
  const { signal = got.defaults.options.signal } = options;
  signal?.throwIfAborted();
  const controller = cancelling.has(got) ? undefined : new AbortController();
  const forward = (): void => controller?.abort(signal?.reason);
  if (controller) {
    signal?.addEventListener("abort", forward);
    options.signal = controller.signal;
  }
  const sent = got(url, options as { responseType: "buffer" });
  if (controller && typeof sent.cancel === "function") cancelling.add(got);
  let isTooLarge = false;
  sent.on("downloadProgress", ({ transferred }) => {
    if (transferred <= limits.bodyBytes) return;
    isTooLarge = true;
    if (controller) controller.abort();
    else sent.cancel();
  });
  try {
    const response = await sent;
    if (!isWhole(response, response.rawBody.length)) throw cutShort();
    return {
      status: response.statusCode,
      headers: response.headers,
      body: toBuffer(response.rawBody),
      cancel: () => {},
    };
  } catch (error) {
    if (!isTooLarge) throw error;
    const { statusCode: status = 0, headers = {} } = (error as RequestError).response ?? {};
    throw asRemote(exceeded("bodyBytes", limits), { status, headers });
  } finally {
    signal?.removeEventListener("abort", forward);
  }
}

/** A whole answer ends the upload. Over HTTP/2, got would report that as if the answer had been aborted. */
function startUpload(sent: ClientRequest): void {
  sent.flushHeaders();
  sent.once("response", (answer) =>
    answer.once("end", () => {
      answer.removeAllListeners("aborted");
      if (!sent.writableEnded) sent.destroy();
    }),
  );
}

export async function transfer(
  { got, cookieJar }: Instance,
  { url, method, headers, payload, signal, streams, declaresRedirect, limits }: Transfer,
): Promise<Incoming> {
  const options: OptionsInit = { method: method as Method, headers };
  if (signal) options.signal = signal;
  if (cookieJar && headers.cookie) options.cookieJar = withCookies(cookieJar, String(headers.cookie), url);
  if (declaresRedirect) options.followRedirect = false;
  const pump = payload?.source && new Pump(payload.source, payload);
  if (payload) {
    headers["content-type"] = payload.contentType;
    if (payload.source && payload.length !== undefined) headers["content-length"] = String(payload.length);
    // Before 14.5, got leaves a redirected GET open under this option.
    options.allowGetBody = true;
    options.body = payload.source ? pump : payload.whole;
  }
  if (!streams && !pump) return buffered(got, url, options, limits);

  // A source cannot be read twice, so it follows no redirect; and it goes out before its first item is ready.
  if (pump) options.followRedirect = false;
  const request = got.stream(url, options as { isStream: true });
  if (pump) request.on("request", startUpload);
  else if (!payload) request.once("request", () => request.writableEnded || request.end());
  const failure = (cause?: Error): unknown =>
    pump?.errored instanceof SourceError ? pump.errored.cause : (cause ?? cutShort());
  const cancel = (): void => {
    request.destroy();
    pump?.destroy();
  };
  const body = channelOf(request, failure, (size) => !request.response || isWhole(request.response, size));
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
