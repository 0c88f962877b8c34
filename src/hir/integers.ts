/** The bounds of a sized integer format, from `int8` to `uint64`. */
export function integerRange(format: string | undefined): [minimum: bigint, maximum: bigint] | undefined {
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)$/.exec(format ?? "") ?? [];
  if (!bits) return undefined;
  const size = 2n ** BigInt(bits);
  return unsigned ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
}

/** Those bounds of a format that a JSON number can state exactly. */
export function exactBounds(format: string | undefined): { minimum?: number; maximum?: number } {
  const [minimum, maximum] = (integerRange(format) ?? []).map(Number);
  return {
    minimum: Number.isSafeInteger(minimum) ? minimum : undefined,
    maximum: Number.isSafeInteger(maximum) ? maximum : undefined,
  };
}

/** The warning for an integer that a JSON number cannot hold. No value tells a bound past 64 bits from its neighbour. */
export function roundingOf(exact: bigint, isBound: boolean): { message: string; help: string } | undefined {
  const rounded = Number(exact);
  if (!mayBeRounded(rounded, isBound) || BigInt(rounded) === exact) return undefined;
  const message = `${exact} is past what a JSON number holds exactly; it is read as ${BigInt(rounded)}`;
  return { message, help: "make the value a string, or check it in the handler" };
}

export function mayBeRounded(value: unknown, isBound: boolean): boolean {
  return Number.isInteger(value) && !Number.isSafeInteger(value) && !(isBound && Math.abs(value as number) >= 2 ** 63);
}
