import type { Contract } from "../descriptors.js";
import type { Engine } from "../fields/engine.js";
import { matching } from "../values/matcher.js";
import { schemaSets } from "../values/schema-set.js";
import { fullEngine } from "./full.js";

const UNCHECKED = { has: () => false, isBuiltIn: () => true, admits: () => true };

const typedSet = schemaSets((set) => matching(set, UNCHECKED));

/** The full engine with no validator: it checks what the generated types say. */
export function typedEngine(contract: Contract): Engine {
  return fullEngine(typedSet(contract));
}
