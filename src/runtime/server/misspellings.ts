import { closest, distance } from "fastest-levenshtein";
import type { Fields } from "../core/records.js";

const plain = (name: string): string => name.toLowerCase().replaceAll("_", "");

/** One slip of the hand. Names that differ in their first letter or in a digit are meant to: `setUser`, `getUserV1`. */
function isSlip(written: string, meant: string): boolean {
  const [one, other] = [plain(written), plain(meant)];
  if (one[0] !== other[0] || one.replace(/\D/g, "") !== other.replace(/\D/g, "")) return false;
  const edits = distance(one, other);
  return edits <= 1 || (edits === 2 && [...one].sort().join() === [...other].sort().join());
}

/** An object's functions with their names, those of its class included. No getter is run. */
function methodsOf(api: object): [name: string, method: unknown][] {
  const methods: [string, unknown][] = [];
  for (let holder = api; holder && holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (typeof value === "function" && name !== "constructor") methods.push([name, value]);
  }
  return methods;
}

/**
 * The methods that are all but named like a missing one, other than helpers: those that another method calls, and those
 * whose name starts with `_`. A class may have other uses for such a name, so there it is only `doubtful`.
 */
export function misspeltMethods(
  api: Fields,
  missing: readonly string[],
  operations: readonly string[],
): Record<"sure" | "doubtful", string[]> {
  const methods = missing.length > 0 ? methodsOf(api) : [];
  const known = new Set(operations);
  const isLiteral = Object.getPrototypeOf(Object.getPrototypeOf(api) ?? Object.prototype) === null;
  const calls = (method: unknown): string[] => String(method).match(/(?<=\b(?:this|api)\.)[\w$]+/g) ?? [];
  const found = { sure: [] as string[], doubtful: [] as string[] };
  for (const name of new Set(methods.map(([key]) => key))) {
    const meant = known.has(name) || name[0] === "_" ? undefined : missing.find((other) => isSlip(name, other));
    if (meant === undefined || methods.some(([other, method]) => other !== name && calls(method).includes(name)))
      continue;
    found[isLiteral || plain(name) === plain(meant) ? "sure" : "doubtful"].push(`${name} (did you mean ${meant}?)`);
  }
  return found;
}

/** A scheme's name, with the closest of the verifiers that belong to no scheme. */
export function withStray(scheme: string, strays: readonly string[]): string {
  return strays.length === 0 ? scheme : `${scheme} (it has ${closest(scheme, strays)}, which is no scheme)`;
}
