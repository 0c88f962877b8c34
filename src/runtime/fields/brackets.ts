import { exceeded, type Limits } from "../limits.js";
import { definedEntries } from "../records.js";
import type { Text } from "../schema/from-text.js";
import { Malformed } from "./pairs.js";

/** The keys in `a[b][]`: `a`, `b` and an empty one. A name that is not of this form is one key. */
export function bracketPath(name: string): string[] {
  const open = name.indexOf("[");
  if (open <= 0 || !name.endsWith("]")) return [name];
  const keys = name.slice(open + 1, -1).split("][");
  return keys.some((key) => /[[\]]/.test(key)) ? [name] : [name.slice(0, open), ...keys];
}

/** Puts the values of one field into a tree. An empty key stands for the next index: each value gets its own. */
export function insertAt(
  root: Map<string, Text>,
  path: readonly string[],
  values: readonly Text[],
  limits: Limits,
): void {
  if (path.length > limits.depth) throw exceeded("depth", limits);
  const spreadAt = path.indexOf("", 1);
  if (spreadAt > 0 && spreadAt < path.length - 1) {
    values.forEach((value, index) => void insertAt(root, path.with(spreadAt, String(index)), [value], limits));
    return;
  }
  const keys = spreadAt > 0 ? path.slice(0, -1) : path;
  let holder = root;
  for (const key of keys.slice(0, -1)) {
    const next = holder.get(key) ?? new Map<string, Text>();
    if (!(next instanceof Map)) throw new Malformed(`has both a value and fields under "${key}"`);
    holder.set(key, next);
    holder = next;
  }
  const last = keys.at(-1) ?? "";
  if (holder.has(last)) throw new Malformed(`has "${last}" in two forms`);
  holder.set(last, spreadAt > 0 ? [...values] : oneOrMany(values));
}

export function oneOrMany(values: readonly Text[]): Text {
  return values.length === 1 ? (values[0] ?? "") : [...values];
}

/** The leaves of a value, each under its bracketed name. */
export function flattenBrackets(name: string, value: unknown): [string, unknown][] {
  if (typeof value !== "object" || value === null || value instanceof Blob || value instanceof Date)
    return [[name, value]];
  return definedEntries(value).flatMap(([key, child]) => {
    if (key === "" || /[[\]]/.test(key))
      throw new TypeError(`the key ${JSON.stringify(key)} of ${name} cannot be written in brackets`);
    return flattenBrackets(`${name}[${key}]`, child);
  });
}
