export const INEXACT = "is beyond 2^53, where a number is no longer exact";

export const INTEGER = /^-?(?:0|[1-9]\d*)$/;
export const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** An integer's digits as a number where that is exact, else as a bigint if `wide`. */
export function parseInteger(digits: string, wide: boolean): number | bigint {
  const number = Number(digits);
  return wide && !Number.isSafeInteger(number) && digits.length <= 21 ? BigInt(digits) : number;
}

/** A count with its unit, as in "1 byte" and "2 bytes". */
export function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}
