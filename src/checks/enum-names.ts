import { readEnumNotes } from "../hir/enum-notes.js";
import { Enums } from "../hir/enums.js";
import type { Hir, Type } from "../hir/model.js";

/** Reports a warning at a type, or at one of its keywords. */
type Warn = (code: string, type: Type, message: string, help: string, keyword?: string) => void;

/** Warns of a malformed list of names or descriptions beside an `enum`. */
export function checkEnumNotes(type: Type, warn: Warn): void {
  if (!type.extras) return;
  for (const { extension, message, help } of readEnumNotes(type).problems)
    warn("bad-enum-names", type, message, help, extension);
}

/** Warns where the branches of a named enum give one title to two values. */
export function checkEnumTitles({ types }: Hir, warn: Warn): void {
  const enums = new Enums(types);
  for (const declaration of types.filter(({ type }) => type.oneOf ?? type.anyOf)) {
    const owners = new Map<string | undefined, string>();
    for (const { name, value, titled } of enums.of(declaration)?.members ?? []) {
      const text = JSON.stringify(value);
      if (!owners.has(name)) owners.set(name, text);
      if (!titled || owners.get(name) === text) continue;
      const message = `\`${name}\` already names ${owners.get(name)}; the title is ignored as a name for ${text}`;
      warn("bad-enum-names", titled, message, "give each value a title of its own", "title");
    }
  }
}
