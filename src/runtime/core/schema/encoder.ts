import type { Fields } from "../records.js";
import { InvalidValue } from "./errors.js";
import { kindsStatedBy } from "./kinds.js";
import { convertMember } from "./member-steps.js";
import { Members } from "./members.js";
import type { SchemaNode } from "./node.js";
import { hasMembers, toPlain } from "./plain-values.js";
import type { SchemaObject } from "./schema-object.js";
import { LEAVE_OUT, LEFT_OUT, type Mode, type Path, type ReadMember, type Step } from "./step.js";
import { Transformer, transformerFor, type ValueHandler } from "./transformer.js";
import type { View } from "./view.js";
import { KindGuard } from "./wrong-kind.js";

/** Returns the function that makes plain data of a value, with only what may be sent. It does not change its argument. */
export function encoderOf(
  node: SchemaNode,
  options: Pick<Mode, "drops" | "checks" | "copies">,
): (value: unknown) => unknown {
  const encoder = transformerFor(node.engine, { ...options, encodes: true }, Encoder);
  const step = encoder.stepOf({ node });
  return (value) => {
    const result = encoder.convert(step, value);
    if (result === LEFT_OUT) throw new InvalidValue("is writeOnly");
    return result;
  };
}

class Encoder extends Transformer {
  protected readonly read: ReadMember = (value, key) => toPlain(value, key, this.engine.memo);

  protected matters(part: SchemaObject): unknown {
    return this.filters(part) || kindsStatedBy(part);
  }

  /** Even a free-form value may have a `toJSON`, an invalid `Date` or a cycle. */
  protected freeFormStep(): Step {
    return this.cachedStep({ node: this.engine.node() });
  }

  protected handlerOf(view: View): ValueHandler {
    const guard = this.#guardOf(view);
    return {
      keepsScalars: !guard.refusesScalars,
      scalar: (value) => guard.checkScalar(value),
      whole: (value, path) =>
        guard.isWrongKind(value) ? (this.#encodeAsRows(view, guard, value, path) ?? guard.refuse()) : undefined,
    };
  }

  protected override mapValueStep(view: View): Step {
    const step = this.stepOf(view);
    const guard = this.#guardOf(view);
    if (step === LEAVE_OUT || !guard.refusesScalars) return step;
    return { run: (value, path) => step.run(guard.checkMapValue(value), path), keepsScalars: false };
  }

  #guardOf(view: View): KindGuard {
    return new KindGuard(view, this.engine.reaches(this.filters, ...view.node.sources));
  }

  /** Encodes a list in place of one value, or an object in place of a list, with only declared properties, if that is safe. */
  #encodeAsRows(view: View, guard: KindGuard, value: Fields | unknown[], path: Path): unknown {
    const { read } = this;
    const dropping = transformerFor(this.engine, { ...this.mode, drops: true }, Encoder);
    if (Array.isArray(value)) {
      const rows = value.map(read);
      if (!rows.every((row) => guard.canFilter(row))) return undefined;
      const step = dropping.stepOf(view);
      return rows.map((row, index) =>
        hasMembers(row) ? convertMember(step, value[index], index, path, read) : (row ?? null),
      );
    }
    const item = guard.allowsList ? new Members(view, this.mode).item(0) : undefined;
    return item && this.#guardOf(item).canFilter(value) ? dropping.stepOf(item).run(value, path) : undefined;
  }
}
