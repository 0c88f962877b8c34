import { basename, dirname } from "node:path";
import { compact } from "../hir/json.js";
import { type Diagnostic, Reporter } from "../source/diagnostics.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import type { Places } from "../source/places.js";
import type { GeneratedFile } from "../targets/target.js";
import { copiesFor, type Made } from "./copies.js";
import { mergePackages, type Packages } from "./copy/packages.js";
import { realPath } from "./disk.js";
import { type Loaded, placesOf, tryLoad } from "./load.js";
import { type Change, planChanges } from "./output.js";
import { selectPart } from "./part.js";
import { langOf, readOptions, type Settings, targetOptions } from "./settings.js";
import { findTarget, isBuiltIn, isConversion, needsPlaces } from "./targets.js";
import { applyChanges } from "./write.js";

/** One spec through one target. */
interface Job {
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
    const options = {
      ...readOptions(settings),
      converting: isConversion(langOf(settings)),
      keepPlaces: needsPlaces(settings),
    };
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
    const reporter = new Reporter();
    try {
      made.push(await runTarget(loaded, places, settings, reporter));
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      report(error.diagnostics);
    }
    report(reporter.finish(settings.strict));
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
    changes: changes.map(({ path, action, inPlace }) => compact({ path, action, inPlace })),
    ...(copies.length > 0 && { packages: mergePackages(copies.map(({ packages }) => packages)) }),
  };
}

async function runTarget(
  { hir, input, name }: Loaded,
  places: Places,
  settings: Settings,
  reporter: Reporter,
): Promise<Made> {
  const lang = langOf(settings);
  const options = targetOptions(settings, settings.name ?? name, input);
  const common = { options, builtIn: isBuiltIn(lang), origin: isBuiltIn(lang) ? input : `xidl-${lang} (on ${input})` };
  const path = lang === "openapi" ? settings.update : undefined;
  if (path === undefined) {
    const target = await findTarget(lang, settings);
    const files = await target(hir, options, places, reporter);
    const filename = isConversion(lang) || lang === "hir" ? settings.outFile : undefined;
    return {
      ...common,
      outDir: settings.outDir,
      files: filename === undefined ? files : files.map((file) => ({ ...file, filename })),
      ...(lang === "openapi" && { describes: hir }),
    };
  }
  const updated = await (await import("./update.js")).updateFile(path, { hir, places, input }, settings, reporter);
  if (!updated) return { ...common, files: [] };
  const real = realPath(path);
  return {
    ...common,
    outDir: dirname(real),
    files: [{ filename: basename(real), filecontent: updated.text }],
    edited: { path, old: updated.old },
  };
}
