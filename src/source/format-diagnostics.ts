import type { Diagnostic } from "./diagnostics.js";
import type { Place } from "./source-file.js";

const WARNINGS_SHOWN_PER_CODE = 3;

/** Diagnostics as text. Unless `all` is set, warnings of one kind fold into a count after the first few. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], { all = false } = {}): string {
  const counts = new Map<string, number>();
  const blocks: string[] = [];
  for (const diagnostic of diagnostics) {
    if (diagnostic.severity === "warning" && !all) {
      const count = (counts.get(diagnostic.code) ?? 0) + 1;
      counts.set(diagnostic.code, count);
      if (count > WARNINGS_SHOWN_PER_CODE) continue;
    }
    blocks.push(formatOne(diagnostic));
  }
  for (const [code, count] of counts) {
    const hidden = count - WARNINGS_SHOWN_PER_CODE;
    if (hidden > 0)
      blocks.push(`warning[${code}]: ${hidden} more of this kind, ${count} in all (--verbose lists them)`);
  }
  return blocks.map((block) => `${block}\n`).join("");
}

function formatOne({ severity, code, message, help, place, related }: Diagnostic): string {
  const lines = located(`${severity}[${code}]: ${message}`, place);
  if (related) lines.push(...located(`note: ${related.message}`, related.place));
  if (help) lines.push(`  help: ${help}`);
  return lines.map(printable).join("\n");
}

function located(heading: string, place: Place | undefined): string[] {
  if (!place) return [heading];
  const { file, line, column, length, excerpt, excerptOffset } = place;
  const lines = [`${file}:${line}:${column}: ${heading}`];
  if (excerpt.trim() === "") return lines;
  const gutter = String(line).padStart(5);
  const indent = excerpt.slice(0, excerptOffset).replace(/[^\t]/g, " ");
  return [...lines, `${gutter} | ${excerpt}`, `${" ".repeat(gutter.length)} | ${indent}${"^".repeat(length)}`];
}

/** A spec's control characters must not reach the terminal; a plugin's stderr keeps its lines. In a log, GitHub takes `##[` for a command. */
function printable(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, "\ufffd").replaceAll("##[", "##\u200b[");
}

/** Thrown when the input has errors. Its message is the formatted diagnostics. */
export class DiagnosticError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(formatDiagnostics(diagnostics).trimEnd());
    this.name = "DiagnosticError";
    this.diagnostics = diagnostics;
  }

  /** One error that has no place in a source file. */
  static of(code: string, message: string, help?: string): DiagnosticError {
    return new DiagnosticError([{ severity: "error", code, message, ...(help === undefined ? {} : { help }) }]);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
