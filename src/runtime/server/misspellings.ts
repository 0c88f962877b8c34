import { closest, distance } from "fastest-levenshtein";
import type { Fields } from "../core/records.js";

/** The same but for case and underscores, or for one slip of the hand. */
function isSlip(written: string, meant: string): boolean {
  const [one = "", other = ""] = [written, meant].map((name) => name.toLowerCase().replaceAll("_", ""));
  const edits = distance(one, other);
  return edits <= 1 || (edits === 2 && [...one].sort().join() === [...other].sort().join());
}

/** An object's functions by name, those of its class included. No getter is run. */
function methodsOf(api: object): Map<string, unknown> {
  const methods = new Map<string, unknown>();
  for (let holder = api; holder && holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (typeof value === "function" && name !== "constructor" && !methods.has(name)) methods.set(name, value);
  }
  return methods;
}

/**
 * The methods that are all but named like a missing one. An object may have helpers too: those that its other methods
 * call, and those whose name starts with `_`.
 */
export function misspeltMethods(api: Fields, missing: readonly string[], operations: readonly string[]): string[] {
  const methods = missing.length > 0 ? [...methodsOf(api)] : [];
  const known = new Set(operations);
  const isCalled = (name: string): boolean =>
    methods.some(([other, method]) => other !== name && String(method).includes(`.${name}`));
  return methods.flatMap(([name]) => {
    const meant = known.has(name) || name[0] === "_" ? undefined : missing.find((other) => isSlip(name, other));
    return meant === undefined || isCalled(name) ? [] : `${name} (did you mean ${meant}?)`;
  });
}

/** A scheme's name, with the closest of the verifiers that belong to no scheme. */
export function withStray(scheme: string, strays: readonly string[]): string {
  return strays.length === 0 ? scheme : `${scheme} (it has ${closest(scheme, strays)}, which is no scheme)`;
}
