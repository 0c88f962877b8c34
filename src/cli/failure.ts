import { DiagnosticError, formatDiagnostics, messageOf } from "../source/format-diagnostics.js";

/** The command line itself is wrong, in a way that its parser cannot see. */
export class UsageError extends Error {}

export const USAGE_HINT = "(--help shows the usage)";

/** Tells the user what was thrown, and gives the exit status for it. */
export function reportFailure(error: unknown, verbose = false): number {
  if (error instanceof UsageError) {
    process.stderr.write(`error: ${error.message}\n${USAGE_HINT}\n`);
    return 2;
  }
  const { diagnostics } =
    error instanceof DiagnosticError
      ? error
      : DiagnosticError.of(
          "internal",
          (verbose && error instanceof Error && error.stack) || messageOf(error),
          "this is a fault in xidl-trait; please report it with the spec and the output of --verbose",
        );
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
  return 1;
}
