import { extensionOf, RUNTIME_FOLDER, type TargetOptions } from "../target.js";

/** How one generated file names another. */
export function sibling(name: string, options: TargetOptions): string {
  return `"./${name}${extensionOf(options)}"`;
}

/** How a generated file names an entry point of the runtime. `root` leads from that file to the output folder. */
export function runtimeEntry(name: string, options: TargetOptions, root = ".."): string {
  return options.runtime === "copy"
    ? `"${root}/${RUNTIME_FOLDER}/v1/${name}${extensionOf(options)}"`
    : `"xidl-trait/runtime/v1/${name}"`;
}
