import { isDeepStrictEqual } from "node:util";
import { generate, load } from "xidl-trait";

/** Writes a loaded contract as `idl` or `openapi`, and loads that text again. */
export async function convert(loaded, lang, options) {
  const [{ filename, filecontent: text }] = (await generate(loaded, { lang, name: loaded.name, ...options })).files;
  return { ...(await load(filename, { text, name: loaded.name })), text };
}

/** The first place where two JSON values differ, with both sides; nothing if they are equal. */
export function firstDifference(before, after, path = "") {
  if (before === after || isDeepStrictEqual(before, after)) return undefined;
  if (typeof before === "object" && typeof after === "object" && before && after) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
    for (const key of keys) {
      const found = firstDifference(before[key], after[key], `${path}/${before[key]?.id ?? before[key]?.name ?? key}`);
      if (found) return found;
    }
    if (Array.isArray(before) === Array.isArray(after)) return undefined;
  }
  const shown = (value) => JSON.stringify(value)?.slice(0, 300);
  return `${path}: ${shown(before)} became ${shown(after)}`;
}

/** Takes a contract through `first` and the other language, twice. Gives the first thing that changes, if any does. */
export async function tripFault(loaded, first) {
  const [there, back] = first === "idl" ? ["idl", "openapi"] : ["openapi", "idl"];
  const texts = new Map();
  let current = loaded;
  for (const lang of [there, back, there, back]) {
    current = await convert(current, lang);
    const difference = firstDifference(loaded.hir, current.hir);
    if (difference) return `through ${lang}, ${difference}`;
    if ((texts.get(lang) ?? current.text) !== current.text) return `the second trip changes the ${lang}`;
    texts.set(lang, current.text);
  }
  return undefined;
}
