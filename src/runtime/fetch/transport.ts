import { anySignal } from "../core/call/options.js";
import { isSafeElsewhere, mayFollow } from "../core/call/redirects.js";
import type { Incoming, Transfer } from "../core/call/transport.js";
import { percentEncode } from "../core/fields/encode.js";
import { need } from "../core/records.js";
import { chunksOf } from "./chunks.js";
import type { FetchCodecs } from "./codecs.js";
import type { FetchOptions } from "./options.js";

const MOST_REDIRECTS = 10;
/** A browser writes these itself, so one that a contract requires still arrives. */
const BROWSERS_OWN = /^(accept-encoding|connection|host|origin|referer|user-agent)$/;

const settable = new Map<string, boolean>();

/** A browser drops some headers without a word. */
function maySet(name: string): boolean {
  if (!settable.has(name)) settable.set(name, new Request("http://a", { headers: [[name, "a"]] }).headers.has(name));
  return settable.get(name) === true;
}

export async function transfer(
  request: Transfer<FetchOptions>,
  settings: FetchOptions,
  codecs: FetchCodecs,
): Promise<Incoming> {
  const { options, payload } = request;
  const send = options.fetch ?? settings.fetch ?? fetch;
  const init = { ...settings.init, ...options.init };
  const given = [settings.init?.headers, options.init?.headers].flatMap((it) => (it ? [...new Headers(it)] : []));
  const headers: Record<string, string> = Object.fromEntries(given);
  for (const [name, value] of Object.entries(request.headers)) headers[name] = [value].flat().join(", ");
  delete headers["content-length"];
  if (payload) headers["content-type"] = payload.contentType;
  const names = Object.keys(headers);
  const refused = names.find((name) => !maySet(name) && !BROWSERS_OWN.test(name));
  if (refused) throw new TypeError(`a browser cannot set the header ${refused}`);

  const signal = anySignal(request.signal, init.signal);
  const follows = mayFollow(request) && init.redirect !== "manual";
  // `fetch` itself keeps only Authorization from another origin.
  const isSafe = names.every((name) => name === "authorization" || isSafeElsewhere(name));
  let url = request.url([]);
  // The error of `fetch` would have the password in it.
  if (url.includes("@") && new URL(url).password) throw new TypeError("fetch takes no password in a URL");
  let sent = Object.assign(init, {
    redirect: init.redirect ?? (follows && isSafe ? "follow" : "manual"),
    method: request.operation.method,
    headers,
    body: payload?.source ? payload.blob : payload?.whole,
    signal,
  }) as RequestInit;
  for (let count = 0; ; count++) {
    const { response, finish } =
      payload?.source && !payload.blob
        ? await need(codecs, "webStreams").upload(payload, signal, (more) => send(url, { ...sent, ...more }))
        : { response: await send(url, sent), finish: undefined };
    const { status } = response;
    if (response.type === "opaqueredirect")
      throw new TypeError(
        "the response is a redirect, which a browser does not show, and which is not safe to follow unseen",
      );
    const body = chunksOf(response.body, finish);
    const location = follows && /^30[12378]$/.test(`${status}`) && response.headers.get("location");
    // A header is Latin-1, and a URL in it UTF-8.
    const next = location && new URL(location.replace(/[\x80-\xff]/g, percentEncode), url);
    if (!next || !/^https?:/.test(next.href) || count === MOST_REDIRECTS) {
      const received: Record<string, string | string[]> = Object.fromEntries(response.headers);
      if (received["set-cookie"]) received["set-cookie"] = response.headers.getSetCookie();
      return {
        status,
        headers: received,
        body,
        hidesCookies: !maySet("cookie"),
        cancel: body.cancel,
        toStream: (chunks, cancel) => need(codecs, "webStreams").download(chunks, cancel),
      };
    }
    body.cancel();
    const becomesGet = status === 303 ? sent.method !== "HEAD" : status < 303 && sent.method === "POST";
    const isKept = ([name]: [string, string]): boolean =>
      (next.origin === new URL(url).origin || isSafeElsewhere(name)) && !(becomesGet && name.startsWith("content-"));
    const kept = Object.fromEntries(Object.entries(sent.headers as typeof headers).filter(isKept));
    sent = { ...sent, headers: kept, ...(becomesGet && { method: "GET", body: null }) };
    url = next.href;
  }
}
