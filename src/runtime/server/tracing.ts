import type { RouterContext } from "@koa/router";

// OpenTelemetry keeps its API and its context's values under global symbols, so that separate copies of it agree.
const API = Symbol.for("opentelemetry.js.api.1");
const SPAN = Symbol.for("OpenTelemetry Context Key SPAN");
const REQUEST = Symbol.for("OpenTelemetry SDK Context Key RPC_METADATA");
const ERROR_STATUS = 2;

interface Span {
  isRecording(): boolean;
  recordException(error: Error): void;
  setStatus(status: { code: number; message: string }): void;
}

interface Api {
  context?: { active(): { getValue(key: symbol): unknown } };
}

/** A stream may fail in a context that is not its request's. */
const spans = new WeakMap<RouterContext, Span>();

/** Gives a request's span its route. Koa's instrumentation would too, but it misses a Koa that is bundled or imported. */
export function traceRoute(koa: RouterContext): void {
  const active = (globalThis as { [API]?: Api })[API]?.context?.active();
  if (!active) return;
  const request = active.getValue(REQUEST) as { type: string; span: Span; route?: string } | undefined;
  if (request?.type === "http") request.route = String(koa.routerPath);
  const span = request?.span ?? (active.getValue(SPAN) as Span | undefined);
  if (span) spans.set(koa, span);
}

/** The router turns a throw into a response, so no instrumentation sees it. */
export function traceFailure(error: Error, koa: RouterContext): void {
  const span = spans.get(koa);
  if (!span?.isRecording()) return;
  span.recordException(error);
  span.setStatus({ code: ERROR_STATUS, message: error.message });
}
