import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type FSWatcher, watch } from "chokidar";
import { DiagnosticError, messageOf } from "../source/format-diagnostics.js";
import { realPath } from "./disk.js";

interface Watched {
  /** Does the work, and adds the absolute path of each file that it read or missed. */
  run(inputs: Set<string>): Promise<void>;
  /** Called when any later change is sure to be seen. `files` are the inputs that exist. */
  onIdle(files: readonly string[]): void;
}

/** A save may be several writes and renames. This is also longer than the time for which chokidar drops repeats. */
const SETTLE_MILLISECONDS = 80;
/** A file's time comes from a coarser clock than ours, which may be this far behind. */
const CLOCK_TICK_MILLISECONDS = 20;

/** Runs now, and again after each change to an input, until the process ends. */
export async function watchInputs({ run, onIdle }: Watched): Promise<never> {
  for (;;) {
    const inputs = new StampedPaths();
    await run(inputs);
    const watcher = watchPaths([...inputs].flatMap((path) => [path, realPath(path) || path]));
    try {
      await new Promise<void>((changed, failed) => {
        watcher.on("all", () => changed()).on("error", failed);
        watcher.on("ready", () => (inputs.haveChanged() ? changed() : onIdle([...inputs].filter(existsSync))));
      });
    } catch (error) {
      const help = "check the folder's permissions, and the system's limit on watched files";
      throw DiagnosticError.of("cannot-watch", `cannot watch for changes: ${messageOf(error)}`, help);
    } finally {
      await watcher.close();
    }
    await sleep(SETTLE_MILLISECONDS);
  }
}

/** Watches through the folders, so that a file may be replaced, removed, or not be there yet. */
function watchPaths(paths: readonly string[]): FSWatcher {
  const wanted = new Set<string>();
  const folders = new Set<string>();
  for (let path of paths) {
    for (wanted.add(path); !existsSync(dirname(path)); wanted.add(path)) path = dirname(path);
    folders.add(dirname(path));
  }
  const ignored = (path: string): boolean => !wanted.has(resolve(path)) && !folders.has(resolve(path));
  return watch([...folders], { depth: 0, ignoreInitial: true, ignored });
}

/** Paths that can tell whether they changed between the start of a run and the start of the watching. */
class StampedPaths extends Set<string> {
  readonly #start = Date.now();
  readonly #existed = new Map<string, boolean>();

  override add(path: string): this {
    if (!this.has(path)) this.#existed.set(path, existsSync(path));
    return super.add(path);
  }

  haveChanged(): boolean {
    return [...this.#existed].some(([path, existed]) => {
      if (!existsSync(path)) return existed;
      // A time in the future is a clock that is off, and must not make the runs go round for ever.
      const { ctimeMs } = statSync(path);
      return !existed || (ctimeMs >= this.#start - CLOCK_TICK_MILLISECONDS && ctimeMs <= Date.now() + 1);
    });
  }
}
