import { type Fields, hasOwn, put } from "../records.js";
import type { Memo } from "./memo.js";
import { toPlain } from "./plain-values.js";
import type { PropertyTable } from "./property-table.js";
import { KEEP, LEAVE_OUT, LEFT_OUT, type Path, type Step } from "./step.js";

/**
 * Converts an object or a list by running a step for each member. It copies only from the first member that changes, so
 * plain data that has nothing to remove is returned as it is.
 */
export class MemberSteps {
  readonly #properties: PropertyTable<Step>;
  readonly #stepOfItem: (index: number) => Step;
  /** How many items have a schema for their position. The last step in `#items` is for all later ones. */
  readonly #positions: number;
  readonly #items: Step[] = [];
  /** Present for encoding, where a member may not be plain data yet. */
  readonly #memo: Memo | undefined;

  constructor(properties: PropertyTable<Step>, stepOfItem: (index: number) => Step, positions: number, memo?: Memo) {
    this.#properties = properties;
    this.#stepOfItem = stepOfItem;
    this.#positions = positions;
    this.#memo = memo;
  }

  run(source: Fields | unknown[], path: Path): unknown {
    return Array.isArray(source) ? this.#convertList(source, path) : this.#convertObject(source, path);
  }

  #convertObject(source: Fields, path: Path): Fields {
    const table = this.#properties;
    let copy: Fields | undefined = isPlain(source, Object) ? undefined : {};
    let previous = table.start;
    // V8 reads `source[name]` by its position in this form of loop, which is faster than a lookup by name.
    for (const name in source) {
      if (!hasOwn(source, name)) continue;
      const entry = table.after(previous, name);
      previous = entry;
      const given = entry.value === LEAVE_OUT ? undefined : source[name];
      const value = given === undefined ? given : convertMember(entry.value, given, name, path, this.#memo);
      if (!copy) {
        if (value === given && value !== undefined) continue;
        copy = propertiesBefore(source, name);
      }
      if (value !== undefined && value !== LEFT_OUT) put(copy, name, value);
    }
    return copy ?? source;
  }

  #convertList(source: unknown[], path: Path): unknown[] {
    let copy: unknown[] | undefined = isPlain(source, Array) ? undefined : [];
    let gaps = 0;
    for (let index = 0; index < source.length; index++) {
      const position = Math.min(index, this.#positions);
      this.#items[position] ??= this.#stepOfItem(position);
      const step = this.#items[position];
      const value =
        step === LEAVE_OUT ? LEFT_OUT : (convertMember(step, source[index], index, path, this.#memo) ?? null);
      if (!copy && value === source[index]) continue;
      copy ??= source.slice(0, index);
      if (value === LEFT_OUT) gaps += Number(index < this.#positions);
      else {
        // The later items of a tuple keep their positions.
        for (; gaps > 0; gaps--) copy.push(null);
        copy.push(value);
      }
    }
    return copy ?? source;
  }
}

/** Runs a step for one property or item. With `memo`, the member is made plain first. */
export function convertMember(step: Step, value: unknown, key: string | number, path: Path, memo?: Memo): unknown {
  const isScalar = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  if (isScalar ? step.keepsScalars : step === KEEP || (value === null && step.keepsScalars)) return value;
  path.enter(key, value, step);
  const result = step.run(memo ? toPlain(value, key, memo) : value, path);
  path.leave();
  return result;
}

/** Whether a codec would write exactly the own properties or the items of this value. */
function isPlain(value: object, type: unknown): boolean {
  return value.constructor === type && (value as Fields).toJSON === undefined;
}

function propertiesBefore(source: Fields, end: string): Fields {
  const copy: Fields = {};
  for (const name in source) {
    if (name === end) break;
    put(copy, name, source[name]);
  }
  return copy;
}
