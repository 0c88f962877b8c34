import { isObject, pointerTo } from "../records.js";
import { InvalidValue } from "./errors.js";

/** What a conversion does. */
export interface Mode {
  /** The value is going out. Otherwise it has come in. */
  encodes: boolean;
  /** `undeclaredProperties: "drop"`. */
  drops: boolean;
  /** For encoding: the result will be validated. */
  checks?: boolean;
  /**
   * For encoding: every object and list of the result is a copy. Only `JSON.stringify` is known to ignore what the steps do
   * not look at, such as inherited properties and the named properties of a list.
   */
  copies?: boolean;
  /** For decoding: integers may need to become bigints, or may have lost digits. */
  convertsNumbers?: boolean;
}

/** Returns a property or an item as it will be sent. */
export type ReadMember = (value: unknown, key: string | number) => unknown;

/** What a step returns for a value that does not travel. */
export const LEFT_OUT = Symbol("left out");

/** Encodes or decodes the values of one schema. */
export interface Step {
  /**
   * Returns the value itself if nothing in it changes, and otherwise a copy. A caller that knows the result of
   * `isPlainData(value)` passes it as `isPlain`.
   */
  run(value: unknown, path: Path, isPlain?: boolean): unknown;
  /** `run` returns every string, number and boolean as it is, so it need not be called for one. */
  keepsScalars: boolean;
}

/** The step for a property or an item that is left out without being read. */
export const LEAVE_OUT: Step = { run: () => LEFT_OUT, keepsScalars: false };

/** The step for a received value that needs no change at any depth. */
export const KEEP: Step = { run: (value) => value, keepsScalars: true };

/** The properties and items that lead from the top of a value to the part that is being converted. */
export class Path {
  readonly #keys: (string | number)[] = [];
  readonly #values: unknown[] = [];
  readonly #steps: Step[] = [];
  #depth = 0;

  /**
   * Throws if the conversion would never end. An object inside itself is an error only if it comes back with the same step
   * and key: another step may leave the back-reference out, and `toJSON` may return something else for another key.
   */
  enter(key: string | number, value: unknown, step: Step): void {
    const depth = this.#depth++;
    const values = this.#values;
    this.#keys[depth] = key;
    this.#steps[depth] = step;
    values[depth] = value;
    if (!isObject(value)) return;
    for (let at = values.indexOf(value); at < depth; at = values.indexOf(value, at + 1)) {
      if (this.#steps[at] === step && this.#keys[at] === key) throw new InvalidValue("is circular");
    }
  }

  leave(): void {
    this.#depth--;
  }

  /** After an error, this points to the part that caused it. */
  get pointer(): string {
    return this.#keys.slice(0, this.#depth).map(pointerTo).join("");
  }
}
