import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Diagnostic } from "../source/diagnostics.js";
import { pathWithin } from "../source/paths.js";
import type { Place } from "../source/source-file.js";
import { isUrl } from "../source/sources.js";
import { oneLine, positionOf } from "./words.js";

// The workflow commands of GitHub Actions, which its runner reads from a step's output.

export interface Annotation {
  level: "error" | "warning" | "notice";
  title: string;
  lines: readonly string[];
  place?: Place | undefined;
}

/** Text in which the runner finds no command: it takes `::` at the start of a line, and `##[` anywhere. */
export function inert(text: string): string {
  return text.replaceAll("##[", "##\u200b[").replace(/^([^\S\n]*)(?=::)/gm, "$1\u200b");
}

/** The same for JSON, whose values stay as they are. */
export function inertJson(text: string): string {
  return text.replaceAll("##[", "#\\u0023[");
}

export function formatAnnotation({ level, title, lines, place }: Annotation): string {
  const file = place && fileInRepository(place.file);
  const position =
    place && file ? { file, line: place.line, col: place.column, endColumn: place.column + place.length - 1 } : {};
  const properties = Object.entries({ ...position, title }).map(
    ([key, value]) => `${key}=${oneLine(String(value)).replace(/[%:,]/g, encodeURIComponent)}`,
  );
  const all = place && !file ? [...lines, `at ${positionOf(place)}`] : lines;
  return `::${level} ${properties.join(",")}::${inert(all.map(oneLine).join("\n")).replace(/[%\n]/g, encodeURIComponent)}`;
}

export function annotationOf({ severity, code, message, help, place, related }: Diagnostic): Annotation {
  const note = related ? [`${positionOf(related.place)}: note: ${related.message}`] : [];
  return { level: severity, title: code, lines: [message, ...note, ...(help ? [`help: ${help}`] : [])], place };
}

/**
 * GitHub knows a file by its path from the top of the repository, whichever folder the step runs in. Git is not asked:
 * a job's container may lack it, and the checkout then has no `.git` either.
 */
function fileInRepository(file: string): string | undefined {
  let top = process.cwd();
  while (top !== dirname(top) && !existsSync(join(top, ".git"))) top = dirname(top);
  if (!existsSync(join(top, ".git"))) top = process.env.GITHUB_WORKSPACE ?? ".";
  return isUrl(file) ? undefined : pathWithin(top, resolve(file));
}
