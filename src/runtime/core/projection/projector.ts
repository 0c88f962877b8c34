import type { Schema } from "../descriptors.js";
import type { Fields } from "../records.js";
import { Matcher } from "../values/matcher.js";
import type { SchemaSet } from "../values/schema-set.js";
import { Branches } from "./branches.js";
import { conditionalStep } from "./conditions.js";
import { copyMembers } from "./copier.js";
import { hasParts, peek, toPlain } from "./leaves.js";
import { Members } from "./members.js";
import { under } from "./misfit.js";
import { leaveOut, Plan, type Step } from "./plan.js";
import { reach } from "./reach.js";
import { type Scalar, toTyped } from "./scalars.js";
import { forbids, hides, isSecret, listsProperties, type Projection, type View, viewOf, type Way } from "./view.js";

const MOST_STEPS = 20_000;

const asItIs: Step = (value) => value;

const projectors = new WeakMap<SchemaSet, Map<string, Projector>>();

/**
 * Makes a function of each schema, for one way, when a value first reaches it. A function copies what travels, and
 * changes nothing that it is given. It is put together from closures, so no text of a contract ever becomes code.
 */
export class Projector implements Projection {
  readonly #set: SchemaSet;
  readonly way: Way;
  readonly matcher: Matcher;
  readonly typeMatcher: Matcher;
  readonly closes: (schema: Schema) => boolean;
  readonly #steps = new Map<string, Step>();
  readonly #matters: (...schemas: Schema[]) => boolean;
  readonly #tests: Record<"others" | "hiding" | "closing", (schema: Schema) => boolean>;
  /** The step for a value of which the schemas ask nothing. */
  #free: Step | undefined;

  static of(set: SchemaSet, way: Way): Projector {
    const byWay = projectors.get(set) ?? new Map<string, Projector>();
    const key = [way.sends, way.drops, way.checks, way.numbers].join();
    const projector = byWay.get(key) ?? new Projector(set, way);
    projectors.set(set, byWay.set(key, projector));
    return projector;
  }

  private constructor(set: SchemaSet, way: Way) {
    const { schemas } = set;
    this.#set = set;
    this.way = way;
    this.#matters = reach(
      schemas,
      (part) =>
        way.numbers ||
        hides(part) ||
        (way.drops && listsProperties(part)) ||
        ((way.sends || way.drops) && forbids(part)) ||
        (!way.sends && part.date),
    );
    this.matcher = new Matcher(set, set.checker, (value, key) => peek(value, key, set.memo), true);
    this.typeMatcher = new Matcher(set, { formats: set.checker.formats }, this.matcher.read, true);
    this.closes = reach(schemas, forbids);
    this.#tests = { others: reach(schemas, isSecret), hiding: reach(schemas, hides), closing: this.closes };
  }

  /** Whether these schemas leave out or convert anything. */
  matters(schemas: readonly Schema[]): boolean {
    return this.#matters(...schemas);
  }

  readonly stepOf = (given: View): Step => {
    const set = this.#set;
    const [others = [], hiding = [], closing = []] = (["others", "hiding", "closing"] as const).map((list) =>
      [...new Set(given[list])].filter((schema) => this.#tests[list](schema)),
    );
    if (others.length + hiding.length + closing.length === 0 && !this.matters(given.shape.sources)) {
      this.#free ??= this.way.sends ? this.#build(viewOf(set.shape())) : asItIs;
      return this.#free;
    }
    const firm = given.firm && [...new Set(given.firm)];
    const lists = [others, hiding, closing, firm].map((list) => list?.map((schema) => set.numberOf(schema)).sort());
    const key = [given.shape.key, firm !== undefined, ...lists].join(" ");
    const step = this.#steps.get(key) ?? this.#build({ ...given, others, hiding, closing, firm });
    if (this.#steps.size >= MOST_STEPS) this.#steps.clear();
    this.#steps.set(key, step);
    return step;
  };

  #build(view: View): Step {
    const { shape } = view;
    const way = this.way;
    if (shape.parts.some((part) => part.withheld)) return leaveOut;
    if (shape.branches.length > 0) {
      const branches = new Branches(view, this);
      return (value) => branches.run(value);
    }
    if (shape.conditional.length > 0) return conditionalStep(view, this);
    const { bigint, lenientDates } = shape.set;
    const integer =
      bigint && shape.isWide ? "bigint" : shape.is("integer") && !shape.is("number") ? "integer" : "number";
    const scalar: Scalar = {
      numbers: way.numbers ? integer : undefined,
      dates: shape.parts.some((part) => part.date) ? (lenientDates ? "lenient" : "strict") : undefined,
    };
    const isOnly = ["array", "object"].find(
      (kind, at, both) => shape.parts.some(({ type }) => [type].flat().includes(kind)) && !shape.is(both[1 - at] ?? ""),
    );
    const { memo } = this.#set;
    let plan: Plan | undefined;
    const planFor = (value: Fields | unknown[]): Plan | undefined => {
      // One row in place of a list, or the reverse, is a fault that must not let secrets out.
      if (isOnly && (isOnly === "array") !== Array.isArray(value) && way.sends) return undefined;
      plan ??= this.#plan(new Members(view, way));
      return plan;
    };
    const step: Step = (value) => {
      if (!hasParts(value)) return way.sends ? value : toTyped(value, scalar);
      const fitting = planFor(value);
      if (!fitting) return this.#misplaced(view, value);
      if (!memo.isOn) return copyMembers(value, fitting, this.#apply);
      return memo.once(fitting, value, () => copyMembers(value, fitting, this.#apply));
    };
    return Object.assign(step, { planFor });
  }

  #misplaced(view: View, value: Fields | unknown[]): unknown {
    const { memo } = this.#set;
    if (Array.isArray(value)) return value.map((item, index) => this.stepOf(view)(toPlain(item, index, memo)) ?? null);
    const item = new Members(view, this.way).item(0);
    return item?.shape.is("object")
      ? this.stepOf(item)(value)
      : item
        ? this.stepOf(viewOf(this.#set.shape()))(value)
        : {};
  }

  #plan(members: Members): Plan {
    const stepFor = (view: View | undefined): Step => (view ? this.stepOf(view) : leaveOut);
    return new Plan({
      names: members.names,
      positions: members.positions,
      classOf: (name) => members.classOf(name),
      property: (name) => stepFor(members.property(name)),
      item: (index) => stepFor(members.item(index)),
    });
  }

  readonly #apply = (step: Step, value: unknown, key: string | number): unknown => {
    if (step === this.#free && (typeof value === "string" || typeof value === "number" || typeof value === "boolean"))
      return value;
    try {
      return step(this.way.sends ? toPlain(value, key, this.#set.memo) : value);
    } catch (error) {
      throw under(key, error);
    }
  };
}
