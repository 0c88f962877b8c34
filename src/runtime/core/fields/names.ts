/** The name of a `name=value` text. */
export function nameOfPair(pair: string): string {
  return [...new URLSearchParams(`&${pair}`).keys()][0] ?? "";
}

/** Those `name=value` texts whose name is neither in one of the `own` texts nor among `names`. */
export function withoutNames(
  pairs: readonly string[],
  own: readonly string[],
  names: readonly string[] = [],
): readonly string[] {
  return pairs.filter((pair) => ![...own.map(nameOfPair), ...names].includes(nameOfPair(pair)));
}
