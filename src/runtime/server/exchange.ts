import type { RouterContext } from "@koa/router";
import type { DefaultState } from "koa";
import { type Pairs, parseCookies, parseQuery } from "../core/fields/pairs.js";
import type { RawParameters } from "../core/fields/parameter-reader.js";
import type { Limits } from "../core/limits.js";
import { type Fields, own } from "../core/records.js";
import { whenOver } from "./connection.js";
import type { Context } from "./options.js";
import type { Route } from "./route-tree.js";
import type { Identity } from "./security.js";
import type { Spool } from "./spool.js";

/** One request on its way through an operation. Its parts are parsed when they are first asked for. */
export class Exchange implements RawParameters {
  readonly koa: RouterContext;
  readonly route: Route;
  spool: Spool | undefined;
  readonly #values: readonly string[];
  readonly #limits: Limits;
  #query: Pairs | undefined;
  #cookies: Pairs | undefined;

  constructor(koa: RouterContext, route: Route, values: readonly string[], limits: Limits) {
    this.koa = koa;
    this.route = route;
    this.#values = values;
    this.#limits = limits;
  }

  path(name: string): string | undefined {
    return this.#values[this.route.variables.lastIndexOf(name)];
  }

  header(name: string): string | undefined {
    const value = own(this.koa.req.headers, name);
    return Array.isArray(value) ? value.join(", ") : value;
  }

  /** Node keeps only the first of some headers, and joins the others with commas. */
  isRepeated(name: string): boolean {
    const { rawHeaders } = this.koa.req;
    let count = 0;
    for (let index = 0; index < rawHeaders.length; index += 2) {
      const sent = rawHeaders[index];
      if (sent?.length === name.length && sent.toLowerCase() === name) count++;
    }
    return count > 1;
  }

  get cookieWins(): "first" {
    return "first";
  }

  get querystring(): string {
    return this.koa.request.querystring;
  }

  get query(): Pairs {
    this.#query ??= parseQuery(this.querystring, this.#limits);
    return this.#query;
  }

  get cookies(): Pairs {
    this.#cookies ??= parseCookies(this.header("cookie")?.split(";") ?? []);
    return this.#cookies;
  }
}

export interface HandlerContext {
  readonly signal: AbortSignal;
}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor defines `signal`
export class HandlerContext implements Context<DefaultState, Fields> {
  /** An own property, so that a spread of the context has it. */
  static readonly #SIGNAL = {
    enumerable: true,
    get(this: HandlerContext): AbortSignal {
      return this.#signal();
    },
  };

  readonly auth: Fields;
  readonly user: unknown;
  readonly state: DefaultState;
  readonly koa: RouterContext;
  #controller: AbortController | undefined;

  constructor(koa: RouterContext, { auth, user }: Identity) {
    this.auth = auth;
    this.user = user;
    this.state = koa.state;
    this.koa = koa;
    Object.defineProperty(this, "signal", HandlerContext.#SIGNAL);
  }

  /** Made on first use: most handlers never look, and a controller costs as much as routing does. */
  #signal(): AbortSignal {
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
