import { type Fields, hasOwn, put } from "../records.js";
import { isPlainData } from "./plain-values.js";
import type { PropertyTable } from "./property-table.js";
import { KEEP, LEAVE_OUT, LEFT_OUT, type Path, type ReadMember, type Step } from "./step.js";

/** The steps for the properties and the items of the values of one schema. */
export interface MemberSteps {
  properties: PropertyTable<Step>;
  /** The steps for the first items, where the schema has one for each position. */
  leading: readonly Step[];
  /** The step for all later items. */
  rest: Step;
  /** Present for encoding, where a member may not be plain data yet. */
  read: ReadMember | undefined;
}

/**
 * Converts an object or a list by running a step for each member. With `mayShare`, it copies only from the first
 * member that changes, so a value that has nothing to remove is returned as it is.
 */
export function convertMembers(source: Fields | unknown[], steps: MemberSteps, path: Path, mayShare: boolean): unknown {
  return Array.isArray(source)
    ? convertList(source, steps, path, mayShare)
    : convertObject(source, steps, path, mayShare);
}

function convertObject(source: Fields, { properties, read }: MemberSteps, path: Path, mayShare: boolean): Fields {
  let copy: Fields | undefined = mayShare ? undefined : {};
  let previous = properties.start;
  // V8 reads `source[name]` by its position in this form of loop, which is faster than a lookup by name.
  for (const name in source) {
    if (!hasOwn(source, name)) continue;
    const entry = properties.after(previous, name);
    previous = entry;
    const step = entry.value;
    const given = step === LEAVE_OUT ? undefined : source[name];
    if (isKept(step, given)) {
      if (copy) put(copy, name, given);
      continue;
    }
    const value = given === undefined ? given : convertMember(step, given, name, path, read);
    if (value === undefined || value !== given) copy ??= propertiesBefore(source, name);
    if (copy && value !== undefined && value !== LEFT_OUT) put(copy, name, value);
  }
  return copy ?? source;
}

function convertList(
  source: unknown[],
  { leading, rest, read }: MemberSteps,
  path: Path,
  mayShare: boolean,
): unknown[] {
  let copy: unknown[] | undefined = mayShare ? undefined : [];
  let gaps = 0;
  for (let index = 0; index < source.length; index++) {
    const step = index < leading.length ? (leading[index] as Step) : rest;
    const given = step === LEAVE_OUT ? undefined : source[index];
    const isUnchanged = isKept(step, given);
    if (isUnchanged && !copy) continue;
    const value = isUnchanged ? given : (convertMember(step, given, index, path, read) ?? null);
    if (!copy && value === given) continue;
    copy ??= source.slice(0, index);
    if (value === LEFT_OUT) gaps += Number(index < leading.length);
    else {
      // The later items of a tuple keep their positions.
      for (; gaps > 0; gaps--) copy.push(null);
      copy.push(value);
    }
  }
  return copy ?? source;
}

/** Whether a step would return a value unchanged, as far as that is known without running it. */
function isKept(step: Step, value: unknown): boolean {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean" || value === null)
    return step.keepsScalars;
  return step === KEEP;
}

/** Runs a step for one property or item. With `read`, the member is made plain first. */
export function convertMember(
  step: Step,
  value: unknown,
  key: string | number,
  path: Path,
  read?: ReadMember,
): unknown {
  path.enter(key, value, step);
  const isPlain = isPlainData(value);
  const result = isPlain ? step.run(value, path, true) : step.run(read ? read(value, key) : value, path);
  path.leave();
  return result;
}

function propertiesBefore(source: Fields, end: string): Fields {
  const copy: Fields = {};
  for (const name in source) {
    if (name === end) break;
    put(copy, name, source[name]);
  }
  return copy;
}
