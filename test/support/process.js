import { execFile } from "node:child_process";
import { join } from "node:path";
import { runCommand } from "./commands.js";
import { ROOT } from "./scratch.js";

export const BIN = join(ROOT, "bin/xidl-trait.js");

/** Runs a Node script to its end. */
export function node(args, options) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { maxBuffer: 1 << 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs the command line in a folder, in a process that has run other commands before. */
export function cli(cwd, ...args) {
  return runCommand([BIN, ...args], { cwd });
}

/** The same in a new process, for a test of how one starts or ends, or of what it loads. */
export function spawnCli(cwd, ...args) {
  return node([BIN, ...args], { cwd });
}
