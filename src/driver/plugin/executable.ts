import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { DiagnosticError } from "../../source/format-diagnostics.js";

export const IS_WINDOWS = process.platform === "win32";

export interface Command {
  file: string;
  args: string[];
  shell: boolean;
}

/** Looks in the project's `node_modules/.bin`, then beside `xidl-trait`, then on `PATH`. */
export function findExecutable(name: string): Command {
  const [, launcher = ""] = process.argv;
  const near = [
    ...projectBins(process.cwd()),
    ...(basename(launcher).startsWith("xidl-trait") ? [dirname(launcher)] : []),
  ];
  const onPath = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  const extensions = IS_WINDOWS ? [".exe", ".com", ".cmd", ".bat"] : [""];
  const within = (folders: string[]): string[] =>
    folders.flatMap((folder) => extensions.map((extension) => resolve(folder, name + extension)));
  const shipped = fileURLToPath(new URL(`../../../bin/${name}.js`, import.meta.url));
  const files = [...within(near), shipped, ...within(onPath)].filter(isFile);
  const found = files.find((file) => file === shipped || passes(() => accessSync(file, constants.X_OK)));
  if (found === shipped) return { file: process.execPath, args: [shipped], shell: false };
  if (found) {
    // npm's launchers on Windows are batch files, which only a shell runs.
    const shell = IS_WINDOWS && /\.(cmd|bat)$/.test(found);
    return { file: shell ? `"${found}"` : found, args: [], shell };
  }
  if (files[0]) throw DiagnosticError.of("plugin-missing", `${name} is not executable`, `run chmod +x ${files[0]}`);
  throw DiagnosticError.of(
    "plugin-missing",
    `the plugin ${name} is not in node_modules/.bin, beside xidl-trait or on PATH`,
    "install it, or name a built-in target: koa (TypeScript), openapi, idl, hir or jsonrpc",
  );
}

/** As for npm's scripts, those of the folders above count too: a workspace keeps its tools at its root. */
function projectBins(folder: string): string[] {
  const parent = dirname(folder);
  return [join(folder, "node_modules", ".bin"), ...(parent === folder ? [] : projectBins(parent))];
}

function isFile(path: string): boolean {
  return passes(() => statSync(path).isFile());
}

function passes(check: () => unknown): boolean {
  try {
    return check() !== false;
  } catch {
    return false;
  }
}
