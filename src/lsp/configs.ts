import { dirname, join, resolve } from "node:path";
import { planJobs, settingsFor } from "../driver/jobs.js";
import { CONFIG_FILE, type LoadOptions, readOptions } from "../driver/settings.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { isUrl } from "../source/sources.js";
import { stampOf } from "./stamps.js";

/** What a config file has been asked since it last changed. */
interface Answers {
  config: string;
  stamp: string;
  options: Map<string, LoadOptions>;
  specs?: string[];
}

/** Asks the config file nearest to a path. One that has errors counts as none; `check` reports those. */
export class Configs {
  readonly #known = new Map<string, Answers>();

  optionsFor(root: string): LoadOptions {
    const answers = this.#nearest(root);
    if (!answers) return {};
    const { config, options } = answers;
    const own = options.get(root) ?? readOptions(unlessFaulty(() => settingsFor(root, { config })) ?? {});
    options.set(root, own);
    return own;
  }

  /** The paths of the specs that it lists. */
  specsNear(path: string): string[] {
    const answers = this.#nearest(path);
    if (!answers) return [];
    const { config } = answers;
    answers.specs ??= (unlessFaulty(() => planJobs([], { config })) ?? []).flatMap(({ spec }) =>
      isUrl(spec) ? [] : resolve(spec),
    );
    return answers.specs;
  }

  #nearest(path: string): Answers | undefined {
    const folder = dirname(path);
    if (folder === path) return undefined;
    const config = join(folder, CONFIG_FILE);
    const stamp = stampOf(config);
    if (stamp === "") return this.#nearest(folder);
    if (this.#known.get(config)?.stamp !== stamp) this.#known.set(config, { config, stamp, options: new Map() });
    return this.#known.get(config);
  }
}

function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}
