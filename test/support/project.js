import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ROOT, writeFiles } from "./scratch.js";

const base = mkdtempSync(join(tmpdir(), "xidl-trait-"));
process.on("exit", () => rmSync(base, { recursive: true, force: true }));

/** A folder outside the repository, which finds no package but those that `link` puts there. */
export function project(files = {}) {
  const path = mkdtempSync(join(base, "p"));
  writeFiles(path, files);
  return path;
}

/** Gives a project some of the repository's packages. A name may have its version after it. */
export function link(path, packages) {
  for (const name of packages.map((it) => it.replace(/@\d+$/, ""))) {
    const target = join(path, "node_modules", name);
    mkdirSync(dirname(target), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), target, "junction");
  }
}

/** Puts a copy of this package's runtime into a project: through a link, it would find the repository's packages. */
export function install(path) {
  for (const name of ["package.json", "dist/runtime"])
    cpSync(join(ROOT, name), join(path, "node_modules/xidl-trait", name), { recursive: true });
}
