import type * as call from "../core/call/options.js";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface FetchOptions {
  /** What to call in place of the global `fetch`. */
  fetch?: Fetch | undefined;
  /** More for each request, such as `credentials: "include"`. A call's fields go over the client's. */
  init?: Omit<RequestInit, "method" | "body"> | undefined;
}

/** Options of a client, and of one call. A call's `auth` and `headers` go over the client's. */
export interface ClientOptions<Auth = Record<string, never>> extends call.ClientOptions<Auth>, FetchOptions {}

export interface ClientSettings<Auth = Record<string, never>> extends call.ClientSettings<Auth>, FetchOptions {}
