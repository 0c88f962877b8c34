import type { Contract } from "../descriptors.js";
import { parseJson } from "../encoding/json.js";
import type { Engine, Validator } from "../fields/engine.js";
import { toTyped } from "../projection/scalars.js";
import { isWide } from "../values/schema-object.js";
import { smallEngine } from "./small.js";

/** The small engine, for a contract that has Dates or bigints. */
export function convertingEngine(contract: Contract, validator?: Validator): Engine {
  const bigint = contract.int64 === "bigint";
  const dates = validator?.lenientDates ? "lenient" : "strict";
  const engine = smallEngine(contract, validator, (value, parts, isInteger) =>
    toTyped(value, {
      numbers: bigint && parts.some(isWide) ? "bigint" : isInteger ? "integer" : "number",
      dates: parts.some((part) => part.date) ? dates : undefined,
    }),
  );
  return { ...engine, parseJson: (text, limits) => parseJson(text, bigint, limits) };
}
