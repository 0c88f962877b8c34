import { invalid } from "../http-error.js";
import type { Fault } from "../values/faults.js";
import type { Shape } from "../values/shape.js";
import { toPlain } from "./leaves.js";
import { Misfit } from "./misfit.js";
import { LEFT_OUT, Projector } from "./projector.js";
import { type Step, viewOf } from "./view.js";

/** What holds for all values of an operation's request, or of its response. */
export interface Rules {
  /** Undeclared properties are left out. */
  drops?: boolean | undefined;
  /** What is sent is validated. */
  checks?: boolean | undefined;
  /** What a fault on the way out calls the message, as in `the response of getPet`. */
  subject?: string | undefined;
}

/** Throws for the faults of a received value, or gives what stands for the value. */
type Refuse = (faults: readonly Fault[]) => unknown;

const refuseBody: Refuse = (faults) => {
  throw invalid(faults.map((fault) => ({ in: "body", ...fault })));
};

/** The one way out and the one way in for the values of a schema, whatever carries them. */
export class Passage {
  readonly #shape: Shape;
  readonly #rules: Rules;
  /** What a fault on the way out calls the value. */
  readonly #place: string;
  #out: Step | undefined;
  #changesJson: boolean | undefined;
  readonly #in: (Step | undefined)[] = [];

  constructor(shape: Shape, rules: Rules, place: string) {
    this.#shape = shape;
    this.#rules = rules;
    this.#place = place;
  }

  /**
   * A value as plain data, with only what may travel, and validated if the rules say so. For `JSON.stringify`, which
   * calls `toJSON` itself, it is not copied where nothing would be left out.
   */
  send(value: unknown, isForJson = false): unknown {
    const shape = this.#shape;
    const { checks = false } = this.#rules;
    if (!this.#out) {
      const projector = this.#projector(true, false);
      this.#changesJson = checks || shape.set.dates || projector.matters(shape.sources);
      this.#out = projector.stepOf(viewOf(shape));
    }
    if (isForJson && !this.#changesJson) return value;
    let result: unknown;
    try {
      result = this.#out(toPlain(value, "", shape.set.memo));
    } catch (error) {
      throw error instanceof Misfit ? this.#fault(error) : error;
    }
    if (result === LEFT_OUT) throw this.#fault({ pointer: "", message: "is writeOnly" });
    const fault = checks && shape.faults(result) && shape.faults(asSent(result, shape.set.bigint))?.[0];
    if (fault) throw this.#fault(fault);
    return result;
  }

  /** A received value, checked and given its generated type. */
  accept(value: unknown, refuse: Refuse = refuseBody): unknown {
    const faults = this.#shape.faults(value);
    return faults ? refuse(faults) : this.receive(value, false, refuse);
  }

  /**
   * A received value as its generated type has it, unchecked but for what cannot have that type. `suspect` says that
   * its text had integers too long to be exact.
   */
  receive(value: unknown, suspect = false, refuse: Refuse = refuseBody): unknown {
    const numbers = this.#shape.set.bigint || suspect;
    const step = this.#in[Number(numbers)] ?? this.#projector(false, numbers).stepOf(viewOf(this.#shape));
    this.#in[Number(numbers)] = step;
    try {
      const result = step(value);
      return result === LEFT_OUT ? value : result;
    } catch (error) {
      if (error instanceof Misfit) return refuse([{ pointer: error.pointer, message: error.message }]);
      throw error;
    }
  }

  #projector(sends: boolean, numbers: boolean): Projector {
    const { drops = false, checks = false } = this.#rules;
    return Projector.of(this.#shape.set, { sends, drops, checks: sends && checks, numbers });
  }

  #fault({ pointer, message }: Fault): TypeError {
    return unfit(this.#rules.subject ?? "the value", [this.#place, pointer, message].filter(Boolean).join(" "));
  }
}

export function unfit(subject: string, problem: string): TypeError {
  return new TypeError(`${subject} does not fit the contract: ${problem}`);
}

/** Every encoder writes a bigint's digits, also for a contract that has none of its own. */
function asSent(value: unknown, keepsBigints: boolean): unknown {
  if (keepsBigints) return value;
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map((item) => asSent(item, false));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value as object).map(([name, part]) => [name, asSent(part, false)]));
}
