import type { ExtendOptions, Got } from "got";
import type * as call from "../core/call/options.js";

export interface GotOptions {
  /** A got instance of your own, or options for one. Nothing is retried unless it sets `retry`. */
  got?: Got | ExtendOptions | undefined;
}

/** Options of a client, and of one call. A call's `auth` and `headers` go over the client's. */
export interface ClientOptions<Auth = Record<string, never>> extends call.ClientOptions<Auth>, GotOptions {}

export interface ClientSettings<Auth = Record<string, never>> extends call.ClientSettings<Auth>, GotOptions {}
