import type { RouterContext } from "@koa/router";
import type { Next } from "koa";
import { preflightMethod } from "../runtime/server/cors.js";

/**
 * Lets a page of any origin send anything and read every answer. The router's own `cors` is too strict for that: it
 * admits no cookies from an unlisted origin, and no preflight for a route that is not there, which hides the 404.
 */
export async function admitAnyPage(koa: RouterContext, next: Next): Promise<void> {
  const method = preflightMethod(koa);
  if (method === undefined) await next();
  else koa.status = 204;
  // Set last, over what a contract declares for these headers. With credentials, a browser takes `*` for a name.
  koa.vary("Origin");
  const origin = koa.get("Origin");
  if (origin === "") return;
  const exposed = koa.res.getHeaderNames().filter((name) => name !== "set-cookie");
  koa.set({ "Access-Control-Allow-Origin": origin, "Access-Control-Allow-Credentials": "true" });
  if (method === undefined) return koa.set("Access-Control-Expose-Headers", exposed.join(", "));
  koa.set("Access-Control-Allow-Methods", method);
  const headers = koa.get("Access-Control-Request-Headers");
  if (headers) koa.set("Access-Control-Allow-Headers", headers);
}
