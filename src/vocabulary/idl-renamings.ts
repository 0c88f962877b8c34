import { capitalize, words } from "../hir/names.js";

export type Renaming = (name: string) => string;

const lowerWords = (name: string): string[] => words(name).map((word) => word.toLowerCase());

/** The rules of `@rename_all`. */
export const RENAMINGS = new Map<string, Renaming>([
  ["lowercase", (name) => name.toLowerCase()],
  ["UPPERCASE", (name) => name.toUpperCase()],
  ["PascalCase", (name) => lowerWords(name).map(capitalize).join("")],
  [
    "camelCase",
    (name) =>
      lowerWords(name)
        .map((word, index) => (index === 0 ? word : capitalize(word)))
        .join(""),
  ],
  ["snake_case", (name) => lowerWords(name).join("_")],
  ["SCREAMING_SNAKE_CASE", (name) => words(name).join("_").toUpperCase()],
  ["kebab-case", (name) => lowerWords(name).join("-")],
  ["SCREAMING-KEBAB-CASE", (name) => words(name).join("-").toUpperCase()],
]);
