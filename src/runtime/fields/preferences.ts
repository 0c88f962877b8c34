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
