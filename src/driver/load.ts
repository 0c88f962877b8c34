import { checkSchemas } from "../checks/index.js";
import type { Hir } from "../hir/model.js";
import { pascalCase } from "../hir/names.js";
import type { IdlObserver } from "../readers/idl/index.js";
import { type Diagnostic, Reporter, wholeFile } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { hasDataExtension, hasIdlExtension } from "../source/paths.js";
import { Places } from "../source/places.js";
import type { Reading } from "../source/reading.js";
import type { SourceFile } from "../source/source-file.js";
import { type FileStore, isUrl, Sources } from "../source/sources.js";
import type { LoadOptions } from "./settings.js";

export interface ReadOptions extends LoadOptions {
  /** Stands in for the contents of the file. */
  text?: string;
  /** Validate an OpenAPI document in full and look for slow patterns, as `check` does. */
  validate?: boolean;
  /** Also warn of what changes nothing on the wire, but would be lost in a conversion. */
  converting?: boolean;
  /** `false` lets go of the places, and with them of the parsed source, as soon as the contract is read. */
  keepPlaces?: boolean;
}

export interface Loaded {
  hir: Hir;
  /** The path or URL, as it was given. */
  input: string;
  /** The module's name. */
  name: string;
  /** The warnings. */
  diagnostics: Diagnostic[];
  /** The absolute path of every local file that the contract is made of. */
  files: string[];
}

/** Beside the HIR, so that it stays plain JSON and what `load` returns stays plain data. */
const PLACES = new WeakMap<Hir, Places>();

/** Where the nodes of a HIR were written. For one that `load` did not give, none has a place. */
export function placesOf(hir: Hir): Places {
  return PLACES.get(hir) ?? new Places();
}

/** Reads a contract from a path or a URL. Throws a `DiagnosticError` that has every fault. */
export async function load(input: string, options: ReadOptions = {}): Promise<Loaded> {
  const { hir, ...rest } = await tryLoad(input, options);
  if (!hir) throw new DiagnosticError(rest.diagnostics);
  return { hir, ...rest };
}

/** Like `load`, but after an error it returns, with no `hir`. */
export async function tryLoad(
  input: string,
  options: ReadOptions & IdlObserver,
  store?: FileStore,
): Promise<Omit<Loaded, "hir"> & { hir?: Hir }> {
  const name = options.name ?? moduleName(input);
  const sources = new Sources(input, options.text, store);
  let reporter: Reporter;
  let places: Places;
  let hir: Hir | undefined;
  do {
    reporter = new Reporter(options.converting);
    places = new Places();
    const file = sources.read(sources.root, reporter);
    hir = file && (await readContract(file, { title: name, sources, reporter, places }, options));
  } while (await sources.fetchWanted());
  if (hir && !reporter.failed) checkSchemas(hir, places, reporter);
  if (hir && options.keepPlaces !== false) PLACES.set(hir, places);
  if (hir && options.validate)
    (await import("../patterns/slow.js")).warnOfSlowPatterns(hir, reporter, wholeFile(input));
  const diagnostics = reporter.finish(options.strict);
  const failed = diagnostics.some(({ severity }) => severity === "error");
  return { hir: failed ? undefined : hir, input, name, diagnostics, files: [...sources.paths] };
}

function moduleName(input: string): string {
  const path = isUrl(input) ? input.replace(/[?#].*/, "") : input;
  const stem = (path.split(/[\\/]/).at(-1) ?? "").replace(/(\.hir)?\.(idl|ya?ml|json[c5]?|txt)$/i, "");
  return pascalCase(stem) || "Api";
}

const IDL_START =
  /^\s*(#\s*(include|pragma|ifn?def|define)\b|(@\w+.*\s)?(module|interface|struct|enum|union|exception|bitmask|bitset)\s+\w+\s*[{:;s]|(typedef|const)\s.*;)/m;

/** The extension decides; without a known one, the text does. */
export function isIdl({ text }: SourceFile, { pathname }: URL): boolean {
  if (hasIdlExtension(pathname)) return true;
  if (hasDataExtension(pathname)) return false;
  return !/["'\s](openapi|swagger)["']?\s*:\s*["']?\d/.test(` ${text}`) && IDL_START.test(text);
}

async function readContract(file: SourceFile, reading: Reading, options: ReadOptions): Promise<Hir | undefined> {
  const { sources, reporter } = reading;
  if (isIdl(file, sources.root)) return (await import("../readers/idl/index.js")).readIdl(file, reading, options);
  const document = parseDocument(file, sources.root, reporter);
  if (!document) return undefined;
  const has = (key: string): boolean => document.root.get(key).exists;
  if (has("groups") && has("version") && !has("openapi") && !has("swagger"))
    return (await import("../readers/hir.js")).readHir(document, reading);
  const hir = (await import("../readers/openapi/index.js")).readOpenApi(document, reading, options);
  if (hir && (options.validate || options.strict)) {
    await (await import("../readers/openapi/validate.js")).validateInFull(document, sources, reporter, options);
  }
  return hir;
}
