import { INEXACT } from "./numerals.js";
import { isWide, type SchemaObject } from "./schema-object.js";

export function integerRange(format: string | undefined): [bigint, bigint] | undefined {
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)$/.exec(format ?? "") ?? [];
  if (!bits) return undefined;
  const size = 2n ** BigInt(bits);
  return unsigned ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
}

/** A number as the decimal that it prints as: digits, and a power of ten. */
function toDecimal(value: number | bigint): [digits: bigint, exponent: number] {
  const [mantissa = "", exponent = "0"] = String(value).split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** Decides in decimal, where 19.99 is a multiple of 0.01. */
export function isMultiple(value: number | bigint, divisor: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(divisor)) return Number(value) % divisor === 0;
  const [[digits, exponent], [unit, unitExponent]] = [toDecimal(value), toDecimal(divisor)];
  const scale = 10n ** BigInt(Math.abs(exponent - unitExponent));
  return exponent >= unitExponent ? (digits * scale) % unit === 0n : digits % (unit * scale) === 0n;
}

export function boundsFault(value: number | bigint, schema: SchemaObject): string | undefined {
  const [lowest, highest] = integerRange(schema.format) ?? [];
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema;
  for (const bound of [lowest, minimum]) if (bound !== undefined && value < bound) return `must be >= ${bound}`;
  for (const bound of [highest, maximum]) if (bound !== undefined && value > bound) return `must be <= ${bound}`;
  if (exclusiveMinimum !== undefined && value <= exclusiveMinimum) return `must be > ${exclusiveMinimum}`;
  if (exclusiveMaximum !== undefined && value >= exclusiveMaximum) return `must be < ${exclusiveMaximum}`;
  return multipleOf === undefined || isMultiple(value, multipleOf) ? undefined : `must be a multiple of ${multipleOf}`;
}

/** What the numeric keywords of a schema have against a bigint, which the validator cannot compare itself. */
export function bigintFault(value: bigint, schema: SchemaObject): string | undefined {
  const types = [schema.type ?? "number"].flat();
  if (!types.includes("number") && !isWide(schema) && !Number.isSafeInteger(Number(value))) return INEXACT;
  const fault = boundsFault(value, schema);
  if (fault) return fault;
  const listed = schema.const === undefined ? schema.enum : [schema.const];
  const isListed = listed?.some((item) => Number.isInteger(item) && BigInt(item as number) === value) ?? true;
  return isListed ? undefined : "must be equal to one of the allowed values";
}

export function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}
