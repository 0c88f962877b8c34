import { engineFor, type SchemaContract, type SchemaEngine } from "../engine.js";
import type { EngineOptions } from "../options.js";
import { TYPE_MODULES } from "./type-modules.js";
import { constraints, formats } from "./validation.js";

/** Returns a contract's engine with every module. This is for Node, where the size of the code does not matter. */
export function fullEngine(contract: SchemaContract, options?: EngineOptions): SchemaEngine {
  return engineFor(contract, { ...TYPE_MODULES, constraints, formats }, options);
}
