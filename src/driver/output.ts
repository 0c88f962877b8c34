import { dirname, join, posix, sep, win32 } from "node:path";
import type { Hir } from "../hir/model.js";
import { decodeSource, encodeLike } from "../source/decode.js";
import { type Diagnostic, Reporter } from "../source/diagnostics.js";
import { messageOf } from "../source/format-diagnostics.js";
import type { GeneratedFile } from "../targets/target.js";
import { foldersIn, generatedIn, hasHeader, needsHeader, readBytesIfThere, readIfThere, realPath } from "./disk.js";
import { warnOfReplacing } from "./replacing.js";

/** The files that one target made from one spec. */
export interface Output {
  outDir: string;
  files: readonly GeneratedFile[];
  /** Who made them, for a message. */
  origin: string;
  /** A built-in target marks its `.ts` and `.idl` files, and owns the folders that it writes them in. */
  builtIn: boolean;
  /** A folder that it owns with all below it, also where it no longer writes. */
  tree?: string;
  /** The contract that its one file, an OpenAPI document, describes. */
  describes?: Hir;
  /** Its one file is the user's, and had this text. */
  edited?: { path: string; old: string };
}

export interface Change {
  /** The output folder as it was given, then the file's name. */
  path: string;
  action: "create" | "update" | "remove" | "keep";
  /** The file is the user's own, and is edited. */
  inPlace?: true;
}

export interface PlannedChange extends Change {
  /** The path with every link followed. */
  real: string;
  content?: string | Buffer;
  /** Reads the file again, and returns whether this change would now destroy someone else's edit. */
  hasConflict?(): boolean;
}

/** Plans to replace `old`, the text that was read from a user's file, with `text` in the same encoding. */
export function planEdit(path: string, old: string, text: string): PlannedChange {
  const real = realPath(path);
  if (text === old) return { path, real, inPlace: true, action: "keep" };
  const bytes = readBytesIfThere(real) ?? Buffer.alloc(0);
  const wasChanged = decodeSource(path, bytes, new Reporter())?.text !== old;
  // Contents are compared, as two saves can have the same size and time stamp. A link may also point elsewhere by now.
  const hasConflict = (): boolean => wasChanged || realPath(path) !== real || !readBytesIfThere(real)?.equals(bytes);
  return { path, real, inPlace: true, action: "update", content: encodeLike(bytes, text), hasConflict };
}

/** A file without the generated header is the user's own. */
function isForeign(text: string | undefined): boolean {
  return text !== undefined && !hasHeader(text);
}

/** Works out what writing would do, and what forbids it or deserves a warning. Nothing is touched. */
export function planChanges(
  outputs: readonly Output[],
  inputs: readonly string[],
): { changes: PlannedChange[]; faults: Diagnostic[] } {
  const changes: PlannedChange[] = [];
  const faults: Diagnostic[] = [];
  const sources = new Set(inputs.map(realPath));
  // By lower-case path: on many disks, names that differ only in case are one file.
  const writers = new Map<string, Output>();
  const owned = new Map<string, string>();
  // A module that is one file, `a.jsonrpc.ts`, shares its folder. There it owns only the files `a.jsonrpc.*.ts`.
  const ownedNames: [folder: string, shown: string, prefix: string][] = [];
  for (const output of outputs) {
    const root = realPath(output.outDir);
    const own = (path: string): void => {
      if (!realPath(path).startsWith(join(root, sep))) return;
      owned.set(realPath(path), path);
      for (const name of foldersIn(path)) own(join(path, name));
    };
    const { edited } = output;
    if (output.tree) own(join(output.outDir, output.tree));
    for (const { filename, filecontent, isOptional } of output.files) {
      const fail = (code: string, message: string, help: string): void =>
        void faults.push({ severity: "error", code, message, help });
      const path = join(output.outDir, filename);
      const real = isRelative(filename) ? realPath(path) : "";
      const other = writers.get(real.toLowerCase());
      if (!real.startsWith(root.endsWith(sep) ? root : root + sep)) {
        fail(
          "bad-filename",
          `${output.origin} names the file ${JSON.stringify(filename)}, which is not inside ${output.outDir}`,
          "a file's name is relative, and neither `..` nor a link may lead out of the folder",
        );
      } else if (other === output)
        fail("duplicate-output", `${output.origin} names the file ${path} twice`, "give each file a name of its own");
      else if (other)
        fail(
          "duplicate-output",
          `${other.origin} and ${output.origin} would both write ${path}`,
          `give each its own ${edited ? "file to --update" : output.describes ? "--out-file" : "--out-dir or, where the files are named after the module, its own --name"}`,
        );
      else if (sources.has(real))
        fail(
          "output-is-input",
          `${path} is an input, and is not replaced`,
          `choose another ${edited ? "file to --update" : "--out-dir"}`,
        );
      else {
        writers.set(real.toLowerCase(), output);
        if (output.builtIn && filename.includes("/")) owned.set(dirname(real), dirname(path));
        else if (output.builtIn && filename.endsWith(".jsonrpc.ts"))
          ownedNames.push([root, output.outDir, filename.slice(0, -"ts".length)]);
        try {
          if (edited) {
            changes.push(planEdit(edited.path, edited.old, filecontent));
            continue;
          }
          const old = readIfThere(real);
          const isMarked = output.builtIn && needsHeader(filename);
          if (isMarked && isForeign(old) && isOptional) {
            const message = `${path} was not generated by xidl-trait, so the generated file of that name is not written`;
            faults.push({
              severity: "warning",
              code: "foreign-file",
              message,
              help: "move it away to get the generated one",
            });
            continue;
          }
          if (isMarked && isForeign(old)) {
            fail(
              "foreign-file",
              `${path} was not generated by xidl-trait, and is not replaced`,
              "move it away, or choose another --out-dir or --name",
            );
          }
          const action = old === undefined ? "create" : isSame(old, filecontent) ? "keep" : "update";
          if (action === "update" && output.describes)
            faults.push(...warnOfReplacing(path, old ?? "", output.describes));
          const hasConflict = (): boolean => isMarked && isForeign(readIfThere(real));
          changes.push({ path, real, content: filecontent, action, hasConflict });
        } catch (error) {
          fail(
            "cannot-write",
            `cannot write ${path}: ${messageOf(error)}`,
            "choose another --out-dir, or move what is in the way",
          );
        }
      }
    }
  }
  for (const [folder, shown, prefix = ""] of [...owned, ...ownedNames]) {
    for (const { name } of generatedIn(folder).filter((file) => file.name.startsWith(prefix))) {
      const real = join(folder, name);
      if (!writers.has(real.toLowerCase()) && !sources.has(real))
        changes.push({
          path: join(shown, name),
          real,
          action: "remove",
          hasConflict: () => isForeign(readIfThere(real)),
        });
    }
  }
  return { changes, faults };
}

function isRelative(filename: string): boolean {
  const isAbsolute = posix.isAbsolute(filename) || win32.isAbsolute(filename) || /^\w:/.test(filename);
  return !isAbsolute && !/[\0-\x1f]|[\\/]$/.test(filename) && !filename.split(/[\\/]/).includes("..");
}

/** Git may have checked the file out with CRLF. */
function isSame(old: string, content: string): boolean {
  return old === content || old.replaceAll("\r\n", "\n") === content;
}
