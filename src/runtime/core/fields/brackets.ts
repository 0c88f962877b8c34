import { type Limits, tooDeep } from "../limits.js";
import type { Text } from "./from-text.js";
import { Malformed } from "./pairs.js";
import type { Shape } from "./shape.js";

/** The keys in `a[b][]`: `a`, `b` and an empty one. A name that is not of this form is one key. */
export function bracketPath(name: string): string[] {
  const open = name.indexOf("[");
  if (open <= 0 || !name.endsWith("]")) return [name];
  const keys = name.slice(open + 1, -1).split("][");
  return keys.some((key) => /[[\]]/.test(key)) ? [name] : [name.slice(0, open), ...keys];
}

/**
 * The keys in what follows a field's name, as in `[b][]` or `.b[0].c`; none if that does not lead into the field. A dot
 * is an ordinary character too, so it counts only where the field has parts.
 */
export function pathBelow(rest: string, shape: Shape): string[] | undefined {
  if (rest[0] === "." && shape.names.has(rest.slice(1))) return [rest.slice(1)];
  if (rest[0] === "." && !(shape.is("object") || (shape.is("array") && /^\.\d/.test(rest)))) return undefined;
  const steps = [...rest.matchAll(/\[([^[\]]*)\]|\.([^.[\]]+)/gy)];
  const isWhole = steps.length > 0 && steps.reduce((length, [step]) => length + step.length, 0) === rest.length;
  return isWhole ? steps.map(([, bracketed, dotted]) => bracketed ?? dotted ?? "") : undefined;
}

/** Where a field of this name belongs among an object's declared properties, if it does. */
export function declaredPath(name: string, shape: Shape): string[] | undefined {
  if (shape.names.has(name)) return [name];
  let best: string[] | undefined;
  for (const declared of shape.names) {
    const stem = stemOf(declared);
    // An open object has a property of the whole name.
    if (!name.startsWith(stem) || (name[stem.length] === "." && shape.isOpen)) continue;
    const below = name === stem ? [] : pathBelow(name.slice(stem.length), shape.anyProperty(declared));
    if (below && declared.length > (best?.[0]?.length ?? -1)) best = [declared, ...below];
  }
  return best;
}

/** The other names that clients give a field: `a` for `a[]`, and `a[b]` for `a.b` or the reverse. */
export function aliasesOf(name: string): string[] {
  const [first = "", ...keys] = name.includes("[") ? bracketPath(name) : name.split(".");
  if (keys.length === 0 || first === "") return [];
  if (keys.includes("")) return name.endsWith("[]") ? [stemOf(name)] : [];
  return [name.includes("[") ? [first, ...keys].join(".") : `${first}[${keys.join("][")}]`];
}

/** Contracts written for Rails and PHP have the brackets of a list in its name. */
export function stemOf(name: string): string {
  return name.endsWith("[]") ? name.slice(0, -2) : name;
}

/** Where a field of a form belongs. */
export function formPath(name: string, shape: Shape): string[] {
  return declaredPath(name, shape) ?? bracketPath(name);
}

/** Puts the values of one field into a tree. An empty key stands for the next index: each value gets its own. */
export function insertAt(
  root: Map<string, Text>,
  path: readonly string[],
  values: readonly Text[],
  limits: Limits,
): void {
  if (path.length > limits.depth) throw tooDeep(limits);
  const spreadAt = path.indexOf("", 1);
  if (spreadAt > 0 && spreadAt < path.length - 1) {
    const [before, after] = [path.slice(0, spreadAt), path.slice(spreadAt + 1)];
    values.forEach((value, index) => void insertAt(root, [...before, String(index), ...after], [value], limits));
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
