import { stringifyJson } from "../encoding/json.js";
import type { Fault } from "../values/faults.js";
import type { Shape } from "../values/shape.js";
import { writeJson } from "./json-writer.js";
import { toPlain } from "./leaves.js";
import { Misfit } from "./misfit.js";
import type { Filter, Rules } from "./passage.js";
import { LEFT_OUT, type Step } from "./plan.js";
import { Projector } from "./projector.js";
import { viewOf } from "./view.js";

/** Runs the functions that the projector makes of one shape. */
export class ShapeFilter implements Filter {
  readonly #shape: Shape;
  readonly #rules: Rules;
  /** `changes` says whether `JSON.stringify` alone would give anything else. */
  #out: { step: Step; changes: boolean } | undefined;
  readonly #in: (Step | undefined)[] = [];

  constructor(shape: Shape, rules: Rules) {
    this.#shape = shape;
    this.#rules = rules;
  }

  send(value: unknown): unknown {
    const shape = this.#shape;
    const { checks = false, isForJson } = this.#rules;
    const { step, changes } = this.#wayOut();
    if (isForJson && !checks && !changes) return value;
    const result = travelling(step(toPlain(value, "", shape.set.memo)));
    const fault = checks && shape.faults(result) && shape.faults(shape.set.bigint ? result : asNumbers(result))?.[0];
    if (fault) throw Object.assign(new Misfit(), fault);
    return result;
  }

  toJson(value: unknown): string {
    const { bigint } = this.#shape.set;
    if (this.#rules.checks) return stringifyJson(this.send(value), bigint);
    const { step, changes } = this.#wayOut();
    return changes ? (travelling(writeJson(step, toPlain(value, ""), bigint)) ?? "null") : stringifyJson(value, bigint);
  }

  receive(value: unknown, suspect: boolean): unknown {
    const numbers = this.#shape.set.bigint || suspect;
    const step = this.#in[Number(numbers)] ?? this.#projector(false, numbers).stepOf(viewOf(this.#shape));
    this.#in[Number(numbers)] = step;
    const result = step(value);
    return result === LEFT_OUT ? value : result;
  }

  faults(value: unknown): Fault[] | undefined {
    return this.#shape.faults(value);
  }

  #wayOut(): { step: Step; changes: boolean } {
    if (this.#out) return this.#out;
    const shape = this.#shape;
    const projector = this.#projector(true, false);
    this.#out = { step: projector.stepOf(viewOf(shape)), changes: shape.set.dates || projector.matters(shape.sources) };
    return this.#out;
  }

  #projector(sends: boolean, numbers: boolean): Projector {
    const { drops = false, checks = false } = this.#rules;
    return Projector.of(this.#shape.set, { sends, drops, checks: sends && checks, numbers });
  }
}

function travelling<Result>(result: Result | typeof LEFT_OUT): Result {
  if (result === LEFT_OUT) throw new Misfit("is writeOnly");
  return result;
}

/** Every encoder writes a bigint's digits, also for a contract that has none of its own. */
function asNumbers(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(asNumbers);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value as object).map(([name, part]) => [name, asNumbers(part)]));
}
