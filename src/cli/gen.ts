import { idlenessOf } from "../driver/idle-settings.js";
import type { Flags, SpecJob } from "../driver/jobs.js";
import { type RunOptions, runJobs } from "../driver/run.js";
import { isSetting } from "../driver/settings.js";
import { kebabCase } from "../hir/names.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import { reportFailure, UsageError } from "./failure.js";
import { describeNeeds } from "./install.js";
import { requireJobs } from "./jobs.js";
import { listStale, summarize } from "./summary.js";
import { watching } from "./watching.js";

export interface GenFlags extends Flags {
  check?: boolean;
  watch?: boolean;
  verbose?: boolean;
}

export async function gen(specs: readonly string[], { check, watch, verbose, ...flags }: GenFlags): Promise<void> {
  const run = async (options: RunOptions): Promise<void> => {
    const jobs = requireJobs(specs, flags);
    process.stderr.write(formatDiagnostics(idleFlags(flags, jobs), { all: true }));
    const { diagnostics, changes, packages } = await runJobs(jobs, options);
    process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
    const stale = check ? listStale(changes) : "";
    if (stale) {
      process.stderr.write(stale);
      process.exitCode = 1;
    } else console.log(summarize(changes));
    if (packages && !check) console.log(describeNeeds(packages));
  };
  if (!watch) return run({ check });

  let isFirst = true;
  return watching(flags, async (inputs) => {
    await run({ inputs }).catch((error) => {
      if (isFirst && error instanceof UsageError) throw error;
      reportFailure(error, verbose);
    });
    isFirst = false;
  });
}

/** A setting in the config file may be there for another target, but a flag is for this run. --strict leaves these warnings. */
function idleFlags(flags: Flags, jobs: readonly SpecJob[]): Diagnostic[] {
  return Object.keys(flags)
    .filter(isSetting)
    .flatMap((key): Diagnostic[] => {
      const all = jobs.map(({ settings }) => idlenessOf(key, settings));
      const [first] = all;
      if (!first || !all.every(Boolean)) return [];
      return [
        {
          severity: "warning",
          code: "idle-flag",
          message: `--${kebabCase(key)} has no effect ${first.reason}`,
          help: first.help,
        },
      ];
    });
}
