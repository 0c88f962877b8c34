import type { Schema } from "../descriptors.js";
import type { Check } from "./check.js";
import type { SchemaEngine } from "./engine.js";
import { ErrorList, isLarge, type Listing, type SchemaError, TOO_COMPLEX } from "./errors.js";
import { allowsNothing, outcomesOf, partsOf, type SchemaObject } from "./schema-object.js";

/** A router or a client lists up to this many errors for one value. */
const MOST_ERRORS = 20;

/** One or more schemas that all apply to a value, compiled. */
export class SchemaNode {
  readonly engine: SchemaEngine;
  readonly sources: readonly Schema[];
  /** The sources, and all that they include through `$ref` and `allOf`. */
  readonly parts: readonly SchemaObject[];
  /** The unions whose branch is already among the sources, and the parts whose conditions are already applied. */
  readonly decided: readonly object[];
  /** The unions for which a value has yet to choose a branch. */
  readonly unions: readonly Schema[][];
  /** The parts that have a condition which a value has yet to decide. */
  readonly conditional: readonly SchemaObject[];
  #check: Check | undefined;

  constructor(engine: SchemaEngine, sources: readonly Schema[], decided: readonly object[] = []) {
    this.engine = engine;
    this.sources = sources;
    this.decided = decided;
    this.parts = partsOf(sources, engine.schemas);
    this.unions = this.parts
      .flatMap(({ oneOf, anyOf }) => [oneOf, anyOf])
      .filter((union): union is Schema[] => union !== undefined && !decided.includes(union));
    this.conditional = this.parts.filter((part) => outcomesOf(part).length > 0 && !decided.includes(part));
  }

  /** Whether a value is valid. */
  check(value: unknown): boolean {
    this.#check ??= this.engine.checker.of({ allOf: this.sources });
    return this.engine.memo.during(this.#check.test, value);
  }

  /**
   * Returns the reasons why a value is invalid, or `undefined` if it is valid. By default a large value gets only its first
   * error, so that a sender cannot make the answer large.
   */
  errors(value: unknown, listing?: Listing): SchemaError[] | undefined {
    try {
      if (this.check(value)) return undefined;
      const list = new ErrorList(listing ?? { limit: MOST_ERRORS, stopsAtFirst: isLarge(value) });
      this.engine.memo.during(() => this.#check?.explain(value, list), value);
      return list.errors;
    } catch (error) {
      if (error instanceof RangeError) return [TOO_COMPLEX];
      throw error;
    }
  }

  /** Whether the schemas plainly allow no value, as `false` does. */
  get allowsNothing(): boolean {
    return this.parts.some(allowsNothing);
  }
}
