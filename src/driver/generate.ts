import type { Hir } from "../hir/model.js";
import { pascalCase } from "../hir/names.js";
import { suggest } from "../source/diagnostics.js";
import type { Loaded } from "./load.js";
import { type Generated, runJobs } from "./run.js";
import { isSetting, misfit, SETTINGS, type Settings } from "./settings.js";

/** A path or a URL, what `load` returned, or a HIR alone. */
export type Spec = string | Loaded | Hir;

export interface GenerateOptions extends Settings {
  /** Compare with `outDir`, and write nothing. */
  check?: boolean;
}

/** Runs a target. The files are returned, and also written if there is an `outDir`. Throws a `DiagnosticError`. */
export async function generate(
  specs: Spec | readonly Spec[],
  { check, ...settings }: GenerateOptions = {},
): Promise<Generated> {
  for (const [key, value] of Object.entries(settings)) {
    if (!isSetting(key))
      throw new TypeError(`\`${key}\` is not an option; ${suggest(key, Object.keys(SETTINGS), "see the docs")}`);
    const expected = value === undefined ? undefined : misfit(key, value);
    if (expected) throw new TypeError(`\`${key}\` should be ${expected}`);
  }
  const list = (Array.isArray(specs) ? specs : [specs]) as readonly Spec[];
  return runJobs(
    list.map((spec) => ({ spec: typeof spec === "string" || "hir" in spec ? spec : asLoaded(spec), settings })),
    { check },
  );
}

function asLoaded(hir: Hir): Loaded {
  const name = pascalCase(hir.info.title) || "Api";
  return { hir, name, input: name, diagnostics: [], files: [] };
}
