import { type Fields, isObject } from "./records.js";

/** How many levels a value may nest by default. */
export const DEFAULT_DEPTH = 128;

/** Whether a value has more than this many levels of objects and lists. A circular value always has. */
export function nestsDeeper(value: object, levels: number): boolean {
  if (levels === 0) return true;
  if (Array.isArray(value)) {
    for (const item of value) if (isObject(item) && nestsDeeper(item, levels - 1)) return true;
    return false;
  }
  for (const key in value) {
    const field = (value as Fields)[key];
    if (isObject(field) && nestsDeeper(field, levels - 1)) return true;
  }
  return false;
}
