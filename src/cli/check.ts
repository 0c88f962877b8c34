import { configPath, type Flags } from "../driver/jobs.js";
import { tryLoad } from "../driver/load.js";
import { readOptions } from "../driver/settings.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { DiagnosticError, formatDiagnostics } from "../source/format-diagnostics.js";
import type { Place } from "../source/source-file.js";
import { annotationOf, formatAnnotation, inert, inertJson } from "./annotations.js";
import { requireJobs } from "./jobs.js";
import { count, oneLine } from "./words.js";

export interface CheckFlags extends Omit<Flags, "format"> {
  format?: "text" | "json" | "github";
  verbose?: boolean;
}

export async function check(specs: readonly string[], { format, verbose, ...flags }: CheckFlags): Promise<void> {
  const { inputs, diagnostics } = await examine(specs, flags).catch((error) => {
    if (error instanceof DiagnosticError) return { inputs: [configPath(flags)], diagnostics: error.diagnostics };
    throw error;
  });
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  const summary = `${inputs.join(", ")}: ${count(errors, "error")}, ${count(warnings, "warning")}`;
  if (format === "github")
    console.log([...diagnostics.map(annotationOf).map(formatAnnotation), inert(oneLine(summary))].join("\n"));
  else if (format === "json")
    console.log(inertJson(JSON.stringify({ errors, warnings, diagnostics: diagnostics.map(toRecord) }, null, 2)));
  else {
    process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
    console.log(summary);
  }
  if (errors > 0) process.exitCode = 1;
}

/** Throws only for a fault of the config file. */
async function examine(
  specs: readonly string[],
  flags: Flags,
): Promise<{ inputs: string[]; diagnostics: Diagnostic[] }> {
  const found = new Map<string, Diagnostic>();
  const jobs = requireJobs(specs, { ...flags, lang: "koa" });
  for (const { spec, settings } of jobs) {
    const { diagnostics } = await tryLoad(spec, { ...readOptions(settings), validate: true });
    for (const diagnostic of diagnostics) found.set(JSON.stringify(diagnostic), diagnostic);
  }
  return { inputs: [...new Set(jobs.map(({ spec }) => spec))], diagnostics: [...found.values()] };
}

function toRecord({ place, related, ...rest }: Diagnostic): object {
  const position = ({ file, line, column, length }: Place): object => ({ file, line, column, length });
  return {
    ...rest,
    ...(place && position(place)),
    related: related && { message: related.message, ...position(related.place) },
  };
}
