import type { Engine } from "../../core/fields/engine.js";
import { isObject, isRecord, need, put } from "../../core/records.js";
import type { Shape } from "../../core/values/shape.js";

/** An engine that fills in the defaults of properties: after validation, and before conversion to `Date` or `bigint`. */
export function withDefaults(engine: Engine): Engine {
  return {
    ...engine,
    filter(schema, rules) {
      const filter = engine.filter(schema, rules);
      const shape = need(engine, "layouts").shape(schema);
      return {
        send: (value) => filter.send(value),
        toJson: (value) => filter.toJson(value),
        faults: (value) => filter.faults(value),
        receive(value, suspect) {
          shape.set.memo.during(() => fill(value, shape, []));
          return filter.receive(value, suspect);
        },
      };
    },
  };
}

/** `open` has the properties whose defaults are being filled in, which keeps a recursive default finite. */
function fill(value: unknown, shape: Shape, open: readonly Shape[]): void {
  if (!isObject(value) || value instanceof Blob || shape.sources.every((source) => source === true)) return;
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
      if (Object.hasOwn(value, name) || open.includes(property) || !property.accepts(fallback)) continue;
      const copy = isObject(fallback) ? structuredClone(fallback) : fallback;
      fill(copy, property, [...open, property]);
      put(value, name, copy);
    }
  }
}
