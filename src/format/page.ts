import type { Aside, Leaf } from "./leaves.js";

export const INDENT = 4;

/** What becomes of the empty lines before a leaf that starts a line. */
export type Spacing = "none" | "kept" | "inner" | "last";

/** The text so far. Comments count for no width, so that none of them changes how the code around it is laid out. */
export class Page {
  column = 0;
  /** How many lines have been started. */
  lines = 0;
  readonly #parts: string[] = [];

  /** Goes on in the current line. A leaf that cannot starts one at `indent`. */
  add(leaf: Leaf, indent: number): void {
    if (leaf.breaks) return void this.startLine(leaf, indent);
    for (const aside of leaf.beside) this.#parts.push(" ", realigned(aside, indent));
    const isSpaced = leaf.isSpaced || (leaf.beside.length > 0 && ![",", ";", ")", "]"].includes(leaf.text));
    this.#parts.push(isSpaced ? ` ${leaf.text}` : leaf.text);
    this.column += leaf.text.length + Number(leaf.isSpaced);
  }

  /**
   * Starts a line with a leaf. Of the user's empty lines, `inner` drops the first, for what opens a body, and `last` the
   * last, for what closes one. Returns a way to set the leaf, with its comments, apart from what is before.
   */
  startLine(leaf: Leaf, indent: number, spacing: Spacing = "none"): (() => void) | undefined {
    if (leaf.isPinned) return void this.add(leaf, indent);
    const parts = this.#parts;
    for (const aside of leaf.behind) parts.push(" ", realigned(aside, indent));
    const isCloser = [")", "]", "}"].includes(leaf.text);
    const above = isCloser ? [...leaf.above, ...leaf.beside] : leaf.above;
    const start = parts.length;
    const newLine = (isApart: boolean, width: number): void => {
      const isKept = isApart && spacing !== "none" && !(spacing === "inner" && parts.length === start);
      parts.push(parts.length === 0 ? "" : isKept ? "\n\n" : "\n", " ".repeat(width));
      this.lines++;
    };
    for (const aside of above) {
      const width = aside.isVerbatim ? 0 : indent + (isCloser ? INDENT : 0);
      newLine(aside.isApart, width);
      parts.push(realigned(aside, width));
    }
    newLine(leaf.isApart && spacing !== "last", indent);
    if (!isCloser) for (const aside of leaf.beside) parts.push(realigned(aside, indent), " ");
    parts.push(leaf.text);
    this.column = indent + leaf.text.length;
    if (start === 0 || above.some(({ isVerbatim }) => isVerbatim)) return undefined;
    return () => {
      parts[start] = "\n\n";
    };
  }

  toString(): string {
    return this.#parts.join("");
  }
}

/** A comment whose lines all start with a star moves as a whole. Any other may be a drawing, and stays as it is. */
function realigned({ text, isVerbatim }: Aside, indent: number): string {
  const isStarred = !isVerbatim && text.includes("\n") && !/\n(?![ \t]*\*)/.test(text);
  return isStarred ? text.replace(/\n[ \t]*/g, `\n${" ".repeat(indent + 1)}`) : text;
}
