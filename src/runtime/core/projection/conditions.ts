import type { Schema } from "../descriptors.js";
import { outcomesFor } from "../values/matcher.js";
import { outcomesOf } from "../values/schema-object.js";
import type { Step } from "./plan.js";
import { listsProperties, type Projection, type View } from "./view.js";

const OPEN: Schema = { additionalProperties: true };

/** Leads each value to the step for what its `if` and `dependentSchemas` add. What any outcome hides stays hidden. */
export function conditionalStep(view: View, { way, stepOf, matcher }: Projection): Step {
  const { shape } = view;
  const { set, conditional } = shape;
  const all = conditional.flatMap(outcomesOf);
  // An object that lists no properties of its own stays free under a condition that does.
  const isFree = !shape.parts.some((part) => listsProperties(part) || part.unevaluatedProperties !== undefined);
  const fits = way.sends ? matcher.strict.fits : (schema: Schema, value: unknown) => set.shape(schema).accepts(value);
  const steps = new Map<string, Step>();
  const run: Step = (value) => {
    const outcomes = conditional.flatMap((part) => outcomesFor(part, value, fits));
    const key = outcomes.map((outcome) => all.indexOf(outcome)).join();
    const step =
      steps.get(key) ??
      stepOf({
        ...view,
        shape: shape.given(isFree ? [...outcomes, OPEN] : outcomes),
        hiding: [...view.hiding, ...all.filter((outcome) => !outcomes.includes(outcome))],
      });
    if (steps.size < 1000) steps.set(key, step);
    return step(value);
  };
  return (value) => set.memo.during(() => run(value));
}
