import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { idlFilesIn } from "../driver/format.js";
import { reachable } from "../hir/walk.js";
import { decodeSource } from "../source/decode.js";
import { Reporter } from "../source/diagnostics.js";
import { hasIdlExtension } from "../source/paths.js";
import type { Buffers } from "./analysis.js";

/** Keeps a window on a home folder from stalling the server. */
const MOST_FOLDERS = 20_000;

/** Which IDL files include which. A file that others include is read as a part of those, as it may use their names. */
export class Includes {
  #onDisk: Map<string, string[]> | undefined;

  /** The folders are looked through again when they are next needed. */
  forget(): void {
    this.#onDisk = undefined;
  }

  /** The files that include `path`, directly or not, and that no file includes. */
  rootsOf(path: string, folders: readonly string[], buffers: Buffers): string[] {
    this.#onDisk ??= new Map(
      folders
        .flatMap((folder) => idlFilesIn(folder, MOST_FOLDERS))
        .map((file) => [file, includesOf(file, readOrNothing(file))]),
    );
    const all = new Map(this.#onDisk);
    for (const [file, text] of buffers) if (hasIdlExtension(file)) all.set(file, includesOf(file, text));
    const includers = new Map<string, string[]>();
    for (const [file, included] of all)
      for (const part of included) includers.set(part, [...(includers.get(part) ?? []), file]);
    return [...reachable([path], (file) => includers.get(file) ?? [])].filter((file) => !includers.has(file)).sort();
  }
}

/** The file that the text of a directive includes, if it does. */
export function includedBy(directive: string, from: string): string | undefined {
  const path = /^\s*#\s*include\s*["<]([^">\r\n]+)[">]/.exec(directive)?.[1];
  return path && resolve(dirname(from), path.replaceAll("\\", "/"));
}

function includesOf(path: string, text: string): string[] {
  return text.match(/^[ \t]*#[ \t]*include.*/gm)?.flatMap((line) => includedBy(line, path) ?? []) ?? [];
}

function readOrNothing(path: string): string {
  try {
    return decodeSource(path, readFileSync(path), new Reporter())?.text ?? "";
  } catch {
    return "";
  }
}
