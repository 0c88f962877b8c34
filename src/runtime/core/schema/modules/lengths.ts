import type { SchemaObject } from "../schema-object.js";

/** The number of characters as JSON Schema counts them, where a surrogate pair is one. */
function characterCount(text: string): number {
  return text.replace(/[\ud800-\udbff][\udc00-\udfff]/g, "_").length;
}

/** A character is one or two code units, so most texts need no count. */
export function hasAtMost(text: string, most: number): boolean {
  return text.length <= most || (text.length <= 2 * most && characterCount(text) <= most);
}

export function hasAtLeast(text: string, least: number): boolean {
  return text.length >= 2 * least - 1 || (text.length >= least && characterCount(text) >= least);
}

/** The lowest `maxLength` of some parts, or infinity. */
export function lowestMaxLength(parts: readonly SchemaObject[]): number {
  return parts.reduce((most, { maxLength = most }) => Math.min(most, maxLength), Number.POSITIVE_INFINITY);
}
