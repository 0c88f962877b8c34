import { selectOperations } from "../hir/select.js";
import { type Diagnostic, suggest } from "../source/diagnostics.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { type Loaded, tryLoad } from "./load.js";
import { readOptions, type Settings } from "./settings.js";

/** The part of a contract that `includeTag` and `includeOperation` name. A name that matches nothing is a fault. */
export function selectPart(
  loaded: Loaded,
  { includeTag = [], includeOperation = [] }: Settings,
): { loaded: Loaded; faults: Diagnostic[] } {
  const { hir, unknown } = selectOperations(loaded.hir, includeTag, includeOperation);
  return { loaded: { ...loaded, hir }, faults: unknown.map((name) => unknownSelection(name, loaded.input)) };
}

/**
 * Reads a contract, and keeps the part that the settings name. Throws a `DiagnosticError`; `inputs` gets the path of each
 * file even then.
 */
export async function loadPart(spec: string, settings: Settings, inputs?: Set<string>): Promise<Loaded> {
  const { hir, ...rest } = await tryLoad(spec, readOptions(settings));
  for (const path of rest.files) inputs?.add(path);
  if (!hir) throw new DiagnosticError(rest.diagnostics);
  const { loaded, faults } = selectPart({ ...rest, hir }, settings);
  if (faults.length > 0) throw new DiagnosticError(faults);
  return loaded;
}

function unknownSelection(
  { what, name, known }: { what: string; name: string; known: string[] },
  input: string,
): Diagnostic {
  const help = suggest(
    name,
    known,
    `it has ${known.slice(0, 8).join(", ") || "none"}${known.length > 8 ? " and more" : ""}`,
  );
  return { severity: "error", code: `unknown-${what}`, message: `${input} has no ${what} \`${name}\``, help };
}
