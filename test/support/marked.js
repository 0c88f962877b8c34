import assert from "node:assert/strict";
import { load } from "xidl-trait";

/**
 * Asserts that a text has one fault, which reads `expected`. In the text, `«` stands where the fault is reported,
 * and `‹` where the other side of a conflict is.
 */
export async function assertFault(filename, marked, expected, options) {
  const positionOf = (mark) => {
    if (!marked.includes(mark)) return undefined;
    const lines = marked.slice(0, marked.indexOf(mark)).replace(/[«‹]/g, "").split("\n");
    return `${lines.length}:${lines.at(-1).length + 1}`;
  };
  const result = await load(filename, { text: marked.replace(/[«‹]/g, ""), ...options }).catch((error) => error);
  assert.ok(result.diagnostics, result);
  const shown = (place) => place && `${place.line}:${place.column}`;
  assert.deepEqual(
    result.diagnostics.map(({ severity, code, message, place, related }) => [
      `${severity}[${code}]: ${message}`,
      shown(place),
      shown(related?.place),
    ]),
    [[expected, positionOf("«"), positionOf("‹")]],
  );
  assert.ok(result.diagnostics[0].help, "it has a remedy");
  return result.hir;
}
