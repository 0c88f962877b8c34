import type { ErrorList } from "./errors.js";

/** A compiled schema, or one compiled keyword. */
export interface Check<Value = unknown> {
  /** Whether the value is valid. The `test` of a whole schema alone decides that. */
  test(value: Value): boolean;
  /** Adds the reasons why `test` fails. It adds nothing for a valid value. */
  explain(value: Value, errors: ErrorList): void;
}

/** The check of a schema that allows every value. */
export const PASS: Check = { test: () => true, explain() {} };

/** A check with one error message. */
export function rule<Value>(
  test: (value: Value) => boolean,
  message: string | ((value: Value) => string),
): Check<Value> {
  return {
    test,
    explain(value, errors) {
      if (!test(value)) errors.add(typeof message === "string" ? message : message(value));
    },
  };
}

/** A check that passes if all of these do. Entries that are not checks are skipped. */
export function every<Value>(given: readonly (Check<Value> | false | undefined)[]): Check<Value> {
  const checks = given.filter((check) => check && check !== PASS) as Check<Value>[];
  if (checks.length <= 1) return checks[0] ?? PASS;
  const tests = checks.map(({ test }) => test).filter((test) => test !== PASS.test);
  const last = tests.pop() ?? PASS.test;
  return {
    test: tests.reduceRight((rest, first) => (value) => first(value) && rest(value), last),
    explain(value, errors) {
      for (const check of checks) check.explain(value, errors);
    },
  };
}

/** A check that runs the check that `choose` returns for the value. */
export function chosen<Value>(choose: (value: Value) => Check<Value>): Check<Value> {
  return {
    test: (value) => choose(value).test(value),
    explain: (value, errors) => choose(value).explain(value, errors),
  };
}

/** A check that runs `then` for the values that `condition` accepts, and `otherwise` for all others. */
export function when<Value>(condition: (value: unknown) => boolean, then: Check<Value>, otherwise = PASS): Check {
  const [testThen, testOtherwise] = [then.test, otherwise.test];
  return {
    test: (value) => (condition(value) ? testThen(value as Value) : testOtherwise(value)),
    explain: (value, errors) => (condition(value) ? then : otherwise).explain(value as Value, errors),
  };
}
