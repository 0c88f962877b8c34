import { once } from "node:events";
import type { ServerOptions } from "node:http";
import type { AddressInfo } from "node:net";
import type Koa from "koa";
import { loadPackage } from "../../node/optional-packages.js";
import { trackStreams } from "../open-streams.js";
import { LONGEST_DELAY } from "../options.js";
import { fallbacksFor } from "./fallbacks.js";
import { GracefulServer } from "./graceful-server.js";

/** A generated router, or any other `@koa/router`. */
export interface Routes {
  routes(): unknown;
  allowedMethods(): unknown;
}

export interface ServeOptions {
  /** 3000 by default; 0 picks a free one. */
  port?: number | undefined;
  /** 127.0.0.1 by default; 0.0.0.0 listens on every interface. */
  host?: string | undefined;
  /** Milliseconds that a whole request may take to arrive, a client stream included: 300,000 by default, 0 for no limit. */
  requestTimeout?: number | undefined;
  /** The Koa app to use, with whatever middleware is to run before the routers. */
  app?: Pick<Koa, "callback"> & { use(middleware: never): unknown };
}

/** A server that is listening. */
export interface Serving {
  /** The server's address, such as `http://127.0.0.1:3000`. */
  url: string;
  /**
   * Stops listening, ends open streams, and resolves when all other responses have been sent.
   * Connections that are still open after `timeout` milliseconds are destroyed: 10,000 by default, `Infinity` for never.
   */
  close(options?: { timeout?: number }): Promise<void>;
}

export async function appOf({ app }: Pick<ServeOptions, "app">): Promise<Koa> {
  return (app ?? new (await loadPackage("koa", () => import("koa"))).default()) as Koa;
}

export function mount(app: Koa, routers: Routes | readonly Routes[]): void {
  const list = [routers].flat();
  const routes = list.map((router) => router.routes() as Koa.Middleware);
  const { errors, misses } = fallbacksFor(routes);
  // The option `app` may be a wrapper that has only `use` and `callback`.
  if (app.middleware) app.middleware.unshift(errors);
  else app.use(errors);
  for (const middleware of routes) app.use(middleware);
  app.use(misses);
  for (const router of list) app.use(router.allowedMethods() as Koa.Middleware);
}

function timeoutsFor(given: number): ServerOptions {
  const requestTimeout = given > LONGEST_DELAY ? 0 : given;
  // Without this, Node would lift the limit on headers along with the one on requests.
  const headersTimeout = Math.min(requestTimeout || 60_000, 60_000);
  // Node looks for expired requests only at this interval, which is 30 seconds by default.
  const connectionsCheckingInterval = Math.min(Math.ceil(headersTimeout / 10), 1000);
  return { requestTimeout, headersTimeout, connectionsCheckingInterval };
}

/** Adds one router or several to a Koa app, and starts an HTTP server for it. */
export async function serve(routers: Routes | readonly Routes[], options: ServeOptions = {}): Promise<Serving> {
  const { port = 3000, host = "127.0.0.1", requestTimeout = 300_000 } = options;
  const app = await appOf(options);
  mount(app, routers);
  const endStreams = trackStreams(app);
  const graceful = new GracefulServer(timeoutsFor(requestTimeout), app.callback());
  await once(graceful.server.listen(port, host), "listening");

  const bound = graceful.server.address() as AddressInfo;
  const address = bound.address === "0.0.0.0" ? "127.0.0.1" : bound.address === "::" ? "::1" : bound.address;
  let isClosing = false;
  return {
    url: `http://${address.includes(":") ? `[${address}]` : address}:${bound.port}`,
    // A later call shortens the wait only if it has a timeout of its own.
    async close({ timeout = isClosing ? Infinity : 10_000 } = {}) {
      if (Number.isNaN(Number(timeout))) throw new TypeError("the timeout of close() must be a number of milliseconds");
      const closed = graceful.close(timeout);
      if (!isClosing) endStreams();
      isClosing = true;
      await closed;
    },
  };
}
