import { tryLoad } from "../driver/load.js";
import type { LoadOptions } from "../driver/settings.js";
import type { IdlReading } from "../readers/idl/index.js";
import type { Diagnostic } from "../source/diagnostics.js";
import type { FileStore } from "../source/sources.js";
import { type Names, namesOf } from "./names.js";

/** One contract, as far as it could be read. */
export interface Analysis {
  root: string;
  diagnostics: Diagnostic[];
  /** Every file that was asked for. */
  files: string[];
  idl?: IdlReading & Names;
}

/** The texts that stand in for files, by path. */
export type Buffers = ReadonlyMap<string, string>;

/** Opening a file must not make the editor ask anything of a host that the file names. */
export function storeOf(buffers: Buffers): FileStore {
  return { isOffline: true, read: (path) => (buffers.has(path) ? Buffer.from(buffers.get(path) ?? "") : undefined) };
}

export async function analyse(root: string, options: LoadOptions, buffers: Buffers): Promise<Analysis> {
  let idl: Analysis["idl"];
  const onIdl = (reading: IdlReading): void => {
    idl = { ...reading, ...namesOf(reading) };
  };
  // Full validation takes too long for every key that is typed.
  const { diagnostics, files } = await tryLoad(
    root,
    { ...options, strict: false, keepPlaces: false, onIdl },
    storeOf(buffers),
  );
  return {
    root,
    files,
    idl,
    diagnostics: options.strict ? diagnostics.map((it) => ({ ...it, severity: "error" })) : diagnostics,
  };
}
