import type { RouterContext } from "@koa/router";
import type { Next } from "koa";
import type { ValidationIssue } from "../../core/http-error.js";
import { contractViolation } from "../../core/schema/value-codec.js";
import { clearResponse, report } from "../errors.js";
import type { Settings } from "../options.js";
import type { Exchange } from "../request/exchange.js";
import type { RequestReader } from "../request/request-reader.js";
import type { ResponseChecker } from "../response/response-checker.js";
import { hasMatchedRoute } from "../routing/chain.js";
import { issuesOf, notify } from "../violations.js";

/** Checks the traffic of an operation that the app's own route still answers: `partial: "report"` and `"validate"`. */
export class OldRoute {
  readonly #name: string;
  readonly #reader: RequestReader;
  readonly #responses: ResponseChecker | undefined;
  readonly #settings: Settings;
  readonly #warnings = new Set<string>();

  constructor(name: string, reader: RequestReader, responses: ResponseChecker | undefined, settings: Settings) {
    this.#name = name;
    this.#reader = reader;
    this.#responses = responses;
    this.#settings = settings;
  }

  /** Reports what is wrong with the request and the response. It changes neither, and reads no stream. */
  async report(exchange: Exchange, next: Next): Promise<void> {
    const { koa } = exchange;
    try {
      const details: ValidationIssue[] = [];
      try {
        this.#reader.readParameters(exchange);
      } catch (error) {
        details.push(...issuesOf(error, "query"));
      }
      await this.#checkBody(koa, false).catch((error: unknown) => details.push(...issuesOf(error, "body")));
      notify(this.#settings, { operation: this.#name, in: "request", details }, koa);
    } catch (error) {
      report(error, koa);
    }
    await next();
    if (isAnswered(koa)) this.#responses?.report(koa, false);
  }

  /** Throws for an invalid request, and passes a valid one on. */
  async validate(exchange: Exchange, next: Next): Promise<void> {
    const { koa } = exchange;
    this.#reader.readParameters(exchange);
    await this.#checkBody(koa, true);
    exchange.isPassedOn = true;
    await next();
    exchange.isPassedOn = false;
    if (!isAnswered(koa)) return;
    if (this.#settings.validateResponses === "report") return this.#responses?.report(koa, false);
    const [issue] = this.#responses?.check(koa, false) ?? [];
    if (!issue) return;
    clearResponse(koa);
    throw contractViolation(
      `the response of ${this.#name}`,
      [issue.in, issue.pointer, issue.message].filter(Boolean).join(" "),
    );
  }

  async #checkBody(koa: RouterContext, mayRead: boolean): Promise<void> {
    const reason = await this.#reader.body?.check(koa, mayRead);
    if (reason === undefined || this.#warnings.has(reason)) return;
    this.#warnings.add(reason);
    process.emitWarning(`the request body of ${this.#name} is not checked: ${reason}`);
  }
}

/** A 404 or a 405 is the old route's only if a router has matched one. Otherwise the app may have no such route. */
function isAnswered(koa: RouterContext): boolean {
  return (koa.status !== 404 && koa.status !== 405) || hasMatchedRoute(koa);
}
