import { type Fields, isObject, pointerTo } from "../records.js";
import type { Check } from "./check.js";

/** One reason why a value is invalid. */
export interface SchemaError {
  /** A JSON pointer into the value. */
  pointer: string;
  message: string;
}

/** For a very deep value, or a very long string under a pattern. Either can overflow the stack. */
export const TOO_COMPLEX: SchemaError = { pointer: "", message: "is too complex to check" };

/** Thrown for a part of a value that cannot be encoded or decoded. The caller says what the whole value is. */
export class InvalidValue extends Error implements SchemaError {
  pointer = "";
}

/** One line with the first error and the number of others, as in `params /id is required (and 2 more)`. */
export function summarize(subject: string, errors: readonly SchemaError[]): string {
  const first = [subject, errors[0]?.pointer, errors[0]?.message].filter(Boolean).join(" ");
  return errors.length > 1 ? `${first} (and ${errors.length - 1} more)` : first;
}

/** Which errors of a value are listed. */
export interface Listing {
  limit: number;
  /** Only the first error is listed, or the first of each branch of a union. */
  stopsAtFirst?: boolean;
  /** A union of one schema and `null` lists only the errors of that schema, however the union is written. */
  skipsNull?: boolean;
}

/** Collects the validation errors of one value, each with its pointer. */
export class ErrorList {
  readonly errors: SchemaError[] = [];
  readonly listing: Listing;
  readonly #path: (string | number)[] = [];
  #isStopped = false;

  constructor(listing: Listing) {
    this.listing = listing;
  }

  /** Adds an error for the current value or, with `key`, for that property of it. */
  add(message: string, key?: string): void {
    if (this.#isStopped) return;
    const pointer = this.#path.map(pointerTo).join("") + (key === undefined ? "" : pointerTo(key));
    if (!this.errors.some((it) => it.message === message && it.pointer === pointer))
      this.errors.push({ pointer, message });
    this.#isStopped = this.listing.stopsAtFirst || this.errors.length >= this.listing.limit;
  }

  /** Adds the errors of a property or an item of the current value. */
  addMember(key: string | number, check: Check, value: unknown): void {
    if (this.#isStopped) return;
    this.#path.push(key);
    check.explain(value, this);
    this.#path.pop();
  }

  /** Adds the errors of a value for each of several alternatives, and then `summary`. */
  addAlternatives(checks: readonly Check[], value: unknown, summary: string): void {
    if (this.#isStopped) return;
    for (const check of checks) {
      check.explain(value, this);
      this.#isStopped = this.errors.length >= this.listing.limit;
    }
    this.add(summary);
  }
}

/** Whether a value has more than 500 parts. A long key counts as several, because each pointer below it repeats it. */
export function isLarge(whole: unknown): boolean {
  let left = 500;
  const exceeds = (value: unknown): boolean => {
    if (--left < 0) return true;
    if (Array.isArray(value)) return value.some(exceeds);
    for (const key in isObject(value) ? value : {}) {
      left -= key.length >> 6;
      if (exceeds((value as Fields)[key])) return true;
    }
    return false;
  };
  return exceeds(whole);
}
