/** The lowest and the highest value of a format such as `int32` or `uint8`. */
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
