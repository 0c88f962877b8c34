import type { Fault } from "../values/faults.js";
import type { Shape } from "../values/shape.js";
import { toPlain } from "./leaves.js";
import { Misfit } from "./misfit.js";
import type { Filter, Rules } from "./passage.js";
import { LEFT_OUT, Projector } from "./projector.js";
import { type Step, viewOf } from "./view.js";

/** Runs the functions that the projector makes of one shape. */
export class ShapeFilter implements Filter {
  readonly #shape: Shape;
  readonly #rules: Rules;
  #out: Step | undefined;
  #changesJson: boolean | undefined;
  readonly #in: (Step | undefined)[] = [];

  constructor(shape: Shape, rules: Rules) {
    this.#shape = shape;
    this.#rules = rules;
  }

  send(value: unknown, isForJson: boolean): unknown {
    const shape = this.#shape;
    const { checks = false } = this.#rules;
    if (!this.#out) {
      const projector = this.#projector(true, false);
      this.#changesJson = checks || shape.set.dates || projector.matters(shape.sources);
      this.#out = projector.stepOf(viewOf(shape));
    }
    if (isForJson && !this.#changesJson) return value;
    const result = this.#out(toPlain(value, "", shape.set.memo));
    if (result === LEFT_OUT) throw new Misfit("is writeOnly");
    const fault = checks && shape.faults(result) && shape.faults(shape.set.bigint ? result : asNumbers(result))?.[0];
    if (fault) throw Object.assign(new Misfit(), fault);
    return result;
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

  #projector(sends: boolean, numbers: boolean): Projector {
    const { drops = false, checks = false } = this.#rules;
    return Projector.of(this.#shape.set, { sends, drops, checks: sends && checks, numbers });
  }
}

/** Every encoder writes a bigint's digits, also for a contract that has none of its own. */
function asNumbers(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(asNumbers);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value as object).map(([name, part]) => [name, asNumbers(part)]));
}
