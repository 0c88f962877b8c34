import type { Position, Range, TextEdit } from "vscode-languageserver";
import type { Token } from "../readers/idl/syntax/token.js";
import type { Place, SourceFile } from "../source/source-file.js";

export function positionOf(file: SourceFile, offset: number): Position {
  const { line, column } = file.place(offset);
  return { line: line - 1, character: column - 1 };
}

export function offsetOf(file: SourceFile, { line, character }: Position): number {
  return file.offsetOf(line + 1, character + 1);
}

export function rangeOf({ file, start, end }: Pick<Token, "file" | "start" | "end">): Range {
  return { start: positionOf(file, start), end: positionOf(file, end) };
}

export function rangeOfPlace({ line, column, length }: Place): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: line - 1, character: column - 1 + length } };
}

/** Replaces only the lines from the first that differs to the last, so that the cursor stays where it is. */
export function editsBetween(file: SourceFile, text: string): TextEdit[] {
  if (file.text === text) return [];
  const [old = [], next = []] = [file.text, text].map((whole) => whole.split(/(?<=\n)/));
  const most = Math.min(old.length, next.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === next[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  const [start = 0, rest = 0] = [old.slice(0, head), old.slice(old.length - tail)].map(
    (lines) => lines.join("").length,
  );
  return [
    { range: rangeOf({ file, start, end: file.text.length - rest }), newText: text.slice(start, text.length - rest) },
  ];
}
