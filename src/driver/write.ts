import { chmodSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DiagnosticError, messageOf } from "../source/format-diagnostics.js";
import type { PlannedChange } from "./output.js";

/** Writes every file beside its place first, and only then renames them, so that a failure leaves the old output whole. */
export function applyChanges(changes: readonly PlannedChange[]): void {
  const writes = changes
    .filter(({ action }) => action === "create" || action === "update")
    .map((change, index) => ({
      ...change,
      temporary: join(dirname(change.real), `.xidl-trait-${process.pid}-${index}.tmp`),
    }));
  const made: string[] = [];
  let current = "";
  try {
    for (const { path, real } of writes) {
      current = path;
      const folder = mkdirSync(dirname(real), { recursive: true });
      if (folder) made.push(folder);
    }
    for (const { path, real, temporary, content = "" } of writes) {
      current = path;
      const old = statSync(real, { throwIfNoEntry: false });
      if (old?.isDirectory()) throw new Error("another file needs it as a folder");
      made.push(temporary);
      writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
      // The umask has had its say in the new file's mode.
      if (old) chmodSync(temporary, old.mode);
    }
    for (const { temporary, real } of writes) renameSync(temporary, real);
    made.length = 0;
    for (const { path, real } of changes.filter(({ action }) => action === "remove")) {
      current = path;
      rmSync(real);
      if (readdirSync(dirname(real)).length === 0) rmdirSync(dirname(real));
    }
  } catch (error) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw cannotWrite(current, error, "check the folder's permissions and free space");
  }
}

export function cannotWrite(path: string, error: unknown, help: string): DiagnosticError {
  const reason = messageOf(error).replace(/^\w+: |, \w+ '.*$/g, "");
  return DiagnosticError.of("cannot-write", `cannot write ${path}: ${reason}`, help);
}
