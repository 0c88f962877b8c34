import type { RouterContext } from "@koa/router";
import type { Response } from "koa";

/** Where Koa's own setter keeps the body. */
type Stored = Response & { _body?: unknown };

/**
 * Sets a body whose type is already set, as `koa.body = body` would. Koa's setter asks what it has been given, and goes
 * through three layers for the length. It is left to do so where it has more to do, or where an app has replaced it.
 */
export function setWholeBody({ app, res, response }: RouterContext, body: string | Buffer): void {
  const isKoasOwn = !Object.hasOwn(response, "body") && !Object.hasOwn(app.response, "body");
  if (isKoasOwn && response.body === undefined && !res.headersSent && !res.hasHeader("transfer-encoding")) {
    (response as Stored)._body = body;
    if (response.body === body) return void res.setHeader("Content-Length", Buffer.byteLength(body));
  }
  response.body = body;
}
