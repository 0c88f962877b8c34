import { once } from "node:events";
import { connect, createServer } from "node:http2";
import { connect as connectSocket } from "node:net";
import { bodyParser } from "@koa/bodyparser";
import cors from "@koa/cors";
import etag from "@koa/etag";
import http2Wrapper from "http2-wrapper";
import compress from "koa-compress";
import conditional from "koa-conditional-get";
import mount from "koa-mount";
import { WebSocket } from "ws";
import { peers } from "./http.js";
import { closeWithTest, listen } from "./module.js";

export const current = { http2: false, stack: false, transport: "got" };

/** A suite that runs with a client on got and with one on fetch. Its fixtures are generated that way. */
export function describeClients(title, tests) {
  for (const transport of ["got", "fetch"]) {
    describe(`${title}, on ${transport},`, () => {
      onTransport(transport);
      tests({ transport, http2: false, stack: false });
    });
  }
}

function onTransport(transport) {
  before(() => {
    current.transport = transport;
    // Node 20 has none of its own.
    globalThis.WebSocket ??= WebSocket;
  });
  after(() => Object.assign(current, { transport: "got" }));
}

/**
 * A suite that runs over HTTP/1.1 and HTTP/2, bare and inside a usual stack of middleware. Its fixtures are served that
 * way, and once more with the client on fetch. `tests` is told which way, for what only one of them has.
 */
export function describeWire(title, tests) {
  for (const http2 of [false, true]) {
    for (const stack of [false, true]) {
      describe(`${title}, over HTTP/${http2 ? 2 : 1.1}${stack ? " in a stack" : ""},`, () => {
        before(() => Object.assign(current, { http2, stack }));
        after(() => Object.assign(current, { http2: false, stack: false }));
        tests({ http2, stack, transport: "got" });
      });
    }
  }
  describe(`${title}, on fetch,`, () => {
    onTransport("fetch");
    tests({ http2: false, stack: false, transport: "fetch" });
  });
}

/**
 * Serves a router as the running suite asks, until the test ends. `got` has the options with which a client reaches it, and
 * `sockets` those that an HTTP/2 server has accepted.
 */
export async function deploy(router, app) {
  const { http2, stack } = current;
  const serving = await listen(stack ? inStack(router, app) : router, { app });
  const { origin, session, close, accepted } = http2 ? await listenHttp2(app) : { origin: serving.url };
  const prefix = stack ? "/api" : "";
  const url = origin + prefix;
  peers.set(url, { session, prefix, headers: stack ? { "accept-encoding": "gzip" } : {} });
  closeWithTest({
    close() {
      peers.delete(url);
      close?.();
    },
  });
  const request = (address, options) => http2Wrapper.request(address, { ...options, h2session: session() });
  return { url, close: serving.close, got: session && { request }, sockets: accepted };
}

function inStack(router, app) {
  app.use(compress({ threshold: 0, filter: () => true }));
  app
    .use(cors())
    .use(conditional())
    .use(etag())
    .use(bodyParser({ jsonStrict: false }));
  return { routes: () => mount("/api", router.routes()), allowedMethods: () => mount("/api", router.allowedMethods()) };
}

async function listenHttp2(app) {
  const [sockets, accepted] = [[], []];
  const server = createServer(app.callback()).on(
    "connection",
    (socket) => sockets.push(socket) && accepted.push(socket),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  let shared;
  const session = () => {
    if (shared && !shared.closed && !shared.destroyed) return shared;
    const socket = connectSocket(server.address().port, "127.0.0.1");
    sockets.push(socket);
    shared = connect(origin, { createConnection: () => socket }).on("error", () => {});
    return shared;
  };
  const close = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  return { origin, session, close, accepted };
}
