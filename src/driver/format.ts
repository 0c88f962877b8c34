import { statSync } from "node:fs";
import { join } from "node:path";
import { formatFile } from "../format/index.js";
import { type Diagnostic, Reporter, wholeFile } from "../source/diagnostics.js";
import { hasIdlExtension } from "../source/paths.js";
import { isUrl, Sources } from "../source/sources.js";
import { entriesOf } from "./disk.js";
import { isIdl } from "./load.js";
import { type Change, type PlannedChange, planEdit } from "./output.js";
import { applyChanges } from "./write.js";

/** Formats each file, and the IDL files below each folder. One that has an error stays as it is, and the others go on. */
export function formatPaths(paths: readonly string[], check = false): { changes: Change[]; errors: Diagnostic[] } {
  const changes = new Map<string, PlannedChange>();
  const errors: Diagnostic[] = [];
  for (const path of new Set(paths.flatMap((given) => (isFolder(given) ? idlFilesIn(given) : given)))) {
    const result = planFormat(path);
    if (Array.isArray(result)) errors.push(...result);
    else changes.set(result.real, result);
  }
  if (!check) applyChanges([...changes.values()]);
  return { changes: [...changes.values()].map(({ path, action }) => ({ path, action })), errors };
}

function planFormat(path: string): PlannedChange | Diagnostic[] {
  const reporter = new Reporter();
  const sources = new Sources(path);
  const file = sources.read(sources.root, reporter);
  if (file && isIdl(file, sources.root)) {
    const result = formatFile(file, sources);
    return "text" in result ? planEdit(path, file.text, result.text) : result.errors;
  }
  if (file || isUrl(path))
    reporter.error("not-idl", "only an IDL file on the disk is formatted", wholeFile(path), {
      help: "name a file that ends in .idl, or a folder",
    });
  return reporter.finish();
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The IDL files below a folder. Hidden folders, `node_modules`, links to folders and what cannot be read are passed over. */
export function idlFilesIn(root: string, mostFolders = Infinity): string[] {
  const [folders, files]: [string[], string[]] = [[root], []];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory())
        files.push(...(hasIdlExtension(path) && (entry.isFile() || entry.isSymbolicLink()) ? [path] : []));
      else if (!/^(\.|node_modules$)/.test(entry.name) && folders.length < mostFolders) folders.push(path);
    }
  }
  return files.sort();
}
