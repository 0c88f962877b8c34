// For generated code only. Teams commit that code, so this entry point only ever grows.

/** What `router.use(…)` returns. With `declaration` under pnpm, the compiler can name it only through this export. */
export type { Router as KoaRouter } from "@koa/router";
export { streams } from "../core/codecs/items.js";
export { HttpError } from "../core/http-error.js";
export { serve } from "../server/hosting/serve.js";
export { createRouter } from "../server/operations/create-router.js";
export type { Awaitable, Context, PartialMode, Reply, RouterOptions, Verifier } from "../server/options.js";
export type { OperationDetails } from "../server/routing/operation-info.js";
export type {
  AllowedMethodsMiddleware,
  DefaultContext,
  DefaultState,
  Router,
  RoutesMiddleware,
} from "../server/routing/router-type.js";
export type * from "./types.js";
