import type { Contract } from "../descriptors.js";
import type { Engine, Validator } from "../fields/engine.js";
import { matching } from "../values/matcher.js";
import { SchemaSet, schemaSets } from "../values/schema-set.js";
import { fullEngine } from "./full.js";

const UNCHECKED = { has: () => false, isBuiltIn: () => true, admits: () => true };

const typedSet = schemaSets((set) => matching(set, UNCHECKED));

/** The full engine for a page. Without a validator it checks what the generated types say. */
export function typedEngine(contract: Contract, validator?: Validator): Engine {
  return fullEngine(
    validator ? new SchemaSet(contract, validator.lenient, () => validator.checker) : typedSet(contract),
  );
}
