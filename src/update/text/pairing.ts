import { isDeepStrictEqual } from "node:util";
import { groupBy, isObject, type Json, type JsonObject } from "../../hir/json.js";

/** For each item of a changed list, the index of the item that it was: an equal one, a namesake, or the one in its place. */
export function pairItems(before: readonly Json[], after: readonly Json[]): (number | undefined)[] {
  const sources: (number | undefined)[] = after.map(() => undefined);
  const free = new Set(before.keys());
  for (const keyOf of [(item: Json) => JSON.stringify(item), identityOf]) {
    const candidates = groupBy(free, (index) => keyOf(before[index] ?? null));
    for (const [index, item] of after.entries()) {
      const key = sources[index] === undefined ? keyOf(item) : undefined;
      const source = key === undefined ? undefined : candidates.get(key)?.shift();
      if (source !== undefined && free.delete(source)) sources[index] = source;
    }
  }
  for (const index of after.keys()) {
    const next = index === 0 ? 0 : (sources[index - 1] ?? -2) + 1;
    const [old, item] = [before[next], after[index]];
    const isOther = (identityOf(old) ?? identityOf(item)) !== undefined && !isAkin(old, item);
    if (sources[index] === undefined && !isOther && free.delete(next)) sources[index] = next;
  }
  return sources;
}

/** Whether one object may have become the other: both are references, or half of what they say is the same. */
function isAkin(one: Json | undefined, other: Json | undefined): boolean {
  if (isObject(one) && isObject(other) && one.$ref !== undefined && other.$ref !== undefined) return true;
  return isDeepStrictEqual(one, other) || likenessOf(factsOf(one), factsOf(other), 1) >= 0.5;
}

function identityOf(item: Json | undefined): string | undefined {
  const name = isObject(item) ? (item.$ref ?? item.url ?? item.name) : undefined;
  return isObject(item) && typeof name === "string" ? `${item.in} ${name}` : undefined;
}

/** A value with fewer scalars is like another by chance. */
const LEAST_TELLING = 4;
const MOST_PAIRS = 10_000;

/** The keys that are new in `after` and stand for one that is gone, each with that one: it is much like it, or akin to it and in its place. */
export function renamedKeys(before: JsonObject, after: JsonObject): Map<string, string> {
  const [oldKeys, newKeys] = [Object.keys(before), Object.keys(after)];
  const gone = new Set(oldKeys.filter((key) => !Object.hasOwn(after, key) && isObject(before[key])));
  const come = gone.size > 0 ? newKeys.filter((key) => !Object.hasOwn(before, key) && isObject(after[key])) : [];
  const renamed = new Map<string, string>();
  const pairInPlace = (fits: (old: Json | undefined, next: Json | undefined) => boolean): void => {
    for (const [index, key] of newKeys.entries()) {
      const old = oldKeys[index] ?? "";
      if (gone.has(old) && come.includes(key) && !renamed.has(key) && fits(before[old], after[key]) && gone.delete(old))
        renamed.set(key, old);
    }
  };
  pairInPlace(isDeepStrictEqual);
  const left = come.filter((key) => !renamed.has(key));
  if (left.length === 0 || left.length * gone.size > MOST_PAIRS) return renamed;
  const facts = new Map([...gone].map((key) => [key, factsOf(before[key])]));
  const pairs = left.flatMap((key) => {
    const own = factsOf(after[key]);
    return [...facts].map(([old, other]) => ({ key, old, likeness: likenessOf(own, other, LEAST_TELLING) }));
  });
  for (const { key, old } of pairs.filter(({ likeness }) => likeness > 0.5).sort((a, b) => b.likeness - a.likeness))
    if (!renamed.has(key) && gone.delete(old)) renamed.set(key, old);
  pairInPlace(isAkin);
  return renamed;
}

/** Each scalar in a value, with the keys that lead to it. */
function factsOf(value: Json | undefined, path = "", facts = new Set<string>()): Set<string> {
  if (typeof value !== "object" || value === null) return facts.add(`${path}=${value}`);
  for (const [key, child] of Object.entries(value))
    factsOf(child, Array.isArray(value) ? path : `${path}/${key}`, facts);
  return facts;
}

function likenessOf(one: ReadonlySet<string>, other: ReadonlySet<string>, least: number): number {
  const common = [...one].filter((fact) => other.has(fact)).length;
  return common < least ? 0 : common / Math.max(one.size, other.size);
}

/** Puts each key of `wanted` that `keys` lacks after the one that it follows there. One that follows none goes first, or else last. */
export function withNewKeys(
  keys: readonly string[],
  wanted: readonly string[],
  isNew: (key: string) => boolean,
  mayLead: boolean,
): string[] {
  const present = new Set(keys);
  const followers = new Map<string | undefined, string[]>();
  let anchor: string | undefined;
  for (const key of wanted) {
    if (present.has(key)) anchor = key;
    else if (isNew(key) && !followers.get(anchor)?.push(key)) followers.set(anchor, [key]);
  }
  const [loose = [], rest] = [followers.get(undefined), keys.flatMap((key) => [key, ...(followers.get(key) ?? [])])];
  return mayLead ? [...loose, ...rest] : [...rest, ...loose];
}

/** Whether the keys that two objects have in common are in another order. */
export function isReordered(before: JsonObject, after: JsonObject): boolean {
  const common = Object.keys(after).filter((key) => Object.hasOwn(before, key));
  return Object.keys(before)
    .filter((key) => Object.hasOwn(after, key))
    .some((key, index) => key !== common[index]);
}
