import { type Fields, isObject } from "../records.js";
import type { Memo } from "./memo.js";
import { counted, isMultiple } from "./numbers.js";
import { asListed, type SchemaObject } from "./schema-object.js";
import type { Fits } from "./unevaluated.js";

// Keywords for ajv and the matcher alike. Each gives the message of a fault, or nothing.

function isStructured(value: unknown): value is object {
  return isObject(value);
}

/** Goes no deeper into `value` than `known` is. */
function isEqual(known: unknown, value: unknown): boolean {
  if (!isStructured(known) || !isStructured(value)) return known === asListed(value);
  if (Array.isArray(known) || Array.isArray(value)) {
    const isAsLong = Array.isArray(known) && Array.isArray(value) && known.length === value.length;
    return isAsLong && known.every((item, index) => isEqual(item, value[index]));
  }
  const entries = Object.entries(known);
  const isIn = ([key, item]: [string, unknown]): boolean =>
    Object.hasOwn(value, key) && isEqual(item, (value as Fields)[key]);
  return entries.every(isIn) && Object.keys(value).length === entries.length;
}

export function among(values: readonly unknown[]): (value: unknown) => string | undefined {
  const scalars = new Set(values);
  const structured = values.filter(isStructured);
  return (value) => {
    const isListed = isStructured(value)
      ? structured.some((known) => isEqual(known, value))
      : scalars.has(asListed(value));
    return isListed ? undefined : "must be equal to one of the allowed values";
  };
}

export function multipleFault(value: number, divisor: number): string | undefined {
  return isMultiple(value, divisor) ? undefined : `must be a multiple of ${divisor}`;
}

export function digitsFault(
  text: string,
  [lowest, highest]: readonly [bigint | string, bigint | string],
): string | undefined {
  const fits = /^-?\d{1,20}$/.test(text) && BigInt(text) >= BigInt(lowest) && BigInt(text) <= BigInt(highest);
  return fits ? undefined : `must be an integer from ${lowest} to ${highest}`;
}

export function sizeFault(size: number, unit: string, least = 0, most = size): string | undefined {
  if (size < least) return `must have at least ${counted(least, unit)}`;
  return size > most ? `must have at most ${counted(most, unit)}` : undefined;
}

export function repeatFault(items: readonly unknown[], memo: Memo): string | undefined {
  const seen = new Set<string>();
  const repeat = items.findIndex((item) => seen.size === seen.add(memo.identities.of(item)).size);
  return repeat < 0 ? undefined : `must not have duplicates, but item ${repeat} is one`;
}

export function containsFault(
  items: readonly unknown[],
  { contains = true, minContains = 1, maxContains }: SchemaObject,
  fits: Fits,
): string | undefined {
  let count = 0;
  for (const item of items) {
    if (maxContains === undefined ? count >= minContains : count > maxContains) break;
    if (fits(contains, item)) count++;
  }
  if (count >= minContains && count <= (maxContains ?? count)) return undefined;
  return `must contain at least ${minContains}${maxContains === undefined ? "" : ` and no more than ${maxContains}`} valid item(s)`;
}
