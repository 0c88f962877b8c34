import type { RouterContext } from "@koa/router";
import type { Next } from "koa";
import { type Pairs, parseCookies, parseQuery } from "../../core/fields/pairs.js";
import type { RawParameters } from "../../core/fields/parameter-reader.js";
import type { Limits } from "../../core/limits.js";
import { own } from "../../core/records.js";
import type { Route } from "../routing/route-tree.js";
import type { Spool } from "./spool.js";

/** One request on its way through an operation. Its parts are parsed when they are first asked for. */
export class Exchange implements RawParameters {
  readonly koa: RouterContext;
  readonly route: Route;
  spool: Spool | undefined;
  /** Set where a valid request goes on to the app's old route, and not to a handler. */
  next: Next | undefined;
  /** Whether the old route has the request or has thrown. Its errors are not the router's to answer. */
  isPassedOn = false;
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
