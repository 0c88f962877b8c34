// For generated code only. Teams commit that code, so this entry point only ever grows.

export type { Router } from "@koa/router";
export type { DefaultState } from "koa";
export { HttpError } from "../http-error.js";
export { serve } from "../serve.js";
export type { Awaitable, Context, RouterOptions, Verifier } from "../server/options.js";
export { createRouter } from "../server/router.js";
export type * from "./types.js";
