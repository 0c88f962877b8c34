import { type Fields, need } from "../records.js";
import type { SchemaEngine } from "./engine.js";
import { InvalidValue } from "./errors.js";
import { convertMembers, type MemberSteps } from "./member-steps.js";
import { Members } from "./members.js";
import { hasMembers, isPlainData } from "./plain-values.js";
import { PropertyTable } from "./property-table.js";
import { forbids, hidesValue, listsProperties, type SchemaObject } from "./schema-object.js";
import { LEAVE_OUT, type Mode, Path, type ReadMember, type Step } from "./step.js";
import type { View } from "./view.js";

/** The sender decides which views occur, and must not be able to fill the memory that way. */
const MOST_STEPS = 20_000;
const MOST_NAME_CLASSES = 1000;

/** What a step does with a value, other than going through its members. */
export interface ValueHandler {
  /** Whether `scalar` returns every string, number and boolean as it is. */
  keepsScalars: boolean;
  scalar(value: unknown): unknown;
  /** Returns the result for an object or a list that must not be converted member by member. */
  whole?(value: Fields | unknown[], path: Path): unknown;
}

/** What encoding and decoding share: it compiles schemas into steps, each when a value first reaches it. */
export abstract class Transformer {
  readonly engine: SchemaEngine;
  readonly mode: Mode;
  /** Present if the values are not plain data yet. */
  protected abstract readonly read: ReadMember | undefined;
  readonly #steps = new Map<string, Step>();
  readonly #matters = (part: SchemaObject): unknown => this.matters(part);

  constructor(engine: SchemaEngine, mode: Mode) {
    this.engine = engine;
    this.mode = mode;
  }

  /** Whether a schema object can leave out a property or an item of a value that is sent. */
  protected readonly filters = (part: SchemaObject): boolean =>
    hidesValue(part) || forbids(part) || (this.mode.drops && listsProperties(part));

  /** Whether a schema object has any effect on the conversion. */
  protected abstract matters(part: SchemaObject): unknown;

  /** The step for a value on which the schemas have no effect. */
  protected abstract freeFormStep(): Step;

  protected abstract handlerOf(view: View): ValueHandler;

  /** The step for a property that the schemas do not name. */
  protected mapValueStep(view: View): Step {
    return this.stepOf(view);
  }

  /** Converts a whole value. It throws an `InvalidValue`, with its pointer, for a part that cannot be converted. */
  convert(step: Step, value: unknown): unknown {
    const path = new Path();
    try {
      return step.run(this.read ? this.read(value, "") : value, path);
    } catch (error) {
      if (error instanceof InvalidValue) error.pointer = path.pointer;
      throw error;
    }
  }

  /** Returns the step for a view. */
  stepOf(view: View): Step {
    const matters = view.alternatives?.parts.length || this.engine.reaches(this.#matters, ...view.node.sources);
    return matters ? this.cachedStep(view) : this.freeFormStep();
  }

  protected cachedStep(view: View): Step {
    const { sources, decided } = view.node;
    const key = `${this.engine.idsOf(sources).sort()} ${this.engine.idsOf(decided).sort()} ${view.alternatives?.key}`;
    const step = this.#steps.get(key) ?? this.#compile(view);
    if (this.#steps.size >= MOST_STEPS) this.#steps.clear();
    this.#steps.set(key, step);
    return step;
  }

  #compile(view: View): Step {
    const { node } = view;
    const { modules, memo } = this.engine;
    if (node.parts.some((part) => part.withheld)) return LEAVE_OUT;
    if (node.unions.length > 0) return need(modules, "unions").step(view, this);
    if (node.conditional.length > 0) return need(modules, "conditionals").step(view, this);
    const { keepsScalars, scalar, whole } = this.handlerOf(view);
    const { copies } = this.mode;
    // Below a union, each branch may lead to the same object again.
    const convertOnce: typeof convertMembers = (value, steps, path, mayShare) =>
      memo.once(steps, value, () => convertMembers(value, steps, path, mayShare));
    let members: MemberSteps | undefined;
    return {
      keepsScalars,
      run: (given, path, isPlain = isPlainData(given)) => {
        if (!isPlain && !hasMembers(given)) return scalar(given);
        const value = given as Fields | unknown[];
        members ??= this.#memberSteps(view);
        return (
          whole?.(value, path) ?? (memo.isOn ? convertOnce : convertMembers)(value, members, path, isPlain && !copies)
        );
      },
    };
  }

  #memberSteps(view: View): MemberSteps {
    const members = new Members(view, this.mode);
    const stepFor = (member: View | undefined): Step => (member ? this.stepOf(member) : LEAVE_OUT);
    const byClass = new Map<string, Step>();
    const undeclaredStep = (name: string): Step => {
      const key = members.classOf(name);
      const member = byClass.has(key) ? undefined : members.property(name);
      const step = byClass.get(key) ?? (member ? this.mapValueStep(member) : LEAVE_OUT);
      if (byClass.size < MOST_NAME_CLASSES) byClass.set(key, step);
      return step;
    };
    return {
      properties: new PropertyTable(members.names, (name) =>
        members.names.has(name) ? stepFor(members.property(name)) : undeclaredStep(name),
      ),
      leading: Array.from({ length: members.positions }, (_, index) => stepFor(members.item(index))),
      rest: stepFor(members.item(members.positions)),
      read: this.read,
    };
  }
}

/** By engine, then by mode. */
const transformers = new WeakMap<SchemaEngine, Map<string, Transformer>>();

/** Returns the one transformer of an engine for a mode. */
export function transformerFor<Made extends Transformer>(
  engine: SchemaEngine,
  mode: Mode,
  Class: new (engine: SchemaEngine, mode: Mode) => Made,
): Made {
  const byMode = transformers.get(engine) ?? new Map<string, Transformer>();
  const key = [mode.encodes, mode.drops, mode.checks, mode.copies, mode.convertsNumbers].join();
  const transformer = byMode.get(key) ?? new Class(engine, mode);
  transformers.set(engine, byMode.set(key, transformer));
  return transformer as Made;
}
