import { resolve } from "node:path";
import type { Flags } from "../driver/jobs.js";
import { CONFIG_FILE } from "../driver/settings.js";
import { count } from "./words.js";

/** Calls `run` now, and whenever the config changes or a file that `run` has added to its inputs. */
export async function watching({ config }: Flags, run: (inputs: Set<string>) => Promise<void>): Promise<void> {
  const { watchInputs } = await import("../driver/watch.js");
  return watchInputs({
    run(inputs) {
      if (config !== false) inputs.add(resolve(config ?? CONFIG_FILE));
      return run(inputs);
    },
    onIdle: (files) => console.log(`watching ${count(files.length, "file")} for changes`),
  });
}
