import type { Limits } from "../limits.js";
import type { Projecting, Strictness } from "../schema/options.js";

/** A credential, or a function that gives it for each request; `undefined` from it means that there is none. */
export type Credential<Value> =
  Value | ((context: { scopes: readonly string[] }) => Value | undefined | Promise<Value | undefined>);

/** Options of a client, and of one call. A call's `auth` and `headers` go over the client's. */
export interface ClientOptions<Auth = Record<string, never>> {
  /** Credentials by scheme name. */
  auth?: Auth | undefined;
  headers?: Readonly<Record<string, string | readonly string[] | undefined>> | undefined;
  signal?: AbortSignal | undefined;
}

export interface ClientSettings<Auth = Record<string, never>> extends ClientOptions<Auth>, Strictness, Projecting {
  /** As the router's, but `bodyBytes` is 256 MiB by default. */
  limits?: Partial<Limits> | undefined;
  /** Also check successful responses against the contract. Errors and stream items always are. */
  validateResponses?: boolean | undefined;
}

export type AnyAuth = Readonly<Record<string, unknown>>;

export function anySignal(one?: AbortSignal | null, other?: AbortSignal | null): AbortSignal | undefined {
  // Node 20 would collect a timeout that only the joint signal refers to, which then never fires.
  const sources = [one, other] as AbortSignal[];
  return one && other ? Object.assign(AbortSignal.any(sources), { sources }) : (one ?? other ?? undefined);
}
