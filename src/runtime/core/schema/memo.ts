import { isObject } from "../records.js";

/**
 * Remembers results for the objects and lists inside one value. A recursive schema can reach the same object in several
 * ways, and without this the cost would double with each level. The results are discarded when the work ends, because the
 * value may change afterwards.
 */
export class Memo {
  #results: Map<object, Map<object, unknown>> | undefined;
  /** Whether `during` is running. */
  isOn = false;

  /** Calls `work(value)`, and remembers results until the outermost such call ends. */
  during<Value, Result>(work: (value: Value) => Result, value: Value): Result {
    if (this.isOn) return work(value);
    this.isOn = true;
    try {
      return work(value);
    } finally {
      this.isOn = false;
      this.#results = undefined;
    }
  }

  /**
   * Returns `work(value)`, which is computed once for each `purpose` and value. If the value is circular, the inner call
   * for the same value returns `whileRunning`, or runs `work` again if that is not given.
   */
  once<Value, Result>(purpose: object, value: Value, work: (value: Value) => Result, whileRunning?: Result): Result {
    if (!this.isOn || !isObject(value)) return work(value);
    this.#results ??= new Map();
    let results = this.#results.get(purpose);
    if (!results) {
      results = new Map();
      this.#results.set(purpose, results);
    }
    if (results.has(value)) return results.get(value) as Result;
    if (whileRunning !== undefined) results.set(value, whileRunning);
    const result = work(value);
    results.set(value, result);
    return result;
  }
}
