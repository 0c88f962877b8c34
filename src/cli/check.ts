import type { Flags } from "../driver/jobs.js";
import { tryLoad } from "../driver/load.js";
import { readOptions } from "../driver/settings.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import type { Place } from "../source/source-file.js";
import { requireJobs } from "./jobs.js";
import { count } from "./summary.js";

export interface CheckFlags extends Omit<Flags, "format"> {
  format?: "text" | "json";
  verbose?: boolean;
}

export async function check(specs: readonly string[], { format, verbose, ...flags }: CheckFlags): Promise<void> {
  const found = new Map<string, Diagnostic>();
  const jobs = requireJobs(specs, { ...flags, lang: "koa" });
  for (const { spec, settings } of jobs) {
    const loaded = await tryLoad(spec, { ...readOptions(settings), validate: true });
    for (const diagnostic of loaded.diagnostics) found.set(JSON.stringify(diagnostic), diagnostic);
  }
  const diagnostics = [...found.values()];
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  if (format === "json")
    console.log(JSON.stringify({ errors, warnings, diagnostics: diagnostics.map(toRecord) }, null, 2));
  else {
    process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
    console.log(
      `${[...new Set(jobs.map(({ spec }) => spec))].join(", ")}: ${count(errors, "error")}, ${count(warnings, "warning")}`,
    );
  }
  if (errors > 0) process.exitCode = 1;
}

function toRecord({ place, related, ...rest }: Diagnostic): object {
  const position = ({ file, line, column, length }: Place): object => ({ file, line, column, length });
  return {
    ...rest,
    ...(place && position(place)),
    related: related && { message: related.message, ...position(related.place) },
  };
}
