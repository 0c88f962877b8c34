import { runJobs } from "../driver/run.js";
import { DEFAULT_OUT_DIR, type Settings } from "../driver/settings.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import { listStale, summarize } from "./summary.js";

export interface GenFlags extends Settings {
  check?: boolean;
  verbose?: boolean;
}

export async function gen(specs: readonly string[], { check, verbose, ...flags }: GenFlags): Promise<void> {
  const settings = { outDir: DEFAULT_OUT_DIR, ...flags };
  const { diagnostics, changes } = await runJobs(
    specs.map((spec) => ({ spec, settings })),
    { check },
  );
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
  const stale = check ? listStale(changes) : "";
  if (stale) {
    process.stderr.write(stale);
    process.exitCode = 1;
  } else console.log(summarize(changes));
}
