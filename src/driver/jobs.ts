import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { compact, omit } from "../hir/json.js";
import { type Config, readConfig, type SpecEntry } from "./config.js";
import { CONFIG_FILE, DEFAULT_OUT_DIR, langOf, type Settings } from "./settings.js";

/** Settings from the command line. `config` names the config file, or is `false` to go without one. */
export interface Flags extends Settings {
  config?: string | false;
}

export interface SpecJob {
  spec: string;
  settings: Settings;
}

const NO_CONFIG: Config = { settings: { outDir: DEFAULT_OUT_DIR }, specs: [] };

/** The config file that a command uses, if any. */
export function configPath({ config }: Flags): string | undefined {
  return config === false ? undefined : (config ?? (existsSync(CONFIG_FILE) ? CONFIG_FILE : undefined));
}

/** What a command is to work on: the named specs or else all in the config file, each once for each of its targets. */
export function planJobs(specs: readonly string[], flags: Flags): SpecJob[] {
  const path = configPath(flags);
  const config = path === undefined ? NO_CONFIG : readConfig(path);
  const entries = specs.length === 0 ? config.specs : specs.flatMap((spec) => entriesFor(spec, config));
  const lang = flags.lang ?? (flags.update === undefined ? undefined : langOf(flags));
  const jobs = entries.flatMap(({ input, settings, targets }) => {
    const base = overlay(config.settings, settings);
    const all = targets.map((target) => overlay(base, target));
    // `--lang` picks among the targets: forced on each, it would write one file several times.
    const picked = all.filter((target) => langOf(target) === (lang ?? langOf(target)));
    return (picked.length > 0 ? picked : [base]).map((chosen) => ({
      spec: input,
      settings: overlay(chosen, compact({ ...omit(flags, ["config"]), lang })),
    }));
  });
  return jobs.filter((job, index) => jobs.findIndex((other) => isDeepStrictEqual(job, other)) === index);
}

/** The settings of one spec, for a command that runs no target of its own choice. */
export function settingsFor(spec: string, flags: Flags): Settings {
  return planJobs([spec], { ...flags, lang: "koa" })[0]?.settings ?? flags;
}

function entriesFor(spec: string, { specs }: Config): SpecEntry[] {
  const listed = specs.filter(({ input }) => resolve(input) === resolve(spec));
  return listed.length > 0 ? listed : [{ input: spec, settings: {}, targets: [] }];
}

/** `server` and `client` are one choice, so either replaces both. Plugin options merge by key. */
function overlay(base: Settings, over: Settings): Settings {
  const kept = (over.server ?? over.client) === undefined ? base : omit(base, ["server", "client"]);
  const pluginOpt = base.pluginOpt && over.pluginOpt && { pluginOpt: { ...base.pluginOpt, ...over.pluginOpt } };
  return { ...kept, ...over, ...pluginOpt };
}
