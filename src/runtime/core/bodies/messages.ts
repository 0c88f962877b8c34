import { isLonger } from "../encoding/bytes.js";
import { parseJson } from "../encoding/json.js";
import { invalidBody } from "../http-error.js";
import { itemTooLarge } from "../limits.js";
import { atItem } from "../streams/item-errors.js";
import type { Subject } from "./codecs.js";

/**
 * A WebSocket cannot be closed in one direction, so the client says "no more items" with a ping that has this payload.
 * A peer that does not know it answers with a pong, and goes on. A browser has no pings, and sends it as a message.
 */
export const END_OF_ITEMS = "xidl:end";

export const NORMAL_CLOSURE = 1000;
export const MESSAGES_AHEAD = 16;

/** The item in a WebSocket's message. `text` is absent for a binary one. */
export function readMessage(text: string | undefined, index: number, { engine, values, limits }: Subject): unknown {
  try {
    if (text === undefined) throw invalidBody("must be a text message");
    if (isLonger(text, limits.itemBytes)) throw itemTooLarge(limits);
    return values.accept(parseJson(text, engine.bigint, limits));
  } catch (error) {
    throw atItem(error, index);
  }
}
