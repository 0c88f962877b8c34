import { dirname } from "node:path";
import type { Change } from "../driver/output.js";
import { RUNTIME_FOLDER } from "../targets/target.js";
import { CHECK_HELP, count } from "./words.js";

const BELOW_COPY = new RegExp(String.raw`(?<=\b${RUNTIME_FOLDER})[\\/].*`);

/** One line on what a run generated, and one for each file that it edited. */
export function summarize(changes: readonly Change[]): string {
  const generated = changes.filter(({ inPlace }) => !inPlace);
  const edits = changes.flatMap(({ path, action, inPlace }) =>
    inPlace ? (action === "keep" ? `${path} is up to date` : `updated ${path}`) : [],
  );
  return [...(generated.length > 0 || edits.length === 0 ? [summarizeGenerated(generated)] : []), ...edits].join("\n");
}

function summarizeGenerated(changes: readonly Change[]): string {
  const total = (...actions: Change["action"][]): number =>
    changes.filter(({ action }) => actions.includes(action)).length;
  const [written, kept, removed] = [total("create", "update"), total("keep"), total("remove")];
  const folders = [...new Set(changes.map(({ path }) => dirname(path).replace(BELOW_COPY, "")))];
  const where = folders.length > 3 ? count(folders.length, "folder") : folders.join(", ");
  if (changes.length === 0) return "nothing to write";
  if (written + removed === 0) return `${count(kept, "file")} up to date in ${where}`;
  const rest = [kept > 0 && `${kept} unchanged`, removed > 0 && `${removed} removed`].filter(Boolean).join(", ");
  return `wrote ${count(written, "file")} to ${where}${rest && ` (${rest})`}`;
}

const STALENESS = { create: "missing", update: "stale", remove: "left over" };

/** What `--check` has against the output on the disk; empty if nothing. */
export function listStale(changes: readonly Change[]): string {
  const lines = changes.flatMap(({ path, action }) => (action === "keep" ? [] : `${STALENESS[action]}: ${path}\n`));
  return lines.length === 0 ? "" : lines.join("") + CHECK_HELP;
}
