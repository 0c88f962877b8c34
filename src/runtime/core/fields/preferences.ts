import type { Shape } from "../values/shape.js";

/** Browsers and HTTP libraries write these for their caller, as a list of all that they would take. */
const LISTS = /^accept-(encoding|language|charset)$/i;

/** What such a header asks for, the best first; nothing for any other header, or for one plain value. */
export function preferencesIn(name: string, text: string): string[] | undefined {
  if (!LISTS.test(name) || !/[,;*]/.test(text)) return undefined;
  return text
    .split(",", 50)
    .map((item) => ({ value: (item.split(";")[0] ?? "").trim(), quality: Number(/;\s*q=(.*)/.exec(item)?.[1] ?? 1) }))
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality)
    .map(({ value }) => value);
}

/** The first that a schema accepts, in the spelling that it lists: these values have no case. */
export function bestOf(preferences: readonly string[], shape: Shape): string | undefined {
  const listed = shape.parts.flatMap((part) => part.enum ?? []).map(String);
  return preferences
    .map((item) => listed.find((value) => value.toLowerCase() === item.toLowerCase()) ?? item)
    .find((item) => shape.accepts(item));
}
