import { formatPaths } from "../driver/format.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import { CHECK_HELP, count } from "./words.js";

export function fmt(paths: readonly string[], { check }: { check?: boolean }): void {
  const { changes, errors } = formatPaths(paths, check);
  const changed = changes.filter(({ action }) => action !== "keep");
  const isStale = check === true && changed.length > 0;
  process.stderr.write(formatDiagnostics(errors));
  if (isStale) {
    process.stderr.write(changed.map(({ path }) => `not formatted: ${path}\n`).join("") + CHECK_HELP);
  } else {
    for (const { path } of changed) console.log(`formatted ${path}`);
    if (changed.length === 0 && errors.length === 0) console.log(`${count(changes.length, "file")} already formatted`);
  }
  if (isStale || errors.length > 0) process.exitCode = 1;
}
