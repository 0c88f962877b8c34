import type { RouterContext } from "@koa/router";
import { type WebSocket, WebSocketServer } from "ws";
import { END_OF_ITEMS, MESSAGES_AHEAD, NORMAL_CLOSURE, readMessage } from "../../core/bodies/messages.js";
import { HttpError, invalidBody } from "../../core/http-error.js";
import { Channel } from "../../core/streams/channel.js";
import { isIterable } from "../../core/streams/sources.js";
import { maxPayload, sendItems } from "../../node/socket.js";
import type { Conversation } from "../codecs.js";
import { cut, http2Stream } from "../connection.js";
import { admitsOrigin } from "../cors.js";
import { reportLate, toPublicError } from "../errors.js";
import { endOnShutdown } from "../open-streams.js";
import { heartbeatOf } from "../options.js";

const CLOSE_CODES: Record<number, number> = { 413: 1009, 503: 1001 };

/** A browser sends cookies with a WebSocket from any page, and no preflight guards it. */
function checkHandshake(koa: RouterContext, { operation, settings }: Conversation): void {
  if (http2Stream(koa)) throw new HttpError(426, "this operation is a WebSocket, which needs HTTP/1.1");
  if (koa.get("Upgrade").toLowerCase() !== "websocket") {
    koa.set("Upgrade", "websocket");
    throw new HttpError(426, "this operation is a WebSocket");
  }
  const origin = koa.get("Origin");
  const listed = settings.websocketOrigins?.some((allowed) => allowed === "*" || allowed === origin);
  const page = URL.canParse(origin) ? new URL(origin) : undefined;
  // Behind a proxy a secure page reaches a plain server, but a plain page is never a secure server's own.
  const isOwn = page?.host === koa.host.toLowerCase() && (page.protocol === "https:" || !koa.secure);
  if (origin && !isOwn && !listed && !admitsOrigin(operation, origin))
    throw new HttpError(403, "a page of this origin may not connect");
}

/** With no `upgrade` listener on the server, Node hands the handshake to Koa like any request; the socket is taken from there. */
function upgrade(koa: RouterContext, { settings }: Conversation): Promise<WebSocket | undefined> {
  const { req, res } = koa;
  const { socket } = req;
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: maxPayload(settings.limits),
  });
  return new Promise((resolve, reject) => {
    if (!socket.readable || !socket.writable) return resolve(undefined);
    server.on("wsClientError", ({ message }) => reject(new HttpError(400, message)));
    server.on("headers", (lines) => {
      for (const [name, value = []] of Object.entries(res.getHeaders()))
        lines.push(...[value].flat().map((text) => `${name}: ${text}`));
      // The HTTP parser must see none of the frames, and its end of the socket is not the WebSocket's.
      socket.removeAllListeners("data").removeAllListeners("end");
      koa.respond = false;
      koa.status = 101;
    });
    server.handleUpgrade(req, socket, Buffer.alloc(0), resolve);
  });
}

/** Runs a bidirectional operation. It returns when the socket is open; the conversation goes on by itself. */
export async function converse(conversation: Conversation): Promise<void> {
  const { incoming, frame, settings, lifetime } = conversation;
  const { koa } = lifetime;
  checkHandshake(koa, conversation);
  const socket = await upgrade(koa, conversation);
  if (!socket) return;
  // A reset connection is the caller leaving.
  koa.onerror = () => {};
  const items = new Channel<unknown>(socket, MESSAGES_AHEAD);
  const fail = (thrown: unknown): void => {
    if (socket.readyState !== socket.OPEN) return reportLate(thrown, koa);
    const { error, status, json } = toPublicError(thrown, koa);
    items.fail(error);
    lifetime.abort();
    socket.send(json);
    socket.close(CLOSE_CODES[status] ?? (status < 500 ? 1008 : 1011));
  };
  let count = 0;
  let refused = false;
  socket.on("message", (data, isBinary) => {
    if (refused) return;
    const text = isBinary ? undefined : String(data);
    if (text === END_OF_ITEMS) return items.end();
    try {
      if (!incoming) throw invalidBody("is not expected");
      items.push(readMessage(text, count++, incoming));
    } catch (error) {
      // The handler first gets the items before the bad one, and then the error.
      refused = true;
      items.fail(error);
      setTimeout(fail, 100, error).unref();
    }
  });
  let isAnswering = false;
  socket.on("ping", (data) => {
    if (String(data) === END_OF_ITEMS) items.end();
    // Pongs would pile up for a peer that pings and never reads.
    if (isAnswering && socket.bufferedAmount > 0) return;
    isAnswering = true;
    socket.pong(data, false, () => {
      isAnswering = false;
    });
  });
  socket.on("error", ({ message }) => items.fail(invalidBody(`is not a valid WebSocket message: ${message}`)));
  const milliseconds = heartbeatOf(settings);
  const heartbeat = milliseconds > 0 ? setInterval(() => socket.ping(), milliseconds) : undefined;
  socket.on("close", (code) => {
    clearInterval(heartbeat);
    if (code === NORMAL_CLOSURE || code === 1005) items.end();
    else items.fail(cut());
    lifetime.abort();
  });
  endOnShutdown(koa, fail);

  const run = async (): Promise<void> => {
    const source = await conversation.call(items);
    if (!isIterable(source)) throw new TypeError("a bidirectional method must return an async iterable");
    if (!(await sendItems(socket, source, { frame, late: (error) => reportLate(error, koa) })) || refused) return;
    items.end();
    socket.close(NORMAL_CLOSURE);
  };
  run().catch(fail);
}
