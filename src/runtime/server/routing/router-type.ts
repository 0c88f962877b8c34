import type { AllowedMethodsOptions, Router as KoaRouter } from "@koa/router";
import type * as Koa from "koa";
import type { AnyContext } from "./mounts.js";

// With `declaration`, the compiler has to name a router's types. Under pnpm it cannot name those of a package that the
// project does not list, so each has a name here.

/** Koa's default type of `ctx.state`. */
export interface DefaultState extends Koa.DefaultState {}

/** Koa's default type of the additions to its context. */
export interface DefaultContext extends Koa.DefaultContext {}

/**
 * Middleware that any version of Koa or of its routers takes, whose types each have a context of their own. It is
 * written as a method, whose parameters are compared both ways, so that a plain `@koa/router` is still a `Router`.
 */
type AnyMiddleware = { run(context: AnyContext, next: () => Promise<unknown>): unknown }["run"];

/** What a router's `routes()` returns. */
export type RoutesMiddleware<State, Context> = AnyMiddleware & ReturnType<KoaRouter<State, Context>["routes"]>;

/** What a router's `allowedMethods()` returns. */
export type AllowedMethodsMiddleware<State, Context> = AnyMiddleware &
  ReturnType<KoaRouter<State, Context>["allowedMethods"]>;

/** A `@koa/router` 15, whose middleware also has the type that `koa-router` and older versions ask of a nested router. */
export interface Router<State = DefaultState, Context = DefaultContext> extends KoaRouter<State, Context> {
  routes(): RoutesMiddleware<State, Context>;
  middleware(): RoutesMiddleware<State, Context>;
  allowedMethods(options?: AllowedMethodsOptions): AllowedMethodsMiddleware<State, Context>;
}
