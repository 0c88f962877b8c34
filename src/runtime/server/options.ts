import type { RouterContext, RouterMiddleware } from "@koa/router";
import type { SerializeOptions } from "cookie";
import type { DefaultState } from "koa";
import type { HttpError, ValidationIssue } from "../core/http-error.js";
import type { Limits } from "../core/limits.js";
import type { Projecting, Strictness } from "../core/schema/options.js";
import type { AdmitOrFalse } from "./admission.js";

/** The longest delay that a timer can have. Node runs a timer with a longer one at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** The `auth` of an operation that needs no credentials. */
export type NoAuth = Record<string, never>;

interface RequestContext<State, Auth, User> {
  /** The accepted credentials, by scheme name. */
  readonly auth: Auth;
  /** What the verifier gave to `admit`. */
  readonly user?: User;
  /** Koa's `ctx.state`. */
  readonly state: State;
  /** Aborts when the caller goes away. */
  readonly signal: AbortSignal;
  readonly koa: RouterContext<State>;
}

/** What a handler gets beside its request. */
export type Context<State = DefaultState, Auth = NoAuth, User = unknown> = RequestContext<State, Auth, User> &
  (undefined extends User ? unknown : { readonly user: User });

export type Awaitable<T> = T | Promise<T>;

/** What a handler returns. The statuses stand first, so that the compiler blames one that is wrong, and not the body. */
export type Reply<Response extends { status: number }> = Awaitable<{ status: Response["status"] } & Response>;

/** Only `true` and `admit(user)` admit. Throw `HttpError(403)` for a caller who is known but lacks the right. */
export type Verifier<Credential, State = DefaultState, User = unknown> = (
  credential: Credential,
  context: { scopes: readonly string[]; koa: RouterContext<State> },
) => Awaitable<AdmitOrFalse<User>>;

/** What `onError` may answer in place of the error. */
export interface ErrorResponse {
  status?: number;
  headers?: Record<string, string | string[]>;
  body?: unknown;
}

export type Middleware<State = DefaultState> = RouterMiddleware<State> | readonly RouterMiddleware<State>[];

/**
 * What happens to an operation that has no method: `false` is an error at start, and `true` answers 501. The others
 * leave the answer to the app's own route: `"skip"` checks nothing, `"report"` tells `onViolation` of an invalid request,
 * and `"validate"` enforces security and refuses an invalid request.
 */
export type PartialMode = boolean | "skip" | "report" | "validate";

/** One thing that is wrong with a request or a response. */
export interface ViolationDetail extends Omit<ValidationIssue, "in"> {
  /** The part of the message; `"status"` for a status that the contract does not declare. */
  in: ValidationIssue["in"] | "status";
}

/** A request or a response that breaks the contract, and that was let through. */
export interface Violation {
  /** The name of the operation's method. */
  operation: string;
  /** Which of the two is invalid. */
  in: "request" | "response";
  /** The status of an invalid response. */
  status?: number;
  /** What is wrong, and where. */
  details: readonly ViolationDetail[];
}

/** The options that one operation may have for itself. Each one defaults to the router's. */
export interface OperationOptions<Mode extends PartialMode = PartialMode> extends Projecting {
  /** How large a request may be. A limit that is left out keeps its value. */
  limits?: Partial<Limits>;
  /**
   * What happens to an operation that has no method: an error at start, a 501 for `true`, or the app's own route for
   * `"skip"`, `"report"` and `"validate"`. An operation that has a method is always enforced.
   * @default false
   */
  partial?: Mode;
  /**
   * Checks responses against the contract. An invalid one becomes a 500 or, with `"report"`, goes to `onViolation` and
   * is still sent.
   * @default false
   */
  validateResponses?: boolean | "report";
}

/**
 * The options of a generated router. `Mode` is what `partial` may be: older generated code takes only a boolean, so
 * that is the default here. A module's own `<Mod>RouterOptions` takes every mode.
 */
export interface RouterOptions<State = DefaultState, Method extends string = string, Mode extends PartialMode = boolean>
  extends Strictness,
    OperationOptions<Mode> {
  /**
   * A path that goes before every route. It may have `:parameters`.
   * @default ""
   */
  prefix?: string;
  /**
   * Whether a trailing slash counts. With `false`, `/pets/` reaches the handler of `/pets`, as in `@koa/router`.
   * @default true
   */
  strict?: boolean;
  /**
   * Whether letter case counts. With `false`, `/PETS` reaches the handler of `/pets`, as in `@koa/router`.
   * @default true
   */
  sensitive?: boolean;
  /** Runs after security and before the request is read: for all operations, or by method name with `*` for all. */
  middleware?: Middleware<State> | { readonly [Name in Method | "*"]?: Middleware<State> };
  /** Options for single operations, by method name. */
  operations?: { readonly [Name in Method]?: OperationOptions };
  /**
   * With `"throw"`, what a handler, a verifier or a middleware throws goes up the Koa chain unchanged, and the router
   * throws its own refusals as `HttpError`s. With `"respond"`, the router turns each error into a response.
   * @default "respond"
   */
  errors?: "respond" | "throw";
  /**
   * Sees each error that the router or `serve` answers, after the default answer is set. Return another answer, or
   * change `koa`. A 500's `cause` is what was thrown.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: a hook that only logs has no return statement
  onError?: (error: HttpError, koa: RouterContext<State>) => Awaitable<ErrorResponse | HttpError | undefined | void>;
  /** Is told what `partial: "report"` and `validateResponses: "report"` find. It is not awaited. */
  onViolation?: (violation: Violation, koa: RouterContext<State>) => unknown;
  /**
   * The body of an error response: `{ code, msg, details }`, or a problem by RFC 9457.
   * @default "code-msg"
   */
  errorFormat?: "code-msg" | "problem";
  /**
   * The origins whose pages may call an operation that has no `@cors` of its own; `true` for any, without cookies.
   * @default false
   */
  cors?: boolean | readonly string[];
  /**
   * Checks `format`s such as `date-time` and `email`.
   * @default true
   */
  validateFormats?: boolean;
  /**
   * Fills in the `default` of each property that a valid request body leaves out.
   * @default false
   */
  bodyDefaults?: boolean;
  /** Attributes of response cookies, over `Path=/; HttpOnly; SameSite=Lax`, and `Secure` on HTTPS. */
  cookie?: Omit<SerializeOptions, "encode">;
  /**
   * Milliseconds between the keep-alives of an idle SSE stream or WebSocket; 0 for none.
   * @default 15000
   */
  heartbeat?: number;
  /** Other origins whose pages may open a WebSocket; `*` for any. */
  websocketOrigins?: readonly string[];
}

/** A router's options once they are checked. */
export interface Settings extends Omit<RouterOptions<DefaultState, string, PartialMode>, "limits"> {
  limits: Limits;
  security: Readonly<Record<string, Verifier<unknown>>>;
}

/** Milliseconds between the keep-alives of an idle stream, or 0 for none. */
export function heartbeatOf({ heartbeat = 15_000 }: Settings): number {
  return heartbeat > LONGEST_DELAY ? 0 : heartbeat;
}
