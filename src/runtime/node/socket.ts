import type { WebSocket } from "ws";
import type { Limits } from "../core/limits.js";
import type { Source } from "../core/streams/sources.js";
import { Pump, type PumpOptions, SourceError } from "./pump.js";

/** A message somewhat over the limit gets an error that names it; past this size it is not even read. */
export function maxPayload({ itemBytes }: Limits): number {
  return Math.min(4 * itemBytes + 65_536, 2 ** 31 - 1);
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
