import { constraints } from "./constraints.js";
import { describeFault } from "./faults.js";
import { Formats } from "./formats.js";
import { schemaSets } from "./schema-set.js";
import { Validators } from "./validators.js";

const MOST_FAULTS = 20;
/** Values up to this many parts get all their faults listed; larger ones get the first, which keeps the cost linear. */
const EXPLAINED_SIZE = 500;

/** A contract's schemas, validated by ajv. */
export const compiledSet = schemaSets(({ schemas, bigint, memo }, options) => {
  const formats = new Formats(options, options.validateFormats !== false);
  const validators = new Validators({ schemas, bigint, formats }, memo, false);
  const explainers = new Validators({ schemas, bigint, formats }, memo, true);
  return {
    formats,
    constraints,
    validator: (schema) => validators.for(schema),
    explain(schema, value) {
      const validate = (sizeLeft(value, EXPLAINED_SIZE) >= 0 ? explainers : validators).for(schema);
      validate(value);
      const faults = (validate.errors ?? [])
        .filter(({ keyword }) => keyword !== "if")
        .map((error) => describeFault(error, value, formats));
      const distinct = new Map(faults.map((fault) => [`${fault.pointer} ${fault.message}`, fault]));
      return [...distinct.values()].slice(0, MOST_FAULTS);
    },
  };
});

function sizeLeft(value: unknown, budget: number): number {
  let left = budget - 1;
  if (typeof value !== "object" || value === null) return left;
  // Each fault below a key repeats it.
  for (const [key, child] of Object.entries(value)) if (left >= 0) left = sizeLeft(child, left - (key.length >> 6));
  return left;
}
