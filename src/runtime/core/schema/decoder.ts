import { INEXACT } from "../encoding/numerals.js";
import { need } from "../records.js";
import { InvalidValue } from "./errors.js";
import { kindsOf } from "./kinds.js";
import type { SchemaNode } from "./node.js";
import { hidesValue, isWide, type SchemaObject } from "./schema-object.js";
import { KEEP, LEFT_OUT, type Step } from "./step.js";
import { Transformer, transformerFor, type ValueHandler } from "./transformer.js";
import type { View } from "./view.js";

/**
 * Returns the function that gives a received value its generated type, and leaves out what must not have been sent. That
 * function does not change its argument. `mayBeInexact` says that the value may have integers that have lost digits.
 */
export function decoderOf(node: SchemaNode, drops = false, mayBeInexact = false): (value: unknown) => unknown {
  const { engine } = node;
  const decoder = transformerFor(
    engine,
    { encodes: false, drops, convertsNumbers: engine.bigint || mayBeInexact },
    Decoder,
  );
  const step = decoder.stepOf({ node });
  return (value) => {
    const result = step === KEEP ? value : decoder.convert(step, value);
    return result === LEFT_OUT ? value : result;
  };
}

class Decoder extends Transformer {
  protected readonly read = undefined;

  protected matters(part: SchemaObject): unknown {
    return this.mode.convertsNumbers || part.date || (this.mode.drops ? this.filters(part) : hidesValue(part));
  }

  protected freeFormStep(): Step {
    return KEEP;
  }

  protected handlerOf({ node }: View): ValueHandler {
    const { bigint, lenientDates, modules } = this.engine;
    const { convertsNumbers } = this.mode;
    const dates = node.parts.some((part) => part.date) ? need(modules, "dates") : undefined;
    const isBigint = bigint && node.parts.some(isWide);
    const kinds = kindsOf(node) ?? [];
    const isInteger = isBigint || (kinds.includes("integer") && !kinds.includes("number"));
    return {
      keepsScalars: !dates && !convertsNumbers,
      scalar(value) {
        if (typeof value === "string") return dates ? dates.parse(value, lenientDates) : value;
        if (!convertsNumbers || (typeof value !== "number" && typeof value !== "bigint")) return value;
        if (isBigint && (typeof value === "bigint" || Number.isSafeInteger(value))) return BigInt(value);
        if (isInteger && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) throw new InvalidValue(INEXACT);
        return Number(value);
      },
    };
  }
}
