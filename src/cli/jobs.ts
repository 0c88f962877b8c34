import { configPath, type Flags, planJobs, type SpecJob } from "../driver/jobs.js";
import { CONFIG_FILE } from "../driver/settings.js";
import { UsageError } from "./failure.js";

/** The jobs of a command that has nothing to do without any. */
export function requireJobs(specs: readonly string[], flags: Flags): SpecJob[] {
  const jobs = planJobs(specs, flags);
  if (jobs.length > 0) return jobs;
  throw new UsageError(`name a spec, or list some under \`specs\` in ${configPath(flags) ?? CONFIG_FILE}`);
}
