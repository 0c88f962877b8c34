import { type Shape, shapeOf } from "../../core/fields/shape.js";
import { isObject, isRecord, put } from "../../core/records.js";
import type { SchemaNode } from "../../core/schema/node.js";

/** Fills in the defaults of a body's properties. It runs after validation, and before conversion to `Date` or `bigint`. */
export function fillDefaults(body: unknown, node: SchemaNode): void {
  node.engine.memo.during((value) => fill(value, shapeOf(node), []), body);
}

/** `open` has the properties whose defaults are being filled in, which keeps a recursive default finite. */
function fill(value: unknown, shape: Shape, open: readonly Shape[]): void {
  if (!isObject(value) || value instanceof Blob || shape.node.sources.every((source) => source === true)) return;
  // A union gives the defaults of the first branch that the value matches.
  if (shape.branches.length > 0) {
    const branch = shape.branches.find(({ selects }) => selects(value));
    return branch && fill(value, branch.shape, open);
  }
  if (!isRecord(value)) {
    for (const [index, item] of (value as unknown[]).entries()) fill(item, shape.item(index), open);
    return;
  }
  for (const [name, field] of Object.entries(value)) if (isObject(field)) fill(field, shape.property(name), open);
  for (const { defaults } of shape.parts) {
    for (const [name, fallback] of defaults ? Object.entries(defaults) : []) {
      const property = shape.property(name);
      if (Object.hasOwn(value, name) || open.includes(property) || !property.node.check(fallback)) continue;
      const copy = isObject(fallback) ? structuredClone(fallback) : fallback;
      fill(copy, property, [...open, property]);
      put(value, name, copy);
    }
  }
}
