import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type Koa from "koa";
import { loadPackage } from "../node/optional-packages.js";
import { answerMisses } from "./misses.js";
import { trackStreams } from "./open-streams.js";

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
  /** Milliseconds that a whole request may take to arrive, a client stream included: 300,000 by default, 0 for no end. */
  requestTimeout?: number | undefined;
  /** The Koa app to use, with whatever middleware is to run before the routers. */
  app?: Pick<Koa, "callback"> & { use(middleware: never): unknown };
}

export interface Serving {
  url: string;
  /** Stops listening, ends open streams, and waits for other requests: up to `timeout` milliseconds, 10,000 by default. */
  close(options?: { timeout?: number }): Promise<void>;
}

export async function appOf({ app }: Pick<ServeOptions, "app">): Promise<Koa> {
  return (app ?? new (await loadPackage("koa", () => import("koa"))).default()) as Koa;
}

export function mount(app: Koa, routers: Routes | readonly Routes[]): void {
  const list = [routers].flat();
  const routes = list.map((router) => router.routes() as Koa.Middleware);
  for (const middleware of routes) app.use(middleware);
  app.use(answerMisses(routes));
  for (const router of list) app.use(router.allowedMethods() as Koa.Middleware);
}

/** The short way to a listening server. */
export async function serve(routers: Routes | readonly Routes[], options: ServeOptions = {}): Promise<Serving> {
  const { port = 3000, host = "127.0.0.1", requestTimeout = 300_000 } = options;
  const app = await appOf(options);
  mount(app, routers);
  const endStreams = trackStreams(app);
  // Node would lift the limit on headers along with the one on requests.
  const headersTimeout = Math.min(requestTimeout || 60_000, 60_000);
  const server = createServer({ requestTimeout, headersTimeout }, app.callback());
  await once(server.listen(port, host), "listening");

  const bound = server.address() as AddressInfo;
  const address = bound.address === "0.0.0.0" ? "127.0.0.1" : bound.address === "::" ? "::1" : bound.address;
  let closed: Promise<void> | undefined;
  const close = async (timeout: number): Promise<void> => {
    const sweep = setInterval(() => server.closeIdleConnections(), 10);
    const deadline = setTimeout(() => server.closeAllConnections(), timeout);
    endStreams();
    await new Promise((done) => server.close(done));
    clearInterval(sweep);
    clearTimeout(deadline);
  };
  return {
    url: `http://${address.includes(":") ? `[${address}]` : address}:${bound.port}`,
    close({ timeout = 10_000 } = {}) {
      closed ??= close(timeout);
      return closed;
    },
  };
}
