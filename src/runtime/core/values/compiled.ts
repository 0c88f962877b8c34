import { type Fields, isObject } from "../records.js";
import { constraints } from "./constraints.js";
import { describeFault, type Fault } from "./faults.js";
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
      const faults: Fault[] = [];
      for (const error of validate.errors ?? []) {
        if (error.keyword === "if") continue;
        const fault = describeFault(error, value, formats);
        if (faults.some(({ pointer, message }) => pointer === fault.pointer && message === fault.message)) continue;
        if (faults.push(fault) === MOST_FAULTS) break;
      }
      return faults;
    },
  };
});

function sizeLeft(value: unknown, budget: number): number {
  let left = budget - 1;
  if (!isObject(value)) return left;
  // A key counts by its length, as each fault below it repeats it.
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && left >= 0; index++) left = sizeLeft(value[index], left);
  } else for (const key in value) if (left >= 0) left = sizeLeft((value as Fields)[key], left - (key.length >> 6));
  return left;
}
