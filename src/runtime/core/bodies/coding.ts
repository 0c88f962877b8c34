import type { FieldCoding } from "../fields/coding.js";
import type { Limits } from "../limits.js";
import type { SchemaEngine } from "../schema/engine.js";
import { dropsIn, type Projecting } from "../schema/options.js";
import type { Codecs } from "./codecs.js";

/** What the parameters and bodies of an operation's request, or of its response, have in common. */
export interface Coding extends FieldCoding {
  codecs: Codecs;
}

export function codingOf(
  message: "request" | "response",
  operation: string,
  shared: { engine: SchemaEngine; limits: Limits; codecs: Codecs },
  options: Projecting,
): Coding {
  return { ...shared, drops: dropsIn(message, options), subject: `the ${message} of ${operation}` };
}
