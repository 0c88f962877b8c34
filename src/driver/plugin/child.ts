import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { type Command, IS_WINDOWS } from "./executable.js";

const KEPT_CHARACTERS = 8192;
/** How long each way of stopping gets before the next, in milliseconds. */
const GRACE = 300;

/** A plugin's process, in a process group of its own, so that whatever it starts ends with it. */
export class Child {
  /** How it ended, as the words that follow its name. */
  ending: string | undefined;
  readonly #process: ChildProcess;
  readonly #closed: Promise<unknown>;
  #output = "";
  #isCut = false;

  constructor({ file, args, shell }: Command, endpoint: string) {
    const all = [...args, "--endpoint", endpoint];
    this.#process = spawn(shell ? [file, ...all].join(" ") : file, shell ? [] : all, {
      stdio: ["ignore", "pipe", "pipe"],
      detached: !IS_WINDOWS,
      windowsHide: true,
      shell,
    });
    this.#closed = new Promise((resolve) => this.#process.on("close", resolve));
    this.#process.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      this.ending ??= `could not start: ${code === "ENOENT" ? "the interpreter in its #! line is missing" : message}`;
    });
    this.#process.on("exit", (code, signal) => {
      this.kill();
      this.ending ??= signal ? `was ended by ${signal}` : `exited with status ${code}`;
    });
    for (const stream of [this.#process.stdout, this.#process.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        this.#isCut ||= this.#output.length + text.length > KEPT_CHARACTERS;
        this.#output = (this.#output + text).slice(-KEPT_CHARACTERS);
      });
    }
  }

  get started(): boolean {
    return this.#process.pid !== undefined;
  }

  /** The end of what it has written to stderr and stdout. */
  get output(): string {
    return (this.#isCut ? "…" : "") + this.#output.trimEnd();
  }

  /** Gives it a moment to end. */
  async wait(): Promise<void> {
    await Promise.race([this.#closed, sleep(GRACE, undefined, { ref: false })]);
  }

  async stop(): Promise<void> {
    this.kill("SIGTERM");
    await this.wait();
    this.kill();
    await this.wait();
    // A process that has left the group may still hold the pipes.
    this.#process.stdout?.destroy();
    this.#process.stderr?.destroy();
  }

  kill(signal: NodeJS.Signals = "SIGKILL"): void {
    const { pid } = this.#process;
    // Once it has ended, its number may be another's.
    if (pid === undefined || this.ending !== undefined) return;
    try {
      if (IS_WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
      else process.kill(-pid, signal);
    } catch {
      // The group is already empty.
    }
  }
}
