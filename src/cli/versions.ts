import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { realPath } from "../driver/disk.js";
import { type Flags, settingsFor } from "../driver/jobs.js";
import { tryLoad } from "../driver/load.js";
import { readOptions } from "../driver/settings.js";
import type { Hir } from "../hir/model.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { pathWithin } from "../source/paths.js";
import type { FileStore } from "../source/sources.js";
import { NotInRevision, Revision } from "./git.js";

// The two contracts that `diff` compares, each on the disk, at a URL or in git.

export interface Version {
  /** Absent after an error. */
  hir?: Hir;
  diagnostics: Diagnostic[];
  /** What the names of its files start with: `main:`, or nothing. */
  prefix: string;
}

interface Input {
  /** A path from the working folder, or a URL. */
  path: string;
  prefix: string;
  revision?: Revision;
}

/** Reads both with the settings of the new one: the old is mostly its past, which the config file does not list. */
export async function loadVersions(old: string, next: string, flags: Flags): Promise<[old: Version, next: Version]> {
  const [from, to] = [parseInput(old), parseInput(next)];
  const options = readOptions(settingsFor(to.path, flags));
  const load = async (input: Input): Promise<Version> => ({
    ...(await tryLoad(input.path, options, storeOf(input))),
    prefix: input.prefix,
  });
  const after = await load(to);
  const { revision, path, prefix } = from;
  // A slip in the path must not pass for a new contract, nor must a file that git never has.
  const lacks = (file: string): boolean => !(revision?.read(resolve(file)) instanceof Buffer);
  const isNew =
    revision?.read(resolve(path)) instanceof NotInRevision &&
    (resolve(path) === resolve(to.path) || (existsSync(path) && lacks(to.path))) &&
    !revision.ignores(resolve(path));
  if (!isNew) return [await load(from), after];

  const former = revision.formerPath(resolve(path), to.revision);
  const note = (code: string, message: string): void =>
    void after.diagnostics.unshift({
      severity: "warning",
      code,
      message: `${prefix}${path} does not exist, ${message}`,
    });
  if (former !== undefined) {
    note("renamed-contract", `so ${prefix}${fromHere(former)} is compared, which git finds was renamed to it`);
    return [await load({ ...from, path: fromHere(former) }), after];
  }
  note("new-contract", "so the contract is new, and all of it counts as added");
  const hir = after.hir && { ...after.hir, servers: [], constants: [], types: [], groups: [], webhooks: [] };
  return [{ hir, diagnostics: [], prefix }, after];
}

/** A URL, or a path on a Windows drive. Only on Windows is `C:api.yaml` one. */
const NO_REVISION =
  process.platform === "win32" ? /^([a-z][\w+.-]*:\/\/|[a-z]:|\\\\)/i : /^([a-z][\w+.-]*:\/\/|[a-z]:[\\/])/i;

/** The colons between braces belong to the revision, as in `main@{10:30}`. */
const REVISION_AND_PATH = /^((?:[^:{]|\{[^}]*\})*):(.*)$/s;

function parseInput(input: string): Input {
  const [, name, path] = REVISION_AND_PATH.exec(input) ?? [];
  const isPath = NO_REVISION.test(input) || /^\.*[\\/]/.test(input) || existsSync(input);
  if (name === undefined || path === undefined || isPath) return { path: input, prefix: "" };
  if (name === "" || path === "") {
    const help = "write it like main:api.yaml; a variable that is not set leaves such a gap";
    throw DiagnosticError.of("bad-revision", `${input} names no ${name === "" ? "revision" : "path"}`, help);
  }
  const revision = Revision.open(name, input);
  return { path: fromHere(findIn(revision, path)), prefix: `${name}:`, revision };
}

/** A path starts at the working folder, as the other argument does. Failing that it starts at the top, as in git. */
function findIn(revision: Revision, path: string): string {
  const [here, fromTop] = [resolve(path), resolve(revision.root, path)];
  const has = (candidate: string): boolean => !(revision.read(candidate) instanceof Error);
  // A link on the disk may lead to what the revision has under another path.
  const real = realPath(here);
  if (real !== "" && real !== here && !has(here) && has(real)) return real;
  if (pathWithin(revision.root, here) === undefined)
    throw DiagnosticError.of(
      "outside-repository",
      `${path} is outside the repository`,
      `run this in the one that has it`,
    );
  if (here === fromTop || isAbsolute(path) || /^\.\.?[\\/]/.test(path) || existsSync(here)) return here;
  return !has(here) && (has(fromTop) || existsSync(fromTop)) ? fromTop : here;
}

function fromHere(path: string): string {
  return relative(".", path).replaceAll(sep, "/") || ".";
}

/** What no revision can have comes from the disk: files outside the repository, and ignored ones such as packages. */
function storeOf({ revision, prefix, path: contract }: Input): FileStore | undefined {
  if (!revision) return undefined;
  return {
    nameOf: (path) => (pathWithin(revision.root, path) === undefined ? "" : prefix) + fromHere(path),
    read(path) {
      if (pathWithin(revision.root, path) === undefined) return undefined;
      const contents = revision.read(path);
      if (!(contents instanceof NotInRevision) || !revision.ignores(path)) return contents;
      return path === resolve(contract) ? new Error("git ignores it, so no revision has it") : undefined;
    },
  };
}
