import type { Schema } from "../../descriptors.js";
import { counted } from "../../encoding/numerals.js";
import { type Fields, fieldOf } from "../../records.js";
import { type Check, every, rule, when } from "../check.js";
import type { Checker } from "../checker.js";
import type { Keywords, SchemaModules } from "../module.js";
import { isHidden, partsOf, patternOf, type SchemaObject } from "../schema-object.js";
import { firstDuplicate } from "./duplicates.js";
import { hasAtLeast, hasAtMost, lowestMaxLength } from "./lengths.js";
import { integerRange, isMultiple } from "./numbers.js";

type Numeric = number | bigint;

const atMost = (count: number, unit: string): string => `must have at most ${counted(count, unit)}`;
const atLeast = (count: number, unit: string): string => `must have at least ${counted(count, unit)}`;

const keywords: Keywords = {
  not({ not }, { strict }) {
    const check = not !== undefined && strict.of(not);
    return check && rule((value) => !check.test(value), "must NOT be valid");
  },
  fileSize: ({ file, minLength: least = 0, maxLength: most = Number.POSITIVE_INFINITY }) =>
    file &&
    when<Blob>(
      (value) => value instanceof Blob,
      every([
        rule(({ size }) => size >= least, atLeast(least, "byte")),
        rule(({ size }) => size <= most, atMost(most, "byte")),
      ]),
    ),

  integerFormat({ format }) {
    const range = integerRange(format);
    if (!range) return undefined;
    // A number is compared with numbers, which is faster.
    const [lowest, highest] = range.map(Number) as [number, number];
    return rule<Numeric>(
      (value) =>
        typeof value === "number" ? value >= lowest && value <= highest : value >= range[0] && value <= range[1],
      (value) => {
        const [least, most] = typeof value === "number" ? [lowest, highest] : range;
        return value < least ? `must be >= ${least}` : `must be <= ${most}`;
      },
    );
  },
  bounds: ({ maximum, minimum, exclusiveMaximum: above, exclusiveMinimum: below }) =>
    every<Numeric>([
      maximum !== undefined && rule((value) => value <= maximum, `must be <= ${maximum}`),
      minimum !== undefined && rule((value) => value >= minimum, `must be >= ${minimum}`),
      above !== undefined && rule((value) => value < above, `must be < ${above}`),
      below !== undefined && rule((value) => value > below, `must be > ${below}`),
    ]),
  multipleOf: ({ multipleOf }) =>
    multipleOf !== undefined && rule((value) => isMultiple(value, multipleOf), `must be a multiple of ${multipleOf}`),

  length: ({ maxLength: most, minLength: least }) =>
    every<string>([
      most !== undefined && rule((text) => hasAtMost(text, most), atMost(most, "character")),
      least !== undefined && rule((text) => hasAtLeast(text, least), atLeast(least, "character")),
    ]),
  pattern({ pattern }) {
    const expression = pattern !== undefined && patternOf(pattern);
    return expression && rule((text) => expression.test(text), `must match pattern "${pattern}"`);
  },

  itemCount: ({ maxItems: most, minItems: least }) =>
    every<unknown[]>([
      most !== undefined && rule((list) => list.length <= most, atMost(most, "item")),
      least !== undefined && rule((list) => list.length >= least, atLeast(least, "item")),
    ]),
  // Whether two items are equal shows only once they are plain data.
  uniqueItems: ({ uniqueItems }, { read, engine: { memo } }) =>
    uniqueItems &&
    !read &&
    rule(
      (list) => firstDuplicate(list, memo) < 0,
      (list) => `must not have duplicates, but item ${firstDuplicate(list, memo)} is one`,
    ),
  contains: (schema, checker) => schema.contains !== undefined && containsCheck(schema, checker),

  propertyCount: ({ maxProperties: most, minProperties: least }) =>
    every<Fields>([
      most !== undefined && rule((it) => Object.keys(it).length <= most, `must NOT have more than ${most} properties`),
      least !== undefined &&
        rule((it) => Object.keys(it).length >= least, `must NOT have fewer than ${least} properties`),
    ]),
  propertyNames({ propertyNames }, checker) {
    if (propertyNames === undefined) return undefined;
    const check = checker.of(propertyNames);
    return {
      test: (object) => Object.keys(object).every((name) => check.test(name)),
      explain(object, errors) {
        for (const name of Object.keys(object))
          if (!check.test(name)) errors.addAlternatives([check], name, "property name must be valid");
      },
    };
  },
  dependentRequired: ({ dependentRequired = {} }) =>
    every(
      Object.entries(dependentRequired).map(([name, others]) =>
        rule<Fields>(
          (object) =>
            fieldOf(object, name) === undefined || others.every((other) => fieldOf(object, other) !== undefined),
          `must have ${others.length === 1 ? "property" : "properties"} ${others.join(", ")} when property ${name} is present`,
        ),
      ),
    ),
};

function containsCheck(
  { contains = true, minContains: least = 1, maxContains: most }: SchemaObject,
  checker: Checker,
): Check<unknown[]> {
  const { read } = checker;
  const check = checker.strict.of(contains);
  const test = (list: unknown[]): boolean => {
    let count = 0;
    for (const [index, item] of list.entries()) {
      if (most === undefined ? count >= least : count > most) break;
      if (check.test(read ? read(item, index) : item)) count++;
    }
    return count >= least && count <= (most ?? count);
  };
  return rule(
    test,
    `must contain at least ${least}${most === undefined ? "" : ` and no more than ${most}`} valid item(s)`,
  );
}

/**
 * Rejects text that is longer than `maxLength` before anything else looks at it. This protects against a pattern that
 * backtracks, also if the pattern is in a referenced schema or in a branch.
 */
function guard(check: Check, schema: SchemaObject, { engine }: Checker): Check {
  const parts = partsOf([schema as Schema], engine.schemas);
  const most = lowestMaxLength(parts);
  const mayHavePattern = (part: SchemaObject): boolean =>
    (part.pattern ?? part.oneOf ?? part.anyOf ?? part.not ?? part.if) !== undefined;
  if (!Number.isFinite(most) || !parts.some(mayHavePattern) || parts.some(isHidden)) return check;
  const isTooLong = (value: unknown): boolean => typeof value === "string" && !hasAtMost(value, most);
  return when(
    isTooLong,
    rule(() => false, atMost(most, "character")),
    check,
  );
}

/** The keywords that TypeScript types cannot express, such as bounds, lengths and patterns. */
export const constraints: NonNullable<SchemaModules["constraints"]> = { keywords, guard };
