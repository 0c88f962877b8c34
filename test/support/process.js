import { execFile } from "node:child_process";
import { join } from "node:path";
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

/** Runs the command line in a folder. */
export function cli(cwd, ...args) {
  return node([BIN, ...args], { cwd });
}
