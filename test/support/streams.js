import { setTimeout as sleep } from "node:timers/promises";

/** A source without an end, which counts the items `taken` from it and knows whether it was `closed`. */
export function endless(item) {
  const source = Object.assign(items(), { taken: 0, closed: false });
  async function* items() {
    try {
      for (; ; source.taken++) yield item;
    } finally {
      source.closed = true;
    }
  }
  return source;
}

export async function* failing(items, error) {
  yield* items;
  throw error;
}

/** The value at which a growing count comes to rest. */
export async function settled(count) {
  for (let before = -1; ; await sleep(40)) {
    if (before > 0 && count() === before) return before;
    before = count();
  }
}
