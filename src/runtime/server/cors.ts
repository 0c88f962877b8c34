import type { RouterContext } from "@koa/router";
import type { OperationDescriptor } from "../core/descriptors.js";

export function admitsOrigin({ cors }: OperationDescriptor, origin: string): boolean {
  return cors === true || (cors?.includes(origin) ?? false);
}

/** Only a listed origin may send cookies along. Says whether the request's origin is admitted. */
export function setCorsHeaders(koa: RouterContext, operation: OperationDescriptor): boolean {
  const origin = koa.get("Origin");
  if (operation.cors !== true) koa.vary("Origin");
  if (!admitsOrigin(operation, origin)) return false;
  koa.set("Access-Control-Allow-Origin", operation.cors === true ? "*" : origin);
  if (operation.cors !== true) koa.set("Access-Control-Allow-Credentials", "true");
  const headers = Object.values(operation.responses).flatMap((response) => response.headers ?? []);
  const exposed = new Set(headers.filter((header) => header.in === "header").map(({ name }) => name));
  if (exposed.size > 0) koa.set("Access-Control-Expose-Headers", [...exposed].join(", "));
  return true;
}

/** The method that a preflight request asks about. */
export function preflightMethod(koa: RouterContext): string | undefined {
  const { method, headers } = koa.req;
  return method === "OPTIONS" && headers.origin !== undefined ? headers["access-control-request-method"] : undefined;
}

export function answerPreflight(koa: RouterContext, operation: OperationDescriptor, method: string): void {
  koa.status = 204;
  if (!setCorsHeaders(koa, operation)) return;
  const headers = koa.get("Access-Control-Request-Headers");
  koa.vary("Access-Control-Request-Headers");
  koa.set("Access-Control-Allow-Methods", method);
  if (headers) koa.set("Access-Control-Allow-Headers", headers);
}
