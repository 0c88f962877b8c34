import type { Schema } from "../../descriptors.js";
import { hasField } from "../../records.js";
import { every, when } from "../check.js";
import type { Branching } from "../module.js";
import { listsProperties, outcomesOf, type SchemaObject } from "../schema-object.js";
import type { Step } from "../step.js";
import { addAlternatives } from "./alternatives.js";
import { outgoingCheckers } from "./outgoing-checkers.js";

const OPEN: Schema = { additionalProperties: true };
/** The sender decides which conditions hold together, and must not be able to fill the memory that way. */
const MOST_STEPS = 1000;

/** The keywords `if`, `then`, `else` and `dependentSchemas`. */
export const conditionals: Branching = {
  keywords: {
    if: ({ if: condition, then = true, else: otherwise = true }, checker) =>
      condition !== undefined && when(checker.strict.of(condition).test, checker.of(then), checker.of(otherwise)),
    dependentSchemas: ({ dependentSchemas = {} }, checker) =>
      every(
        Object.entries(dependentSchemas).map(([name, schema]) =>
          when((value) => hasField(value, name), checker.of(schema)),
        ),
      ),
  },

  /** Converts each value with the schemas whose conditions hold for it. What any of the others hides stays hidden. */
  step(view, transformer) {
    const { node } = view;
    const { engine, conditional } = node;
    const all = conditional.flatMap(outcomesOf);
    // An object that lists no properties of its own stays free-form under a conditional schema that lists some.
    const isFreeForm = !node.parts.some((part) => listsProperties(part) || part.unevaluatedProperties !== undefined);
    const checker = transformer.mode.encodes ? outgoingCheckers(engine).relaxed.strict : engine.checker;
    const outcomesFor = (part: SchemaObject, value: unknown): Schema[] =>
      [
        part.if === undefined ? undefined : checker.of(part.if).test(value) ? part.then : part.else,
        ...Object.entries(part.dependentSchemas ?? {}).map(([name, schema]) =>
          hasField(value, name) ? schema : undefined,
        ),
      ].filter((schema) => schema !== undefined);
    const steps = new Map<string, Step>();
    const stepFor = (value: unknown): Step => {
      const outcomes = conditional.flatMap((part) => outcomesFor(part, value));
      const key = outcomes.map((outcome) => all.indexOf(outcome)).join();
      const step =
        steps.get(key) ??
        transformer.stepOf({
          node: engine.combine(
            [...node.sources, ...outcomes, ...(isFreeForm ? [OPEN] : [])],
            [...node.decided, ...conditional],
          ),
          alternatives: addAlternatives(engine, view.alternatives, {
            similar: all.filter((it) => !outcomes.includes(it)),
          }),
        });
      if (steps.size < MOST_STEPS) steps.set(key, step);
      return step;
    };
    return {
      run: (value, path) => engine.memo.during(() => stepFor(value).run(value, path), value),
      keepsScalars: false,
    };
  },
};
