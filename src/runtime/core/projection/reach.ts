import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import { asObject, childrenOf, type SchemaObject } from "../values/schema-object.js";

/** Gives a test of whether some schemas have a certain kind of schema anywhere in them, or in what they refer to. */
export function reach(
  schemas: Readonly<Record<string, Schema>>,
  isSought: (schema: SchemaObject) => unknown,
): (...roots: Schema[]) => boolean {
  const without = new Set<Schema>();
  return (...roots) => {
    const seen = new Set(roots);
    for (const schema of seen) {
      if (without.has(schema)) continue;
      const object = asObject(schema);
      if (isSought(object)) return true;
      if (object.$ref !== undefined) seen.add(own(schemas, object.$ref) ?? true);
      for (const child of childrenOf(schema)) seen.add(child);
    }
    for (const schema of seen) without.add(schema);
    return false;
  };
}
