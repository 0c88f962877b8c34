import type { RouterContext } from "@koa/router";
import type { Middleware } from "koa";
import { HttpError } from "../../core/http-error.js";
import { setJson } from "../errors.js";
import { ownerFinder } from "../routing/mounts.js";
import { matchedOperation } from "../routing/operation-info.js";

/** The two middlewares with which `serve` has a generated router answer what Koa would answer in plain text. */
export interface Fallbacks {
  /** Goes before all others, and answers uncaught errors for a router with `errors: "throw"`. */
  errors: Middleware;
  /** Goes after the routes, and answers a request that none of them takes. */
  misses: Middleware;
}

/** `routes` has each router's `routes()`. */
export function fallbacksFor(routes: readonly unknown[]): Fallbacks {
  const ownerOf = ownerFinder(routes);
  return {
    errors: (koa, next) =>
      next().catch((thrown: unknown) => {
        const owner = matchedOperation(koa)?.owner ?? ownerOf(koa as RouterContext);
        if (!owner?.answerUncaught) throw thrown;
        return owner.answerUncaught(thrown, koa as RouterContext);
      }),
    async misses(koa, next) {
      await next();
      if (koa.body !== undefined || koa.respond === false || koa.status < 400) return;
      const owner = ownerOf(koa as RouterContext);
      if (owner) await owner.refuse(koa as RouterContext);
      else setJson(koa, koa.status, JSON.stringify(new HttpError(koa.status)));
    },
  };
}
