import { isObject } from "./json.js";
import type { Json, Type } from "./model.js";

// The extensions with which other tools name and describe the values of an `enum`. They stay in `extras`, as written.

/** What a contract says about one value of an enum. */
export interface EnumNote {
  name?: string | undefined;
  description?: string | undefined;
}

/** A mistake in one of these extensions. */
export interface EnumNoteProblem {
  extension: string;
  message: string;
  help: string;
}

/** Each is a list in the order of `enum`, or a map from a value to its text. The first that has an entry wins. */
export const ENUM_NOTE_LISTS = new Map<string, keyof EnumNote>([
  ["x-enum-varnames", "name"],
  ["x-enumNames", "name"],
  ["x-enum-descriptions", "description"],
  ["x-enumDescriptions", "description"],
]);

/** AutoRest's extension. Its `values` is a list of objects with a `value`, a `name` and a `description`. */
const AUTOREST = "x-ms-enum";

/** An entry of an extension, with the index of its value. */
type Entry = [index: number, field: keyof EnumNote, text: Json | undefined];
type Report = (message: string, help: string) => void;

/** The values of a type's `enum`. The `null` of a nullable one is last. */
export function enumValuesOf({ enum: values = [], nullable }: Type): Json[] {
  return nullable && !values.includes(null) ? [...values, null] : values;
}

/** Returns one note for each of `enumValuesOf(type)`. Whatever is malformed is left out, and is in `problems`. */
export function readEnumNotes(type: Type): { notes: EnumNote[]; problems: EnumNoteProblem[] } {
  const values = enumValuesOf(type);
  const notes = values.map((): EnumNote => ({}));
  const problems: EnumNoteProblem[] = [];
  for (const extension of [...ENUM_NOTE_LISTS.keys(), AUTOREST]) {
    const given = type.extras?.[extension];
    if (given === undefined) continue;
    const report: Report = (message, help) => {
      problems.push({ extension, message: `\`${extension}\` ${message}`, help });
    };
    const field = ENUM_NOTE_LISTS.get(extension);
    const entries = field ? listEntries(given, field, type, report) : autoRestEntries(given, type, report);
    const names = new Set<string>();
    for (const [index, key, text] of entries) {
      const value = JSON.stringify(values[index]);
      // A list needs a placeholder for a value that has no description.
      if (text === undefined || (key === "description" && (text === null || text === ""))) continue;
      if (typeof text !== "string" || text === "")
        report(`has no usable ${key} for ${value}; the entry is ignored`, "write a string that is not empty");
      else if (key === "name" && names.has(text))
        report(`repeats the name \`${text}\`; it is ignored for ${value}`, "give each value a name of its own");
      else {
        if (key === "name") names.add(text);
        (notes[index] as EnumNote)[key] ??= text;
      }
    }
  }
  return { notes, problems };
}

function listEntries(given: Json, field: keyof EnumNote, type: Type, report: Report): Entry[] {
  if (!type.enum) report("has no `enum` beside it, and is ignored", "move it to the schema that lists the values");
  else if (isObject(given))
    return Object.entries(given).flatMap(([key, text]) =>
      indexOf(key, type, report).map((at): Entry => [at, field, text]),
    );
  else if (!Array.isArray(given)) report("is not a list, and is ignored", `write one ${field} for each value`);
  else if (given.length === type.enum.length || given.length === enumValuesOf(type).length)
    return given.map((text, index) => [index, field, text]);
  else {
    const count = `${given.length} ${given.length === 1 ? "entry" : "entries"}`;
    report(
      `has ${count} where \`enum\` has ${type.enum.length}${type.nullable ? " and null" : ""}; it is ignored`,
      `write one ${field} for each value, in the same order`,
    );
  }
  return [];
}

function autoRestEntries(given: Json, type: Type, report: Report): Entry[] {
  const items = isObject(given) ? given.values : undefined;
  // Without `values`, it only names the enum itself.
  if (items === undefined || !type.enum) return [];
  if (!Array.isArray(items) || !items.every(isObject)) {
    report("has `values` that are not a list of objects; they are ignored", "give each a `value` and a `name`");
    return [];
  }
  return items.flatMap(({ value, name, description }) =>
    indexOf(keyOf(value ?? null), type, report).flatMap((index): Entry[] => [
      [index, "name", name],
      [index, "description", description],
    ]),
  );
}

/** A value as the key of a map has it. */
function keyOf(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** The index of the value that has this key, or nothing. */
function indexOf(key: string, type: Type, report: Report): [] | [number] {
  const index = enumValuesOf(type).findIndex((value) => keyOf(value) === key);
  if (index >= 0) return [index];
  report(`has an entry for \`${key}\`, which is not in \`enum\`; the entry is ignored`, "correct it, or remove it");
  return [];
}
