import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import { asObject, childrenOf, type NamedSchemas, type SchemaObject } from "./schema-object.js";

/** Whether any of these schemas contains a certain kind of schema, at any depth and through references. */
export type Reaches = (...roots: Schema[]) => boolean;

/** Returns the test for the schemas that `isSought` accepts. It remembers the schemas that contain none. */
export function reach(schemas: NamedSchemas, isSought: (schema: SchemaObject) => unknown): Reaches {
  const without = new Set<Schema>();
  return (...roots) => {
    const seen = new Set(roots);
    for (const schema of seen) {
      if (without.has(schema)) continue;
      const object = asObject(schema);
      if (isSought(object)) return true;
      if (object.$ref !== undefined) seen.add(own(schemas, object.$ref) ?? true);
      for (const child of childrenOf(object)) seen.add(child);
    }
    for (const schema of seen) without.add(schema);
    return false;
  };
}
