import { createRequire } from "node:module";
import type { Structures } from "ts-morph";

// ts-morph gets the outline of a declaration or a member, with numbered slots where names, types, values and comments go: it
// would scan that text character by character, and re-indent it. A module has few outlines, and each is printed once.

// Required, not imported: for an import Node first scans all of this very large package for its export names.
const tsMorph = createRequire(import.meta.url)("ts-morph") as typeof import("ts-morph");

export const { StructureKind, VariableDeclarationKind } = tsMorph;

/** Gives what stands for a text in a structure. */
export type Slot = (text: string) => string;

/** Gives the printed structure, with a text in each slot. */
type Outline = (texts: readonly string[]) => string;

const OUTLINES = new Map<string, Outline>();

export function print(describe: (slot: Slot) => Structures): string {
  const texts: string[] = [];
  const structure = describe((text) => slotAt(texts.push(text) - 1));
  const key = JSON.stringify(structure);
  const outline = OUTLINES.get(key) ?? outlineOf(structure);
  OUTLINES.set(key, outline);
  return outline(texts);
}

export function slotAt(index: number): string {
  return `§${index}§`;
}

export function outlineOf(structure: Structures): Outline {
  const printed = tsMorph.printStructure(structure, { indentNumberOfSpaces: 2 }).replace(/\{\n\}$/, "{}");
  let lineBreak = "\n";
  // Each piece is a stretch of printed text, and the slot after it. `lineBreak` has the indentation of the slot's line.
  const pieces = Array.from(printed.matchAll(/([^§]*?)(?:( ?)§(\d+)§|$)/g), ([, before = "", space = "", slot]) => {
    lineBreak = /\n *(?=.*$)/.exec(before + space)?.[0] ?? lineBreak;
    return { before, spaced: before + space, slot: slot === undefined ? undefined : Number(slot), lineBreak };
  }).filter(({ before, slot }) => before !== "" || slot !== undefined);
  return (texts) => {
    let result = "";
    for (const { before, spaced, slot, lineBreak } of pieces) {
      const text = slot === undefined ? "" : (texts[slot] ?? "");
      result +=
        (text.startsWith("\n") ? before : spaced) + (lineBreak === "\n" ? text : text.replaceAll("\n", lineBreak));
    }
    return result;
  };
}
