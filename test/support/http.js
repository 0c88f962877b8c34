import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";

/** How to talk to a URL: `session()` gives one of HTTP/2, and `prefix` and `headers` go with each request. */
export const peers = new Map();

/**
 * Starts `GET /path?as=typed`, with nothing encoded on the way. Write its body to `sent`, or `abort()` it. `response`
 * gives the status, the headers and the unread `body`.
 */
export function open(url, line, given = {}) {
  const [, method, target] = /^(\S+) (.*)$/s.exec(line);
  const { hostname, port } = new URL(url);
  const peer = peers.get(url);
  const path = (peer?.prefix ?? "") + target;
  const headers = Object.fromEntries(
    Object.entries({ ...peer?.headers, ...given }).filter(([, it]) => it !== undefined),
  );
  const exchange = peer?.session
    ? openHttp2(peer.session(), method, path, headers)
    : openHttp1({ hostname, port, method, path, headers, agent: false });
  exchange.response.catch(() => {});
  return exchange;
}

function openHttp1(options) {
  const sent = request(options);
  const response = new Promise((resolve, reject) => {
    sent.on("error", reject).on("response", (body) => {
      resolve({ status: body.statusCode, headers: body.headers, body: body.on("error", () => {}) });
    });
  });
  return { sent, response, abort: () => sent.destroy() };
}

function openHttp2(session, method, path, { "transfer-encoding": chunked, connection: _, ...headers }) {
  const controller = new AbortController();
  const hasBody =
    chunked !== undefined || headers["content-length"] !== undefined || headers["content-type"] !== undefined;
  const sent = session.request(
    { ":method": method, ":path": path, ...headers },
    { signal: controller.signal, endStream: !hasBody },
  );
  const response = new Promise((resolve, reject) => {
    sent.on("response", (head) => resolve({ status: head[":status"], headers: head, body: sent }));
    sent.on("error", reject).on("close", () => reject(new Error("the stream closed without a response")));
  });
  return { sent, response, abort: () => controller.abort() };
}

/** Sends a whole request, and reads the whole response. `json` is sent as a JSON body. */
export async function send(url, line, { headers: given, body, json } = {}) {
  const payload = json === undefined ? body : JSON.stringify(json);
  const { sent, response } = open(url, line, {
    ...(json !== undefined && { "content-type": "application/json" }),
    ...(payload !== undefined && { "content-length": Buffer.byteLength(payload) }),
    ...given,
  });
  if (!sent.writableEnded) sent.end(payload);
  return readResponse(response);
}

export async function readResponse(response) {
  const { status, headers, body } = await response;
  const packed = await buffer(body.iterator({ destroyOnReturn: false }));
  const bytes = headers["content-encoding"] === "gzip" && packed.length > 0 ? gunzipSync(packed) : packed;
  const text = bytes.toString();
  const isJson = text !== "" && /[/+]json(;|$)/.test(headers["content-type"] ?? "");
  return { status, headers, bytes, text, body: isJson ? JSON.parse(text) : text };
}
