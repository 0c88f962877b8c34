import type { Place } from "../source/source-file.js";

/** The last line of a `--check` that has failed. */
export const CHECK_HELP = "  help: run the same command without --check, and commit the result\n";

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Text from a spec or a request, made safe to print as one line of a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, "\ufffd");
}

export function positionOf({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`;
}
