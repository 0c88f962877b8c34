import { groupBy } from "../hir/json.js";

/** An old item with its successor. One that was removed or added stands alone. */
export type Pair<T> = [old: T, next: T] | [old: T, next: undefined] | [old: undefined, next: T];

/** Pairs items by the first of the keys that they share, in the old order with additions last. `undefined` is no key. */
export function pairUp<T>(
  olds: readonly T[],
  nexts: readonly T[],
  ...keys: ((item: T, isOld: boolean) => string | undefined)[]
): Pair<T>[] {
  const successors = new Map<number, T>();
  const free = new Map(nexts.entries());
  for (const keyOf of keys) {
    if (free.size === 0) break;
    const candidates = groupBy(free, ([, next]) => keyOf(next, false));
    candidates.delete(undefined);
    for (const [index, old] of olds.entries()) {
      const found = successors.has(index) ? undefined : candidates.get(keyOf(old, true))?.shift();
      if (!found) continue;
      successors.set(index, found[1]);
      free.delete(found[0]);
    }
  }
  return [
    ...olds.map((old, index) => [old, successors.get(index)] as Pair<T>),
    ...[...free.values()].map((next): Pair<T> => [undefined, next]),
  ];
}
