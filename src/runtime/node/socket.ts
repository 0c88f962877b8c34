import type { WebSocket } from "ws";
import type { Subject } from "../core/bodies/codecs.js";
import { parseJson } from "../core/encoding/json.js";
import { invalidBody } from "../core/http-error.js";
import { exceeded, type Limits } from "../core/limits.js";
import { atItem } from "../core/streams/item-errors.js";
import type { Source } from "../core/streams/sources.js";
import { Pump, type PumpOptions, SourceError } from "./pump.js";

/**
 * A WebSocket cannot be closed in one direction, so the client says "no more items" with a ping that has this payload.
 * A peer that does not know it answers with a pong, and goes on.
 */
export const END_OF_ITEMS = "xidl:end";

export const NORMAL_CLOSURE = 1000;
export const MESSAGES_AHEAD = 16;

/** A message somewhat over the limit gets an error that names it; past this size it is not even read. */
export function maxPayload({ itemBytes }: Limits): number {
  return Math.min(4 * itemBytes + 65_536, 2 ** 31 - 1);
}

export function readMessage(
  data: Buffer,
  isBinary: boolean,
  index: number,
  { shape, passage, limits }: Subject,
): unknown {
  try {
    if (data.length > limits.itemBytes) throw exceeded("itemBytes", limits);
    if (isBinary) throw invalidBody("must be a text message");
    return passage.accept(parseJson(data.toString(), shape.set.bigint, limits));
  } catch (error) {
    throw atItem(error, index);
  }
}

/** Sends a source's items while the socket is open, each when the last has left. Says whether all were sent. */
export async function sendItems(
  socket: WebSocket,
  source: Source,
  options: Pick<PumpOptions, "frame" | "late">,
): Promise<boolean> {
  const pump = new Pump(source, { ...options, messages: true });
  const leave = (): void => void pump.destroy();
  if (socket.readyState === socket.OPEN) socket.once("close", leave);
  else leave();
  try {
    for await (const text of pump) {
      if (socket.readyState !== socket.OPEN) break;
      await new Promise((sent) => socket.send(text, sent));
    }
  } catch (error) {
    if (error instanceof SourceError) throw error.cause;
  }
  return socket.readyState === socket.OPEN;
}
