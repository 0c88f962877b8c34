import type { Schema } from "../../descriptors.js";
import { isRecord } from "../../records.js";
import { type Check, chosen, every, PASS, when } from "../check.js";
import type { Checker } from "../checker.js";
import type { Branching } from "../module.js";
import { BranchChooser } from "./branch-choice.js";
import { taggedIndex } from "./branches.js";

const isOnlyNull = (schema: Schema | undefined): boolean =>
  isRecord(schema) && schema.type === "null" && Object.keys(schema).length === 1;

/** The number of checks that a value passes, counted up to `most`. */
function countPassed(checks: readonly Check[], value: unknown, most: number): number {
  let count = 0;
  for (const check of checks) if (check.test(value) && ++count === most) break;
  return count;
}

/** With `isExclusive`, a value must not pass more than one of the checks. */
function unionCheck(branches: readonly Schema[], checker: Checker, isExclusive: boolean, message: string): Check {
  const checks = branches.map((branch) => checker.of(branch));
  const notNull = checks.filter((_, index) => !isOnlyNull(branches[index]));
  const test = (value: unknown): boolean => countPassed(checks, value, isExclusive ? 2 : 1) === 1;
  return {
    test,
    explain(value, errors) {
      if (test(value)) return;
      if (errors.listing.skipsNull && value !== null && notNull.length === 1) return notNull[0]?.explain(value, errors);
      // A second match already decides, so the branches after it are not listed.
      const [, second] = checks.flatMap((check, index) => (check.test(value) ? index : []));
      errors.addAlternatives(checks.slice(0, second), value, message);
    },
  };
}

/** The keywords `oneOf` and `anyOf`, with discriminators. */
export const unions: Branching = {
  keywords: {
    anyOf({ anyOf }, checker) {
      const [first = true, second] = anyOf ?? [];
      // A nullable schema has the errors of its other branch alone.
      if (anyOf?.length === 2 && isOnlyNull(second)) return when((value) => value === null, PASS, checker.of(first));
      return anyOf && unionCheck(anyOf, checker, false, "must match a schema in anyOf");
    },
    oneOf({ oneOf, discriminator }, checker) {
      // Without the constraints, or with relaxed schemas, a valid value may seem to match several branches.
      const isExclusive = checker.modules.constraints !== undefined && checker.strict === checker;
      return (
        oneOf && !discriminator && unionCheck(oneOf, checker, isExclusive, "must match exactly one schema in oneOf")
      );
    },
    /** The tag selects one branch, so only that branch's errors are listed. */
    discriminator({ discriminator, oneOf = [] }, checker) {
      if (!discriminator) return undefined;
      const { propertyName, tags } = discriminator;
      const known = [...new Set(tags.flatMap((values) => values ?? []))];
      const tagged = { type: "object", required: [propertyName], properties: { [propertyName]: { enum: known } } };
      const fallback = tags.indexOf(null);
      return every([
        fallback < 0 && checker.of(tagged),
        chosen((value) => checker.of(oneOf[taggedIndex(discriminator, value)] ?? oneOf[fallback] ?? true)),
      ]);
    },
  },
  step(view, transformer) {
    const chooser = new BranchChooser(view, transformer);
    return { run: (value, path) => chooser.run(value, path), keepsScalars: false };
  },
};
