import { INEXACT } from "../encoding/numerals.js";
import { type Fields, need } from "../records.js";
import type { SchemaEngine } from "./engine.js";
import { InvalidValue } from "./errors.js";
import { convertMember, convertMembers, type MemberSteps } from "./member-steps.js";
import { Members } from "./members.js";
import { kindsStatedBy, type SchemaNode } from "./node.js";
import { hasMembers, isPlainData, toPlain } from "./plain-values.js";
import { PropertyTable } from "./property-table.js";
import { forbids, hidesValue, isWide, listsProperties, type SchemaObject } from "./schema-object.js";
import { KEEP, LEAVE_OUT, LEFT_OUT, type Mode, Path, type Step } from "./step.js";
import type { View } from "./view.js";
import { KindGuard } from "./wrong-kind.js";

/** The sender decides which views occur, and must not be able to fill the memory that way. */
const MOST_STEPS = 20_000;
const MOST_NAME_CLASSES = 1000;

/** By engine, then by mode. */
const transformers = new WeakMap<SchemaEngine, Transformer[]>();

function transformerFor(engine: SchemaEngine, mode: Mode): Transformer {
  const byMode = transformers.get(engine) ?? [];
  const index = +mode.encodes + 2 * +mode.drops + 4 * +mode.checks + 8 * +mode.convertsNumbers + 16 * +mode.copies;
  transformers.set(engine, byMode);
  byMode[index] ??= new Transformer(engine, mode);
  return byMode[index];
}

/**
 * Returns the function that encodes or decodes the values of a node. Decoding gives a received value its generated type,
 * and encoding makes plain data of a value. Both leave out what must not travel, and neither changes its argument. The
 * function throws an `InvalidValue` for a part that cannot be converted.
 */
export function converterOf(node: SchemaNode, mode: Mode): (value: unknown) => unknown {
  const step = transformerFor(node.engine, mode).stepOf({ node });
  return (value) => {
    if (step === KEEP) return value;
    const path = new Path();
    try {
      const result = step.run(mode.encodes ? toPlain(value, "", node.engine.memo) : value, path);
      if (result === LEFT_OUT && mode.encodes) throw new InvalidValue("is writeOnly");
      return result === LEFT_OUT ? value : result;
    } catch (error) {
      if (error instanceof InvalidValue) error.pointer = path.pointer;
      throw error;
    }
  };
}

/** Compiles schemas into steps for one mode, each when a value first reaches it. */
export class Transformer {
  readonly engine: SchemaEngine;
  readonly mode: Mode;
  /** Whether a schema object can leave anything out of a value that is sent. */
  readonly #filters: (part: SchemaObject) => boolean;
  /** Whether a schema object has any effect in this mode. */
  readonly #matters: (part: SchemaObject) => unknown;
  readonly #steps = new Map<string, Step>();

  constructor(engine: SchemaEngine, mode: Mode) {
    this.engine = engine;
    this.mode = mode;
    this.#filters = (part) => hidesValue(part) || forbids(part) || (mode.drops && listsProperties(part));
    this.#matters = (part) =>
      mode.encodes
        ? this.#filters(part) || kindsStatedBy(part)
        : mode.convertsNumbers || part.date || (mode.drops ? this.#filters : hidesValue)(part);
  }

  /** Returns the step for a view. All views whose schemas have no effect share one. */
  stepOf(given: View): Step {
    const { engine } = this;
    const matters = given.alternatives?.parts.length || engine.reaches(this.#matters, ...given.node.sources);
    if (!matters && !this.mode.encodes) return KEEP;
    const view = matters ? given : { node: engine.node() };
    const key = `${engine.idsOf(view.node.sources).sort()} ${engine.idsOf(view.node.decided).sort()} ${view.alternatives?.key}`;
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
    // A received value has been validated, so only a value that is sent can be of the wrong kind.
    const guard = this.mode.encodes ? this.#guardOf(view) : undefined;
    const convertScalar = guard ? (value: unknown) => guard.checkScalar(value) : this.#scalarDecoder(node);
    const { copies } = this.mode;
    // Below a union, each branch may lead to the same object again.
    const convertOnce: typeof convertMembers = (value, steps, path, mayShare) =>
      memo.once(steps, value, () => convertMembers(value, steps, path, mayShare));
    let members: MemberSteps | undefined;
    return {
      keepsScalars: guard ? !guard.refusesScalars : convertScalar === undefined,
      run: (given, path, isPlain = isPlainData(given)) => {
        if (!isPlain && !hasMembers(given)) return convertScalar ? convertScalar(given) : given;
        const value = given as Fields | unknown[];
        const rows = guard?.isWrongKind(value) && (this.#encodeAsRows(view, guard, value, path) ?? guard.refuse());
        if (rows) return rows;
        members ??= this.#memberSteps(view);
        return (memo.isOn ? convertOnce : convertMembers)(value, members, path, isPlain && !copies);
      },
    };
  }

  /** Returns the function that gives a received scalar its generated type, unless every scalar has that already. */
  #scalarDecoder(node: SchemaNode): ((value: unknown) => unknown) | undefined {
    const { bigint, lenientDates, modules } = this.engine;
    const { convertsNumbers } = this.mode;
    const dates = node.parts.some((part) => part.date) ? need(modules, "dates") : undefined;
    const isBigint = bigint && node.parts.some(isWide);
    const isInteger = isBigint || (node.is("integer") && !node.is("number"));
    if (!dates && !convertsNumbers) return undefined;
    return (value) => {
      if (typeof value === "string") return dates ? dates.parse(value, lenientDates) : value;
      if (!convertsNumbers || (typeof value !== "number" && typeof value !== "bigint")) return value;
      if (isBigint && (typeof value === "bigint" || Number.isSafeInteger(value))) return BigInt(value);
      if (isInteger && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) throw new InvalidValue(INEXACT);
      return Number(value);
    };
  }

  #memberSteps(view: View): MemberSteps {
    const { encodes } = this.mode;
    const members = new Members(view, this.mode);
    const stepFor = (member: View | undefined): Step => (member ? this.stepOf(member) : LEAVE_OUT);
    const byClass = new Map<string, Step>();
    const properties = new PropertyTable(members.names, (name) => {
      if (members.names.has(name)) return stepFor(members.property(name));
      const key = members.classOf(name);
      const step = byClass.get(key) ?? this.#mapValueStep(members.property(name));
      if (byClass.size < MOST_NAME_CLASSES) byClass.set(key, step);
      return step;
    });
    const leading = Array.from({ length: members.positions }, (_, index) => stepFor(members.item(index)));
    return {
      properties,
      leading,
      rest: stepFor(members.item(members.positions)),
      memo: encodes ? this.engine.memo : undefined,
    };
  }

  /** The step for a property that the schemas do not name. */
  #mapValueStep(view: View | undefined): Step {
    if (!view) return LEAVE_OUT;
    const step = this.stepOf(view);
    const guard = this.mode.encodes && step !== LEAVE_OUT ? this.#guardOf(view) : undefined;
    if (!guard?.refusesScalars) return step;
    return { run: (value, path) => step.run(guard.checkMapValue(value), path), keepsScalars: false };
  }

  #guardOf(view: View): KindGuard {
    return new KindGuard(view, this.engine.reaches(this.#filters, ...view.node.sources));
  }

  /** Encodes a list in place of one value, or an object in place of a list, with only declared properties, if that is safe. */
  #encodeAsRows(view: View, guard: KindGuard, value: Fields | unknown[], path: Path): unknown {
    const { memo } = this.engine;
    const dropping = transformerFor(this.engine, { ...this.mode, drops: true });
    if (Array.isArray(value)) {
      const rows = value.map((row, index) => toPlain(row, index, memo));
      if (!rows.every((row) => guard.canFilter(row))) return undefined;
      const step = dropping.stepOf(view);
      return rows.map((row, index) =>
        hasMembers(row) ? convertMember(step, value[index], index, path, memo) : (row ?? null),
      );
    }
    const item = guard.allowsList ? new Members(view, this.mode).item(0) : undefined;
    return item && this.#guardOf(item).canFilter(value) ? dropping.stepOf(item).run(value, path) : undefined;
  }
}
