import type { Contract } from "../descriptors.js";
import type { Limits } from "../limits.js";
import type { Rules } from "../projection/passage.js";
import { dropsIn, type Projecting } from "../projection/undeclared.js";
import type { Strictness } from "../values/formats.js";
import { SchemaSet } from "../values/schema-set.js";
import type { Codecs } from "./codecs.js";

/** What the parameters and bodies of an operation's request, or of its response, have in common. */
export interface Coding extends Rules {
  set: SchemaSet;
  limits: Limits;
  codecs: Codecs;
}

export function codingsOf(
  name: string,
  contract: Contract,
  codecs: Codecs,
  settings: Strictness & Projecting,
  limits: Limits,
): Record<"request" | "response", Coding> {
  const set = SchemaSet.of(contract, settings);
  const of = (message: "request" | "response"): Coding => ({
    set,
    limits,
    codecs,
    drops: dropsIn(message, settings),
    subject: `the ${message} of ${name}`,
  });
  return { request: of("request"), response: of("response") };
}
