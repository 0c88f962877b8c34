import type { Shape } from "./shape.js";

/** Browsers and HTTP libraries write these headers for their caller, as a list of all that they would take. */
export function isPreference(header: string): boolean {
  return /^accept-(encoding|language|charset)$/i.test(header);
}

export function isList(text: string): boolean {
  return /[,;*]/.test(text);
}

/** The best item that a schema accepts, in the spelling that it lists: these values have no case. */
export function bestOf(text: string, shape: Shape): string | undefined {
  const listed = shape.parts.flatMap((part) => part.enum ?? []).map(String);
  const lookUp = (item: string): string | undefined =>
    listed.find((value) => value.toLowerCase() === item.toLowerCase());
  return text
    .split(",", 50)
    .map((item) => ({ value: (item.split(";")[0] ?? "").trim(), quality: Number(/;\s*q=(.*)/.exec(item)?.[1] ?? 1) }))
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality)
    .map(({ value }) => lookUp(value) ?? lookUp(languageOf(value)) ?? value)
    .find((item) => shape.node.check(item));
}

/** Who asks for `de-CH` takes `de` (RFC 4647). */
function languageOf(tag: string): string {
  return /^([a-z]{2,3})-[a-z]{2}/i.exec(tag)?.[1] ?? tag;
}
