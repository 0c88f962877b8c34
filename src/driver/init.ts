import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { dump } from "js-yaml";
import { compact } from "../hir/json.js";
import { kebabCase } from "../hir/names.js";
import { isUrl } from "../source/sources.js";
import { printStarter } from "../targets/koa/starter.js";
import { type Flags, planJobs, type SpecJob, settingsFor } from "./jobs.js";
import { load } from "./load.js";
import { selectPart } from "./part.js";
import { type Generated, runJobs } from "./run.js";
import { CONFIG_FILE, DEFAULT_OUT_DIR, readOptions, targetOptions } from "./settings.js";
import { cannotWrite } from "./write.js";

export interface Initialized extends Generated {
  /** The config file and the starter. One that was there already is left as it is. */
  own: { path: string; written: boolean }[];
  /** What to add under `specs`, if a config file was there that does not give this result. */
  missingEntry?: string;
}

const SCHEMA_HINT = "# yaml-language-server: $schema=node_modules/xidl-trait/schemas/config.schema.json\n";

/** Generates a server's module, and writes the two files that are the user's from then on. */
export async function initialize(spec: string, starter: string, { config, ...given }: Flags): Promise<Initialized> {
  const configFile = config || CONFIG_FILE;
  const known = { config: config !== false && exists(configFile) && configFile };
  const settings = settingsFor(spec, { ...known, ...given });
  // The starter needs the server, whatever the config file says.
  if (settings.client || settings.types || settings.server === false) settings.server = true;
  const loaded = await load(spec, readOptions(settings));
  const generated = await runJobs([{ spec: loaded, settings }]);

  const options = targetOptions(settings, loaded.name, spec);
  const extension = options.importExtension === "none" ? "" : `.${options.importExtension}`;
  const index = pathFrom(
    starter,
    join(settings.outDir ?? DEFAULT_OUT_DIR, kebabCase(loaded.name), `index${extension}`),
  );
  const { hir } = selectPart(loaded, settings).loaded;
  const input = isUrl(spec) ? spec : pathFrom(configFile, spec);
  const needsOutDir = given.outDir !== undefined || (!known.config && dirname(configFile) !== ".");
  const stated = compact({ ...given, outDir: needsOutDir ? pathFrom(configFile, settings.outDir ?? "") : undefined });
  const entry = dump([Object.keys(stated).length > 0 ? { input, ...stated } : input]).replace(/^(?=.)/gm, "  ");
  const own = [
    ...(config === false ? [] : [create(configFile, `${SCHEMA_HINT}specs:\n${entry}`)]),
    create(starter, printStarter(hir, options, index.startsWith("../") || isAbsolute(index) ? index : `./${index}`)),
  ];
  const isCovered = (job: SpecJob): boolean =>
    relative(job.spec, spec) === "" &&
    isDeepStrictEqual({ ...job.settings, lang: job.settings.lang ?? "koa" }, settings);
  return { ...generated, own, missingEntry: known.config && !planJobs([], known).some(isCovered) ? entry : undefined };
}

/** `target` as the file `from` would name it. */
function pathFrom(from: string, target: string): string {
  return relative(dirname(from), target).replaceAll(sep, "/") || ".";
}

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function create(path: string, content: string): Initialized["own"][number] {
  if (exists(path)) return { path, written: false };
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: "wx" });
    return { path, written: true };
  } catch (error) {
    throw cannotWrite(path, error, "check the folder's permissions, or choose another path");
  }
}
