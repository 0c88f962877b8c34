import type { Diagnostic } from "../source/diagnostics.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import type { Places } from "../source/places.js";
import type { GeneratedFile } from "../targets/target.js";
import { copiesFor, type Made } from "./copies.js";
import { mergePackages, type Packages } from "./copy/packages.js";
import { type Loaded, placesOf, tryLoad } from "./load.js";
import { type Change, planChanges } from "./output.js";
import { selectPart } from "./part.js";
import { readOptions, type Settings, targetOptions } from "./settings.js";
import { findTarget, isBuiltIn, isConversion, mayRefuse } from "./targets.js";
import { applyChanges } from "./write.js";

/** One spec through one target. */
export interface Job {
  spec: string | Loaded;
  settings: Settings;
}

export interface Generated {
  files: GeneratedFile[];
  /** The warnings. */
  diagnostics: Diagnostic[];
  /** What was done on the disk or, under `check`, what would be. Empty without `outDir`. */
  changes: Change[];
  /** What the copies of the runtime import; absent where there is no copy. */
  packages?: Packages;
}

export interface RunOptions {
  /** Compare with the disk, and write nothing. */
  check?: boolean;
  /** Gets the path of each input file, even if the run then fails. */
  inputs?: Set<string>;
}

/** Reads every spec, runs every target, and writes only if all of that went well. */
export async function runJobs(
  jobs: readonly Job[],
  { check, inputs = new Set() }: RunOptions = {},
): Promise<Generated> {
  const found = new Map<string, Diagnostic>();
  const report = (list: readonly Diagnostic[]): void => {
    for (const diagnostic of list) found.set(JSON.stringify([diagnostic.message, diagnostic.place]), diagnostic);
  };
  const stopOnError = (): void => {
    if ([...found.values()].some(({ severity }) => severity === "error"))
      throw new DiagnosticError([...found.values()]);
  };

  const read = new Map<string, ReturnType<typeof tryLoad>>();
  const ready: { loaded: Loaded; places: Places; settings: Settings }[] = [];
  for (const { spec, settings } of jobs) {
    const { lang = "koa" } = settings;
    const options = { ...readOptions(settings), converting: isConversion(lang), keepPlaces: mayRefuse(lang) };
    const key = typeof spec === "string" ? JSON.stringify([spec, options]) : "";
    if (typeof spec === "string" && !read.has(key)) read.set(key, tryLoad(spec, options));
    const { hir, ...rest } = (await read.get(key)) ?? (spec as Loaded);
    for (const path of rest.files) inputs.add(path);
    report(rest.diagnostics);
    if (!hir) continue;
    const part = selectPart({ ...rest, hir }, settings);
    report(part.faults);
    ready.push({ loaded: part.loaded, places: placesOf(hir), settings });
  }
  stopOnError();

  const made: Made[] = [];
  for (const { loaded, places, settings } of ready) {
    const { lang = "koa", name = loaded.name, outDir } = settings;
    try {
      const target = await findTarget(lang, settings);
      const options = targetOptions(settings, name, loaded.input);
      const files = await target(loaded.hir, options, places);
      made.push({
        outDir,
        options,
        files,
        builtIn: isBuiltIn(lang),
        origin: isBuiltIn(lang) ? loaded.input : `xidl-${lang} (on ${loaded.input})`,
      });
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      report(error.diagnostics);
    }
  }
  const copies = copiesFor(made);
  const outputs = [...made, ...copies];
  const { changes, faults } = planChanges(
    outputs.flatMap(({ outDir, ...output }) => (outDir === undefined ? [] : { ...output, outDir })),
    [...inputs],
  );
  report(faults);
  stopOnError();
  if (!check) applyChanges(changes);
  return {
    files: outputs.flatMap(({ files }) => files),
    diagnostics: [...found.values()],
    changes: changes.map(({ path, action }) => ({ path, action })),
    ...(copies.length > 0 && { packages: mergePackages(copies.map(({ packages }) => packages)) }),
  };
}
