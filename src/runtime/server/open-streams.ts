import type { RouterContext } from "@koa/router";
import { HttpError } from "../core/http-error.js";
import { whenOver } from "./connection.js";

// By a global symbol, so that `serve` also reaches routers made by another installed copy of this package.
const OPEN_STREAMS = Symbol.for("xidl-trait.openStreams");

type Ender = (reason: HttpError) => void;
type App = object & { [OPEN_STREAMS]?: { enders: Set<Ender>; closing: boolean } };

const shuttingDown = (): HttpError => new HttpError(503, "the server is shutting down");

/** Starts keeping track of an app's streams, and returns the function that ends them all. */
export function trackStreams(app: App): () => void {
  const open = { enders: new Set<Ender>(), closing: false };
  app[OPEN_STREAMS] = open;
  return () => {
    open.closing = true;
    for (const end of open.enders) end(shuttingDown());
  };
}

/** Has `end` called if the server closes before the response is over. */
export function endOnShutdown(koa: RouterContext, end: Ender): void {
  const open = (koa.app as App)[OPEN_STREAMS];
  if (!open) return;
  open.enders.add(end);
  whenOver(koa, () => open.enders.delete(end));
  if (open.closing) setImmediate(end, shuttingDown());
}
