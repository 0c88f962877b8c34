import { isDeepStrictEqual } from "node:util";
import type { BeforeRedirectHook, ExtendOptions, Got, PromiseCookieJar } from "got";
import { isSafeElsewhere } from "../core/call/redirects.js";
import { withoutNames } from "../core/fields/names.js";
import type { GotOptions } from "./options.js";

/** A got instance, and those of its options that would replace a part of each call instead of adding to it. */
export interface Instance {
  got: Got;
  query: readonly string[];
  cookieJar: PromiseCookieJar | undefined;
}

/** got itself drops only Authorization and Cookie. */
const dropCredentials: BeforeRedirectHook = (options, response) => {
  if (new URL(String(options.url)).origin === new URL(response.url).origin) return;
  for (const name of Object.keys(options.headers)) if (!isSafeElsewhere(name)) delete options.headers[name];
};

/** Gives a call its instance: the client's, unless the call has options for got of its own. */
export function instancesOver(settings: GotOptions): (call: GotOptions) => Promise<Instance> {
  let shared: Promise<Instance> | undefined;
  return ({ got }) => {
    if (got) return createInstance([settings.got, got]);
    shared ??= createInstance([settings.got]);
    return shared;
  };
}

/** got is loaded with the first request, so that a server which imports a module's index never loads it. */
async function createInstance(layers: readonly (Got | ExtendOptions | undefined)[]): Promise<Instance> {
  const { default: stock } = await import("got");
  let base = stock;
  let asksForRetries = false;
  for (const layer of layers) {
    if (typeof layer === "function") {
      base = layer;
      asksForRetries = !isDeepStrictEqual(
        { ...layer.defaults.options.retry, calculateDelay: 0 },
        { ...stock.defaults.options.retry, calculateDelay: 0 },
      );
    } else if (layer) {
      base = base.extend(layer);
      asksForRetries ||= layer.retry !== undefined;
    }
  }
  const got = base.extend({
    prefixUrl: "",
    throwHttpErrors: false,
    responseType: "buffer",
    resolveBodyOnly: false,
    // Merging cannot take an option away.
    mutableDefaults: true,
    hooks: { beforeRedirect: [dropCredentials] },
    ...(!asksForRetries && { retry: { limit: 0 } }),
  }) as Got;
  const { options } = got.defaults;
  const query = String(options.searchParams).split("&").filter(Boolean);
  options.searchParams = undefined;
  return { got, query, cookieJar: options.cookieJar as PromiseCookieJar | undefined };
}

/** A jar that also has a call's own cookies, for the origin that they were meant for. */
export function withCookies(jar: PromiseCookieJar, own: string, url: string): PromiseCookieJar {
  return {
    setCookie: (cookie, from) => jar.setCookie(cookie, from),
    async getCookieString(to) {
      const stored = await jar.getCookieString(to);
      if (new URL(to).origin !== new URL(url).origin) return stored;
      const cookies = own.split("; ");
      return [...cookies, ...withoutNames(stored ? stored.split("; ") : [], cookies)].join("; ");
    },
  };
}
