import type { Contract } from "../descriptors.js";
import type { Engine } from "../fields/engine.js";
import { compiledSet } from "../values/compiled.js";
import type { SetOptions } from "../values/schema-set.js";
import { fullEngine } from "./full.js";

/** The full engine with ajv, for Node. */
export function compiledEngine(contract: Contract, options?: SetOptions): Engine {
  return fullEngine(compiledSet(contract, options));
}
