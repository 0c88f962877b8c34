import { invalid, pointerTo } from "../http-error.js";
import { type Fields, isRecord, put } from "../records.js";
import type { Fault } from "./faults.js";
import { INEXACT } from "./numbers.js";
import type { Shape } from "./shape.js";

interface Walk {
  /** Give each integer the JavaScript type that its schema has, and note those that have lost digits. */
  numbers: boolean;
  faults: Fault[];
  path: (string | number)[];
}

/** A value without the properties that do not travel in its direction. The value itself is not changed. */
export function withoutHidden(value: unknown, shape: Shape): unknown {
  return shape.hasHidden ? run(value, shape, { numbers: false, faults: [], path: [] }) : value;
}

/** A received value as its generated type has it. `suspect` says that its text had integers too long to be exact. */
export function received(value: unknown, shape: Shape, faults: Fault[] = [], suspect = false): unknown {
  const numbers = shape.set.bigint || suspect;
  return numbers || shape.hasHidden ? run(value, shape, { numbers, faults, path: [] }) : value;
}

/** A received value, checked and given its generated type. */
export function accept(value: unknown, shape: Shape): unknown {
  const faults = shape.faults(value);
  if (faults) throw invalid(faults.map((fault) => ({ in: "body", ...fault })));
  return received(value, shape);
}

function run(value: unknown, shape: Shape, walk: Walk): unknown {
  return shape.set.memo.during(() => visit(value, shape, walk));
}

function visit(value: unknown, declared: Shape, walk: Walk): unknown {
  const isNumeric = typeof value === "number" || typeof value === "bigint";
  if (isNumeric ? !walk.numbers : typeof value !== "object" || value === null) return value;
  if (!walk.numbers && !declared.hasHidden) return value;
  const shape = declared.withConditions;
  if (shape.branches.length > 0) return visitUnion(value, shape, walk);
  if (isNumeric) return toDeclaredNumber(value, shape, walk);
  const inner = (child: unknown, key: string | number, childShape: Shape): unknown => {
    walk.path.push(key);
    const result = visit(child, childShape, walk);
    walk.path.pop();
    return result;
  };
  if (Array.isArray(value)) return value.map((item, index) => inner(item, index, shape.item(index)));
  if (!isRecord(value) || value instanceof Blob) return value;
  // What is sent is what `toJSON` gives, so that is where a hidden property must go missing.
  const source: unknown = typeof value.toJSON === "function" ? value.toJSON() : value;
  if (!isRecord(source)) return visit(source, shape, walk);
  const result: Fields = {};
  for (const key of Object.keys(source)) {
    const property = shape.property(key);
    if (!property.isHidden) put(result, key, inner(source[key], key, property));
  }
  return result;
}

/** A value that fits no branch is treated as each one: what any of them hides stays hidden. */
function visitUnion(value: unknown, shape: Shape, walk: Walk): unknown {
  const matching = shape.branches.filter((branch) => branch.selects(value));
  if (matching[0] && (matching.length === 1 || typeof value !== "object")) return visit(value, matching[0].shape, walk);
  const candidates = (matching.length > 0 ? matching : shape.branches).map((branch) => branch.shape);
  return visit(value, shape.merge(candidates), walk);
}

function toDeclaredNumber(value: number | bigint, shape: Shape, walk: Walk): number | bigint {
  const wide = shape.set.bigint && shape.isWide;
  if (wide && (typeof value === "bigint" || Number.isSafeInteger(value))) return BigInt(value);
  const number = Number(value);
  if (shape.is("integer") && !shape.is("number") && Math.abs(number) > Number.MAX_SAFE_INTEGER) {
    walk.faults.push({ pointer: walk.path.map(pointerTo).join(""), message: INEXACT });
  }
  return number;
}
