import type { WebSocket } from "ws";
import { parseJson } from "../bodies/json.js";
import { invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import type { Shape } from "../schema/shape.js";
import { accept, atItem } from "./items.js";
import { abandon, ITEMS_PER_TURN, iterate, type Source } from "./pump.js";

/**
 * A WebSocket cannot be closed in one direction, so the client says "no more items" with a ping that has this payload.
 * A peer that does not know it answers with a pong, and goes on.
 */
export const END_OF_ITEMS = "xidl:end";

export const NORMAL_CLOSURE = 1000;
export const MESSAGES_AHEAD = 16;
const BYTES_AHEAD = 64 * 1024;

/** A message somewhat over the limit gets an error that names it; past this size it is not even read. */
export function maxPayload({ itemBytes }: Limits): number {
  return Math.min(4 * itemBytes + 65_536, 2 ** 31 - 1);
}

export function readMessage(data: Buffer, isBinary: boolean, index: number, shape: Shape, limits: Limits): unknown {
  try {
    if (data.length > limits.itemBytes) throw exceeded("itemBytes", limits);
    if (isBinary) throw invalidBody("must be a text message");
    return accept(parseJson(data.toString(), shape.set.bigint, limits), shape);
  } catch (error) {
    throw atItem(error, index);
  }
}

/** Sends a source's items while the socket is open, waiting whenever the peer lags. Says whether all were sent. */
export async function sendItems(socket: WebSocket, source: Source, frame: (item: unknown) => string): Promise<boolean> {
  const iterator = iterate(source);
  let finished = false;
  let wake = (): void => {};
  const leave = (): void => {
    if (!finished) abandon(source, iterator);
    finished = true;
    wake();
  };
  socket.once("close", leave);
  try {
    for (let count = 1; socket.readyState === socket.OPEN; count++) {
      const next = await iterator.next();
      if (finished || socket.readyState !== socket.OPEN) break;
      if (next.done) {
        finished = true;
        return true;
      }
      const text = frame(next.value);
      if (socket.bufferedAmount + text.length < BYTES_AHEAD) socket.send(text);
      else {
        await new Promise<void>((sent) => {
          wake = sent;
          socket.send(text, () => sent());
        });
      }
      if (count % ITEMS_PER_TURN === 0) await new Promise(setImmediate);
    }
    return false;
  } finally {
    socket.off("close", leave);
    leave();
  }
}
