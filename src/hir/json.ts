export type Json = null | boolean | number | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Drops `undefined` fields, so that a value equals what comes back from its JSON. */
export function compact<T extends object>(value: T): T {
  const result = {} as T;
  for (const key in value) {
    const field = value[key];
    if (field === undefined) continue;
    // Assigned plainly, this one key would set the prototype.
    if (key === "__proto__")
      Object.defineProperty(result, key, { value: field, enumerable: true, writable: true, configurable: true });
    else result[key] = field;
  }
  return result;
}

/** `compact`, for a value that is JSON by construction. */
export function jsonObject(value: object): JsonObject {
  return compact(value) as JsonObject;
}

/**
 * `{ ...value, ...fields }`, for a value with known keys. V8 gives each result of a spread that adds a key a shape of its own,
 * which slows all code that then reads them.
 */
export function extended<T extends object, U extends Partial<T> | object>(value: T, fields: U): Omit<T, keyof U> & U {
  return Object.assign({}, value, fields);
}

export function nonEmpty<T extends object>(value: T | undefined): T | undefined {
  for (const _ in value) return value;
  return undefined;
}

export function mapValues<T, U>(record: Record<string, T>, change: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

export function omit(value: JsonObject, keys: readonly string[]): JsonObject;
export function omit<T extends object, K extends keyof T>(value: T, keys: readonly K[]): Omit<T, K>;
export function omit<T extends object, K extends keyof T>(value: T, keys: readonly K[]): Omit<T, K> {
  return Object.fromEntries(Object.entries(value).filter(([key]) => !keys.includes(key as K))) as Omit<T, K>;
}

/** Named items in the order that they have as the keys of a JSON object, where names that are integers come first. */
export function inJsonOrder<T extends { name: string }>(items: T[]): T[] {
  return items.some(({ name }) => /^\d/.test(name))
    ? Object.values(Object.fromEntries(items.map((item) => [item.name, item])))
    : items;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** A key as a step of a JSON pointer. */
export function toPointerToken(key: string): string {
  return key.replaceAll("~", "~0").replaceAll("/", "~1");
}

export function fromPointerToken(token: string): string {
  return token.replaceAll("~1", "/").replaceAll("~0", "~");
}
