/** A stretch of a source file. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
  length: number;
  /** The line, or the part of a very long one that is around the place. */
  excerpt: string;
  /** Where in `excerpt` the place starts, from 0. */
  excerptOffset: number;
}

const EXCERPT_WIDTH = 160;

export class SourceFile {
  /** The path or URL as the user would write it. */
  readonly name: string;
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  get #starts(): number[] {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
    return this.#lineStarts;
  }

  /** The offset of a line and a column, as a `Place` counts them. One that is past its end is at that end. */
  offsetOf(line: number, column: number): number {
    const [start = this.text.length, next = this.text.length + 1] = this.#starts.slice(line - 1, line + 1);
    return Math.min(start + column - 1, next - 1);
  }

  place(start: number, end = start + 1): Place {
    const starts = this.#starts;
    let line = 0;
    for (let high = starts.length - 1; line < high; ) {
      const middle = Math.ceil((line + high) / 2);
      if ((starts[middle] ?? 0) <= start) line = middle;
      else high = middle - 1;
    }
    const lineStart = starts[line] ?? 0;
    const from = start - lineStart > EXCERPT_WIDTH / 2 + 40 ? start - 40 : lineStart;
    const excerpt = this.text.slice(from, from + EXCERPT_WIDTH).split(/[\r\n]/)[0] ?? "";
    const excerptOffset = start - from;
    const length = Math.max(1, Math.min(end - start, excerpt.length - excerptOffset));
    return { file: this.name, line: line + 1, column: start - lineStart + 1, length, excerpt, excerptOffset };
  }
}
