import { closest, distance } from "fastest-levenshtein";
import { type Fields, own } from "../../core/records.js";

const normalize = (name: string): string => name.toLowerCase().replaceAll("_", "");

/** Whether two names differ by one typo. Another first letter or digit is taken as deliberate: `setUser`, `getUserV1`. */
function isTypo(written: string, meant: string): boolean {
  const [one, other] = [normalize(written), normalize(meant)];
  if (one[0] !== other[0] || one.replace(/\D/g, "") !== other.replace(/\D/g, "")) return false;
  const edits = distance(one, other);
  return edits <= 1 || (edits === 2 && [...one].sort().join() === [...other].sort().join());
}

/** The names of an object's methods, including those of its class. No getter is run. */
function methodNames(api: object): string[] {
  const names = new Set<string>();
  for (let holder = api; holder && holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (typeof value === "function" && name !== "constructor") names.add(name);
  }
  return [...names];
}

/** Describes each method whose name is one typo away from a missing one. Names that start with `_` are private. */
export function misspeltMethods(api: Fields, missing: readonly string[], operations: Readonly<Fields>): string[] {
  return (missing.length > 0 ? methodNames(api) : []).flatMap((name) => {
    const meant = own(operations, name) || name[0] === "_" ? undefined : missing.find((other) => isTypo(name, other));
    return meant === undefined ? [] : `${name} (did you mean ${meant}?)`;
  });
}

/** A scheme's name, with the closest of the verifiers that belong to no scheme. */
export function withSuggestion(scheme: string, unused: readonly string[]): string {
  return unused.length === 0 ? scheme : `${scheme} (it has ${closest(scheme, unused)}, which is no scheme)`;
}
