import { type Fields, put } from "../records.js";
import { LEFT_OUT, leaveOut, type Plan, type Step } from "./plan.js";

/** Gives a step a member of a value. */
type Apply = (step: Step, value: unknown, key: string | number) => unknown;

/** The members of an object or a list that travel, as a plan has them. */
export function copyMembers(source: Fields | unknown[], plan: Plan, apply: Apply): Fields | unknown[] {
  return Array.isArray(source) ? copyList(source, plan, apply) : copyObject(source, plan, apply);
}

function copyObject(source: Fields, plan: Plan, apply: Apply): Fields {
  const result: Fields = {};
  let slot = plan.start;
  for (const name of Object.keys(source)) {
    slot = plan.after(slot, name);
    const value = slot.step === leaveOut ? undefined : apply(slot.step, source[name], name);
    if (value !== undefined && value !== LEFT_OUT) put(result, name, value);
  }
  return result;
}

function copyList(source: readonly unknown[], plan: Plan, apply: Apply): unknown[] {
  const result: unknown[] = [];
  let gaps = 0;
  for (let index = 0; index < source.length; index++) {
    const step = plan.item(index);
    const value = step === leaveOut ? LEFT_OUT : apply(step, source[index], index);
    if (value === LEFT_OUT) gaps += Number(index < plan.positions);
    else {
      // The later items of a tuple keep their positions.
      for (; gaps > 0; gaps--) result.push(null);
      result.push(value ?? null);
    }
  }
  return result;
}
