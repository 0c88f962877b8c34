import { createContext, Script } from "node:vm";
import { type Shape, shapeOf } from "../runtime/core/fields/shape.js";
import { isRecord } from "../runtime/core/records.js";
import { compilePattern } from "../runtime/core/schema/schema-object.js";

const PATIENCE_MILLISECONDS = 250;

// Nothing but a script's timeout can interrupt a regular expression.
const MATCH = new Script("pattern.test(text)");
const context = createContext();
const verdicts = new Map<string, boolean>();

/** Whether validating a value would not end. Real contracts have patterns that do this on their own examples. */
export function stallsValidation(root: Shape, whole: unknown): boolean {
  const seen = new Map<Shape, Set<unknown>>();
  const stalls = (shape: Shape, value: unknown): boolean => {
    const values = seen.get(shape) ?? new Set();
    if (values.has(value)) return false;
    seen.set(shape, values.add(value));
    const branches = shape.parts.flatMap(({ oneOf = [], anyOf = [] }) => [...oneOf, ...anyOf]);
    if (branches.some((branch) => stalls(shapeOf(shape.node.engine.node(branch)), value))) return true;
    if (typeof value === "string")
      return shape.parts.some(({ pattern }) => pattern !== undefined && stallsPattern(pattern, value));
    if (Array.isArray(value)) return value.some((item, index) => stalls(shape.item(index), item));
    return isRecord(value) && Object.entries(value).some(([name, inner]) => stalls(shape.property(name), inner));
  };
  return stalls(root, whole);
}

function stallsPattern(pattern: string, text: string): boolean {
  const key = JSON.stringify([pattern, text]);
  if (!verdicts.has(key)) {
    try {
      Object.assign(context, { pattern: compilePattern(pattern), text });
      MATCH.runInContext(context, { timeout: PATIENCE_MILLISECONDS });
      verdicts.set(key, false);
    } catch {
      verdicts.set(key, true);
    }
  }
  return verdicts.get(key) === true;
}
