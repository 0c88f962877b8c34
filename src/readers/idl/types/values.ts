import type { Json } from "../../../hir/model.js";
import { isValue } from "../names/scope.js";
import type { Expression } from "../syntax/tree.js";
import type { Scope } from "./context.js";

/** Integers are exact while they are worked with. */
export type Value = Json | bigint;

const WIDEST = 2n ** 1024n;

export function toJson(value: Value): Json {
  return typeof value === "bigint" ? Number(value) : value;
}

/** The value of an expression, or nothing after an error. With `lenient`, an unknown name stands for its own text. */
export function evaluate(expression: Expression, scope: Scope, lenient = false): Value | undefined {
  const fail = (message: string, help: string): undefined =>
    void scope.context.reporter.error("bad-value", message, expression.at, { help });
  const inner = (part: Expression): Value | undefined => evaluate(part, scope, lenient);
  const finite = (value: Value | undefined): Value | undefined => {
    const isNumeric = typeof value === "number" || typeof value === "bigint";
    return isNumeric && !Number.isFinite(Number(value)) ? fail("the number is too large", "use a smaller one") : value;
  };
  switch (expression.kind) {
    case "literal":
      return finite(expression.value);
    case "list":
      return expression.items.map((item) => toJson(inner(item) ?? null));
    case "object":
      return Object.fromEntries(expression.fields.map(([key, field]) => [key, toJson(inner(field) ?? null)]));
    case "type":
      return lenient ? expression.at.text : fail("expected a value, found a type", "write a literal or a constant");
    case "name": {
      if (expression.at.text === "null") return null;
      const entry = scope.find(expression.name, isValue);
      if (entry) return scope.context.declarations.valueOf(entry, expression.at);
      return lenient ? expression.at.text : scope.reportUnknown(expression.name, "constant");
    }
    case "unary": {
      const operand = inner(expression.operand);
      const { operator } = expression;
      if (typeof operand === "bigint") return operator === "-" ? -operand : operator === "~" ? ~operand : operand;
      if (typeof operand === "number" && operator !== "~") return operator === "-" ? 0 - operand : operand;
      return operand === undefined
        ? undefined
        : fail(`\`${operator}\` cannot be applied to this value`, "give it a number");
    }
    case "binary": {
      const [left, right] = [inner(expression.left), inner(expression.right)];
      if (left === undefined || right === undefined) return undefined;
      if ("/%".includes(expression.operator) && Number(right) === 0)
        return fail("this divides by zero", "change the divisor");
      return finite(
        combine(expression.operator, left, right) ??
          fail(
            `\`${expression.operator}\` cannot be applied to these values`,
            "give it numbers; bit operators take integers",
          ),
      );
    }
  }
}

const EXACT: Record<string, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "|": (a, b) => a | b,
  "&": (a, b) => a & b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => (b > 1024n ? WIDEST : a << b),
  ">>": (a, b) => (b < -1024n ? WIDEST : a >> b),
};

const INEXACT: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

function combine(operator: string, left: Value, right: Value): Value | undefined {
  if (typeof left === "bigint" && typeof right === "bigint") return EXACT[operator]?.(left, right);
  const [a, b] = [toJson(left), toJson(right)];
  return typeof a === "number" && typeof b === "number" ? INEXACT[operator]?.(a, b) : undefined;
}

/** A bound, a size or a width. */
export function evaluateCount(
  expression: Expression,
  scope: Scope,
  least = 1,
  most = Number.MAX_SAFE_INTEGER,
): number | undefined {
  const value = evaluate(expression, scope);
  if (typeof value === "bigint" && value >= least && value <= most) return Number(value);
  const range = most === Number.MAX_SAFE_INTEGER ? `from ${least} up` : `from ${least} to ${most}`;
  if (value !== undefined)
    scope.context.reporter.error("bad-value", `this should be an integer ${range}`, expression.at, {
      help: "correct the value",
    });
  return undefined;
}
