import { tryLoad } from "../driver/load.js";
import type { LoadOptions } from "../driver/settings.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import type { Place } from "../source/source-file.js";
import { count } from "./summary.js";

export interface CheckFlags extends LoadOptions {
  format?: "text" | "json";
  verbose?: boolean;
}

export async function check(specs: readonly string[], { format, verbose, ...options }: CheckFlags): Promise<void> {
  const diagnostics: Diagnostic[] = [];
  for (const spec of specs) {
    for (const found of (await tryLoad(spec, { ...options, validate: true })).diagnostics) diagnostics.push(found);
  }
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  if (format === "json")
    console.log(JSON.stringify({ errors, warnings, diagnostics: diagnostics.map(toRecord) }, null, 2));
  else {
    process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
    console.log(`${specs.join(", ")}: ${count(errors, "error")}, ${count(warnings, "warning")}`);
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
