import type { RouterContext } from "@koa/router";
import type { DefaultState } from "koa";
import type { Fields } from "../core/records.js";
import type { Identity } from "./admission.js";
import { whenOver } from "./connection.js";
import type { Context } from "./options.js";

/** A handler's call, for as long as its caller is there. */
export class Lifetime {
  readonly koa: RouterContext;
  #controller: AbortController | undefined;

  constructor(koa: RouterContext) {
    this.koa = koa;
  }

  /** Made on first use: most handlers never look, and a controller costs as much as routing does. */
  get signal(): AbortSignal {
    if (this.#controller) return this.#controller.signal;
    this.#controller = new AbortController();
    whenOver(this.koa, (isWhole) => isWhole || this.abort());
    return this.#controller.signal;
  }

  abort(): void {
    this.#controller ??= new AbortController();
    this.#controller.abort();
  }
}

/** Fills `signal` in when it is first looked at. */
class LazySignal implements ProxyHandler<Fields> {
  readonly #lifetime: Lifetime;

  constructor(lifetime: Lifetime) {
    this.#lifetime = lifetime;
  }

  get(fields: Fields, key: string): unknown {
    if (key === "signal") fields.signal ??= this.#lifetime.signal;
    return fields[key];
  }

  getOwnPropertyDescriptor(fields: Fields, key: string): PropertyDescriptor | undefined {
    this.get(fields, key);
    return Object.getOwnPropertyDescriptor(fields, key);
  }
}

/** A spread of the context must have `signal`, and a getter of each context's own costs three times what a proxy does. */
export function contextOf(lifetime: Lifetime, { auth, user }: Identity): Context<DefaultState, Fields> {
  const { koa } = lifetime;
  const fields: Fields = { auth, user, state: koa.state, koa, signal: undefined };
  return new Proxy(fields, new LazySignal(lifetime)) as unknown as Context<DefaultState, Fields>;
}
