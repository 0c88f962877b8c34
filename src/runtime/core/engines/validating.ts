import type { Contract } from "../descriptors.js";
import type { Engine } from "../fields/engine.js";
import { constraints } from "../values/constraints.js";
import { Formats } from "../values/formats.js";
import { matching } from "../values/matcher.js";
import { schemaSets } from "../values/schema-set.js";
import type { Strictness } from "../values/strictness.js";
import { fullEngine } from "./full.js";

const interpretedSet = schemaSets((set, options) => matching(set, new Formats(options, true), constraints));

/** The full engine with a validator that needs no `eval`. */
export function validatingEngine(contract: Contract, options: Strictness): Engine {
  return fullEngine(interpretedSet(contract, options));
}
