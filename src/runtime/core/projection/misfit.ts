import { pointerTo } from "../records.js";

/** A part of a value that cannot cross the wire. Whoever asked for the whole knows what to call it. */
export class Misfit extends Error {
  pointer = "";
}

/** An error from below `key`, on its way up. */
export function under(key: string | number, error: unknown): unknown {
  if (error instanceof Misfit) error.pointer = pointerTo(key) + error.pointer;
  return error;
}
