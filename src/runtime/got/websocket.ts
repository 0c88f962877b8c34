import { WebSocket } from "ws";
import { undeclared } from "../core/call/remote-errors.js";
import type { Handshake, Head, Socket } from "../core/call/transport.js";
import { collect } from "../core/encoding/bytes.js";
import { remoteError } from "../core/http-error.js";
import { Channel } from "../core/streams/channel.js";
import { streamedError } from "../core/streams/item-errors.js";
import { END_OF_ITEMS, MESSAGES_AHEAD, maxPayload, NORMAL_CLOSURE, readMessage, sendItems } from "../node/socket.js";
import type { Instance } from "./instance.js";
import type { GotOptions } from "./options.js";

/** How long a message that may be the final error waits for the close that would prove it one. */
const ERROR_GRACE_MILLISECONDS = 200;
/** How long the server has to answer a close. */
const CLOSE_MILLISECONDS = 1000;

function looksLikeError(data: Buffer): boolean {
  return (
    /^\s*\{\s*"(code|msg)"\s*:/.test(data.toString("latin1", 0, 32)) &&
    data.includes('"msg"') &&
    data.includes('"code"')
  );
}

/** The codec. A connector may have to load first, and this one is ready. */
export async function websocket(instance: Instance, handshake: Handshake<GotOptions>): Promise<() => Socket> {
  return () => open(instance, handshake);
}

/** Opens a WebSocket, sends the source's items, and gives the server's. */
function open({ got, query }: Instance, handshake: Handshake<GotOptions>): Socket {
  const { source, outgoing, incoming, limits, signal } = handshake;
  const { headers, https } = got.defaults.options;
  const { certificateAuthority: ca, certificate: cert, key, rejectUnauthorized = true } = https;
  signal?.throwIfAborted();
  const socket = new WebSocket(handshake.url(query).replace(/^http/, "ws"), {
    headers: { ...headers, ...handshake.headers } as Record<string, string>,
    ...({ ca, cert, key, rejectUnauthorized } as object),
    perMessageDeflate: false,
    maxPayload: maxPayload(limits),
  });
  const items = new Channel<unknown>(socket, MESSAGES_AHEAD);
  const fail = (error: unknown): void => {
    items.fail(error);
    socket.terminate();
  };
  let count = 0;
  let held: { data: Buffer; timer: NodeJS.Timeout } | undefined;
  const deliver = (data: Buffer, isBinary = false): void => {
    try {
      items.push(readMessage(data, isBinary, count++, incoming));
    } catch (error) {
      fail(looksLikeError(data) ? streamedError(String(data)) : error);
    }
  };
  const release = (): Buffer | undefined => {
    const data = held?.data;
    clearTimeout(held?.timer);
    held = undefined;
    return data;
  };
  const flush = (): void => {
    const data = release();
    if (data) deliver(data);
  };
  const abort = (): void => fail(signal?.reason);
  signal?.addEventListener("abort", abort);

  socket.on("message", (data: Buffer, isBinary) => {
    flush();
    if (isBinary || !looksLikeError(data)) deliver(data, isBinary);
    else
      held = {
        data,
        timer: setTimeout(
          () => (socket.isPaused || socket.readyState !== socket.OPEN ? held?.timer.refresh() : flush()),
          ERROR_GRACE_MILLISECONDS,
        ),
      };
  });
  socket.on("close", (code) => {
    signal?.removeEventListener("abort", abort);
    if (code === NORMAL_CLOSURE) {
      flush();
      items.end();
    }
    const last = release();
    items.fail(
      last
        ? streamedError(String(last))
        : remoteError(code === 1009 ? 413 : 502, { msg: `the WebSocket closed with code ${code}` }),
    );
  });
  const head: Head = { status: 101, headers: {} };
  socket.on("upgrade", ({ headers }) => Object.assign(head, { headers }));
  socket.on("error", (error) => items.fail(error));
  socket.on("unexpected-response", (_, response) => {
    const refusal = { status: response.statusCode ?? 0, headers: response.headers };
    collect(response, limits.itemBytes, () => undeclared(refusal)).then(
      (bytes) => fail(undeclared(refusal, bytes)),
      fail,
    );
  });
  socket.on("open", () => {
    if (!source || !outgoing) return;
    const frame = (item: unknown): string => outgoing.message(item);
    sendItems(socket, source, { frame }).then((whole) => whole && socket.ping(END_OF_ITEMS), fail);
  });
  return {
    items,
    head,
    close() {
      items.end();
      // A server that lags would see the close only after all that is queued before it.
      if (socket.bufferedAmount > 0) return socket.terminate();
      socket.close(NORMAL_CLOSURE);
      setTimeout(() => socket.terminate(), CLOSE_MILLISECONDS).unref();
    },
  };
}
