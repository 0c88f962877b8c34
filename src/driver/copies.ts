import { join } from "node:path";
import { groupBy } from "../hir/json.js";
import { RUNTIME_FOLDER, type TargetOptions } from "../targets/target.js";
import { copyRuntime } from "./copy/index.js";
import type { Packages } from "./copy/packages.js";
import { foldersIn, generatedIn, realPath } from "./disk.js";
import type { Output } from "./output.js";

type Placed = Omit<Output, "outDir"> & { outDir?: string | undefined };

/** An output with the options that made it. */
export type Made = Placed & { options: TargetOptions };

/** One copy of the runtime for each output folder that asks for one. It serves all modules there, from whichever run. */
export function copiesFor(outputs: readonly Made[]): (Placed & { packages: Packages })[] {
  const folders = groupBy(outputs, ({ outDir }) => (outDir === undefined ? "" : realPath(outDir)));
  return [...folders.values()].flatMap((made) => {
    const first = made.find(({ builtIn, options }) => builtIn && options.runtime === "copy");
    if (!first) return [];
    const { outDir, options } = first;
    const files = made.flatMap((output) => (output.builtIn ? output.files : []));
    const replaced = new Set(files.map(({ filename }) => filename.replace(/\/.*/, "")));
    const texts = [
      ...files.flatMap(({ filename, filecontent }) => (filename.endsWith(".ts") ? filecontent : [])),
      ...(outDir === undefined ? [] : othersIn(outDir, replaced)),
    ];
    const copy = copyRuntime(texts, options);
    return copy.files.length > 0
      ? { ...copy, outDir, builtIn: true, origin: "the copy of the runtime", tree: RUNTIME_FOLDER }
      : [];
  });
}

/** The texts of the generated files in an output folder, but for some modules. */
function othersIn(outDir: string, replaced: ReadonlySet<string>): string[] {
  const modules = foldersIn(outDir).filter((name) => name !== RUNTIME_FOLDER && !replaced.has(name));
  return [
    ...generatedIn(outDir).filter(({ name }) => !replaced.has(name)),
    ...modules.flatMap((name) => generatedIn(join(outDir, name))),
  ].map(({ text }) => text);
}
