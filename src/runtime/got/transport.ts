import type { ClientRequest } from "node:http";
import type { Readable } from "node:stream";
import type { Got, Method, OptionsInit, PlainResponse, RequestError } from "got";
import { mayFollow } from "../core/call/redirects.js";
import { asRemote } from "../core/call/remote-errors.js";
import type { Incoming, Transfer } from "../core/call/transport.js";
import type { ParameterDescriptor } from "../core/descriptors.js";
import { bodyTooLarge, type Limits } from "../core/limits.js";
import { toBuffer, toReadable } from "../node/bytes.js";
import { Pump, SourceError } from "../node/pump.js";
import { channelFor, feed } from "../node/sinks.js";
import { type Instance, withCookies } from "./instance.js";
import type { GotOptions } from "./options.js";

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

function toStream(chunks: AsyncIterable<Uint8Array>, cancel: () => void): Readable {
  const stream = toReadable(chunks);
  const { _destroy } = stream;
  stream._destroy = (error, done) => {
    cancel();
    _destroy.call(stream, error, done);
  };
  return stream;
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
      body: response.rawBody,
      cancel: () => {},
      toStream,
    };
  } catch (error) {
    if (!isTooLarge) throw error;
    const { statusCode: status = 0, headers = {} } = (error as RequestError).response ?? {};
    throw asRemote(bodyTooLarge(limits), { status, headers });
  } finally {
    signal?.removeEventListener("abort", forward);
  }
}

/** A whole answer ends the upload. Over HTTP/2, got would report that as if the answer had been aborted. */
function startUpload(sent: ClientRequest): void {
  // Node would send the body of a DELETE or a GET with nothing to say where it ends.
  sent.useChunkedEncodingByDefault = true;
  sent.flushHeaders();
  sent.once("response", (answer) =>
    answer.once("end", () => {
      answer.removeAllListeners("aborted");
      // Over HTTP/1.1 that is left to the end of got's stream: Node 24 fails a write that is pending, and got would drop
      // what it has yet to inflate.
      if (!sent.writableEnded && answer.httpVersionMajor === 2) sent.destroy();
    }),
  );
}

/** Some contracts require the header even of a request that has no body. */
function isRequiredLength({ required, in: place, name }: ParameterDescriptor): boolean {
  return required === true && place === "header" && name.toLowerCase() === "content-length";
}

export async function transfer({ got, query, cookieJar }: Instance, call: Transfer<GotOptions>): Promise<Incoming> {
  const { operation, headers, payload, signal, responses, limits } = call;
  const url = call.url(query);
  const options: OptionsInit = { method: operation.method as Method, headers };
  if (signal) options.signal = signal;
  if (cookieJar && headers.cookie) options.cookieJar = withCookies(cookieJar, String(headers.cookie), url);
  if (!mayFollow(call)) options.followRedirect = false;
  const pump = payload?.source && new Pump(payload.source, payload);
  if (payload) {
    headers["content-type"] = payload.contentType;
    if (payload.source && payload.length !== undefined) headers["content-length"] = String(payload.length);
    // Before 14.5, got leaves a redirected GET open under this option.
    options.allowGetBody = true;
    options.body = payload.source ? pump : typeof payload.whole === "string" ? payload.whole : toBuffer(payload.whole);
  } else if (operation.parameters?.some(isRequiredLength)) headers["content-length"] = "0";
  const streams = responses.some(({ contents }) => contents.some(({ isBuffered }) => !isBuffered));
  if (!streams && !pump) return buffered(got, url, options, limits);

  const request = got.stream(url, options as { isStream: true });
  // A source goes out before its first item is ready.
  if (pump) request.on("request", startUpload);
  else if (!payload) request.once("request", () => request.writableEnded || request.end());
  const failure = (cause?: Error): unknown =>
    pump?.errored instanceof SourceError ? pump.errored.cause : (cause ?? cutShort());
  const cancel = (): void => {
    request.destroy();
    pump?.destroy();
  };
  const body = channelFor(request);
  feed(body, request, failure, (size) => !request.response || isWhole(request.response, size));
  // Once the response has begun, got passes on no error of the source.
  pump?.once("error", () => request.response && request.destroy(cutShort()));
  return new Promise((resolve, reject) => {
    request.once("response", (response: PlainResponse) =>
      resolve({ status: response.statusCode, headers: response.headers, body, cancel, toStream }),
    );
    request.once("end", cancel);
    request.once("error", (error) => {
      reject(failure(error));
      cancel();
    });
  });
}
