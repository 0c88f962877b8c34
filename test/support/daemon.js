import { spawn } from "node:child_process";
import { once } from "node:events";
import { BIN } from "./process.js";

/** Starts a program that keeps running. The caller must `stop` it. */
export function startProgram(command, args, options) {
  const child = spawn(command, args, options);
  const closed = once(child, "close");
  let unread = "";
  let wake = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      unread += text;
      wake();
    });
  }
  return {
    /** Waits for output that matches, and takes all output up to its end. The match has that as `text`. */
    async until(pattern) {
      for (let ended = false; ; ) {
        const match = pattern.exec(unread);
        if (match) {
          const text = unread.slice(0, match.index + match[0].length);
          unread = unread.slice(text.length);
          return Object.assign(match, { text });
        }
        if (ended) throw new Error(`the process ended without printing ${pattern}:\n${unread}`);
        const output = new Promise((resolve) => {
          wake = resolve;
        });
        ended = await Promise.race([output, closed]);
      }
    },
    /** Gives the exit status, or the signal that ended it. */
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      const [code, cause] = await closed;
      return code ?? cause;
    },
  };
}

export function startNode(args, options) {
  return startProgram(process.execPath, args, options);
}

export function startCli(cwd, ...args) {
  return startNode([BIN, ...args], { cwd });
}
