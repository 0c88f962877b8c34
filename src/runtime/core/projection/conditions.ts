import type { Schema } from "../descriptors.js";
import { isRecord, own } from "../records.js";
import { outcomesOf } from "../values/schema-object.js";
import type { Step } from "./branches.js";
import { listsProperties, type View, type Way } from "./view.js";

const OPEN: Schema = { additionalProperties: true };

/** Leads each value to the step for what its `if` and `dependentSchemas` add. What any outcome hides stays hidden. */
export function conditionalStep(view: View, way: Way, stepOf: (view: View) => Step): Step {
  const { shape } = view;
  const { set, conditional } = shape;
  const all = conditional.flatMap(outcomesOf);
  // An object that lists no properties of its own stays free under a condition that does.
  const isFree = !shape.parts.some((part) => listsProperties(part) || part.unevaluatedProperties !== undefined);
  const steps = new Map<string, Step>();
  const stepFor = (outcomes: readonly Schema[], isJoined = view.isJoined): Step => {
    const key = `${isJoined} ${outcomes.map((outcome) => all.indexOf(outcome))}`;
    const step =
      steps.get(key) ??
      stepOf({
        ...view,
        shape: shape.given(isFree ? [...outcomes, OPEN] : outcomes),
        isJoined,
        hiding: [...view.hiding, ...all.filter((outcome) => !outcomes.includes(outcome))],
      });
    if (steps.size < 1000) steps.set(key, step);
    return step;
  };
  const run: Step = (value) => {
    // A condition is about what is sent, and at most that is what all outcomes together leave.
    const tried = way.sends && typeof value === "object" ? stepFor(all, true)(value) : value;
    const outcomes = conditional.flatMap((part) => [
      part.if === undefined ? undefined : set.shape(part.if).accepts(tried) ? part.then : part.else,
      ...Object.entries(part.dependentSchemas ?? {}).map(([name, outcome]) =>
        isRecord(tried) && own(tried, name) !== undefined ? outcome : undefined,
      ),
    ]);
    return stepFor(outcomes.filter((outcome) => outcome !== undefined))(value);
  };
  return (value) => set.memo.during(() => set.memo.once(run, value, () => run(value)));
}
