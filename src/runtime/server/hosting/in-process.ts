import { createServer, request as httpRequest, type IncomingMessage } from "node:http";
import { type Duplex, duplexPair, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeWebStream } from "node:stream/web";
import { appOf, mount, type Routes, type ServeOptions } from "./serve.js";

/** Two ends of a connection that goes through no port. */
function connection(isSecure: boolean): [near: Duplex, far: Duplex] {
  const [near, far] = duplexPair();
  near.once("close", () => far.destroy());
  // What the server has written still arrives.
  far.once("close", () => near.push(null));
  const same = (): Duplex => far;
  Object.assign(far, {
    remoteAddress: "127.0.0.1",
    encrypted: isSecure,
    setTimeout: same,
    setNoDelay: same,
    setKeepAlive: same,
  });
  return [near, far];
}

function toResponse(message: IncomingMessage, method: string): Response {
  const { statusCode: status = 0, statusMessage: statusText = "", headersDistinct } = message;
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  const hasBody = method !== "HEAD" && ![204, 205, 304].includes(status);
  if (!hasBody) message.resume();
  const chunks = message[Symbol.asyncIterator]();
  const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  const body = hasBody
    ? new ReadableStream({ pull, cancel: () => void message.destroy() }, { highWaterMark: 0 })
    : null;
  return new Response(body, { status, statusText, headers });
}

/**
 * A `fetch` that calls routers in this process, for tests. Requests go through Node's own HTTP parser and the Koa app,
 * as under `serve`, but through no port. It follows no redirect and inflates nothing.
 */
export function fetchFrom(
  routers: Routes | readonly Routes[],
  options: Pick<ServeOptions, "app"> = {},
): (input: string | URL | Request, init?: RequestInit) => Promise<Response> {
  const serving = appOf(options).then((app) => {
    // Tests share an app, and each has routers of its own.
    const { middleware } = app;
    app.middleware = [...middleware];
    mount(app, routers);
    const server = createServer(app.callback());
    app.middleware = middleware;
    return server;
  });
  return async (input, init) => {
    const request = new Request(typeof input === "string" ? new URL(input, "http://localhost") : input, init);
    const { method } = request;
    // As with `fetch`, only a stream has no length.
    const isWhole = init?.body !== undefined && init.body !== null && !(Symbol.asyncIterator in Object(init.body));
    const bytes = isWhole ? new Uint8Array(await request.arrayBuffer()) : undefined;
    const body = isWhole ? null : request.body;
    // A request's own signal follows the caller's only while the request is not collected.
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    const { protocol, host, pathname, search } = new URL(request.url);
    const server = await serving;
    signal?.throwIfAborted();
    const [near, far] = connection(protocol === "https:");
    server.emit("connection", far);
    const headers: Record<string, string> = { host, ...Object.fromEntries(request.headers) };
    if (bytes) headers["content-length"] = String(bytes.length);
    else if (body && !headers["content-length"]) headers["transfer-encoding"] = "chunked";
    const sent = httpRequest({ method, path: pathname + search, headers, createConnection: () => near });
    return new Promise((resolve, reject) => {
      let answer: IncomingMessage | undefined;
      const abort = (): void => {
        reject(signal?.reason);
        (answer ?? sent).destroy(signal?.reason);
      };
      signal?.addEventListener("abort", abort);
      near.once("close", () => signal?.removeEventListener("abort", abort));
      sent.on("error", (cause) => reject(new TypeError("fetch failed", { cause })));
      sent.once("response", (message) => {
        answer = message.on("error", () => {}).once("close", () => near.destroy());
        Promise.resolve()
          .then(() => toResponse(message, method))
          .then(resolve, (error) => {
            reject(error);
            near.destroy();
          });
      });
      if (!body) return void sent.end(bytes);
      sent.flushHeaders();
      pipeline(Readable.fromWeb(body as NodeWebStream), sent).catch(() => {});
    });
  };
}
