import type { Schema } from "../runtime/core/descriptors.js";
import { reach } from "../runtime/core/schema/reach.js";
import type { NamedSchemas, SchemaObject } from "../runtime/core/schema/schema-object.js";

/** The modules of the schema engine that encoding and decoding need, each with the keywords that call for it. */
const KEYWORDS = {
  unions: ["oneOf", "anyOf"],
  conditionals: ["if", "then", "else", "dependentSchemas"],
  unevaluated: ["unevaluatedProperties", "unevaluatedItems"],
  dates: ["date"],
} satisfies Record<string, (keyof SchemaObject)[]>;

/** Returns a function that names the modules that some schemas need, including those that their references need. */
export function schemaModules(schemas: NamedSchemas): (roots: readonly Schema[]) => string[] {
  const tests = Object.entries(KEYWORDS).map(([name, keywords]) => ({
    name,
    isNeeded: reach(schemas, (part) => keywords.some((keyword) => part[keyword] !== undefined)),
  }));
  return (roots) => tests.filter(({ isNeeded }) => roots.some((root) => isNeeded(root))).map(({ name }) => name);
}
