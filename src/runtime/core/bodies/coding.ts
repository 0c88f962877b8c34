import type { Engine, Setting } from "../fields/engine.js";
import type { Limits } from "../limits.js";
import { dropsIn, type Projecting } from "../projection/undeclared.js";
import type { Codecs } from "./codecs.js";

/** What the parameters and bodies of an operation's request, or of its response, have in common. */
export interface Coding extends Setting {
  codecs: Codecs;
}

export function codingOf(
  message: "request" | "response",
  operation: string,
  shared: { engine: Engine; limits: Limits; codecs: Codecs },
  options: Projecting,
): Coding {
  return { ...shared, drops: dropsIn(message, options), subject: `the ${message} of ${operation}` };
}
