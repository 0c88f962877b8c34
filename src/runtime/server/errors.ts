import type { RouterContext } from "@koa/router";
import { stringifyJson } from "../bodies/json.js";
import { HttpError, isRemote } from "../http-error.js";
import type { Settings } from "./options.js";

const DRAIN_MILLISECONDS = 5000;

/** What a caller may be told. Anything unexpected goes to the app's `error` event, and becomes a bare 500. */
export function toPublicError(thrown: unknown, koa: RouterContext): HttpError {
  if (
    thrown instanceof HttpError &&
    !isRemote(thrown) &&
    Number.isInteger(thrown.status) &&
    thrown.status >= 200 &&
    thrown.status <= 599
  ) {
    return thrown;
  }
  // `ctx.throw(429)` in a middleware is meant for the caller.
  const { expose, status, message, headers } = (thrown ?? {}) as Record<string, unknown>;
  if (expose === true && typeof status === "number" && status >= 400 && status < 500) {
    if (headers && !koa.headerSent) koa.set(headers as Record<string, string>);
    return new HttpError(status, String(message));
  }
  report(thrown, koa);
  return new HttpError(500, undefined, undefined, { cause: thrown });
}

export function report(thrown: unknown, koa: RouterContext): void {
  const error = thrown instanceof Error ? thrown : new Error(`a handler threw ${String(thrown)}`, { cause: thrown });
  // Koa's default listener keeps quiet about anything whose status is 404.
  const hidden = (error as { status?: unknown }).status === 404 && koa.app.listeners("error").includes(koa.app.onerror);
  if (koa.app.listenerCount("error") > 0)
    koa.app.emit("error", hidden ? new Error(error.message, { cause: error }) : error, koa);
}

export function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === "AbortError";
}

export function setJson(koa: Pick<RouterContext, "status" | "body" | "set">, status: number, body: unknown): void {
  koa.status = status;
  koa.set("Content-Type", "application/json");
  koa.body = stringifyJson(body);
}

export async function sendError(thrown: unknown, koa: RouterContext, { onError }: Settings): Promise<void> {
  if (isAbort(thrown) && !koa.writable) return;
  const error = toPublicError(thrown, koa);
  if (koa.headerSent) return void koa.res.destroy();
  dropRestOfBody(koa);
  try {
    setJson(koa, error.status, error);
    const answer = await onError?.(error, koa);
    if (answer instanceof HttpError) setJson(koa, answer.status, answer);
    else if (answer && typeof answer === "object") {
      koa.status = answer.status ?? koa.status;
      if (answer.body !== undefined) setJson(koa, koa.status, answer.body);
      if (answer.headers) koa.set(answer.headers);
    }
  } catch (failure) {
    const fallback = toPublicError(failure, koa);
    setJson(koa, fallback.status, fallback);
  }
}

/** Closing at once could reset the connection before the caller has read the answer, so the rest is discarded for a while. */
function dropRestOfBody({ req, res }: RouterContext): void {
  if (req.complete) return;
  res.once("finish", () => {
    req.unpipe().removeAllListeners("data").resume();
    const timer = setTimeout(() => req.complete || req.socket.destroy(), DRAIN_MILLISECONDS).unref();
    req.once("close", () => clearTimeout(timer));
  });
}
