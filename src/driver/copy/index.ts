import { posix } from "node:path";
import {
  extensionOf,
  type GeneratedFile,
  HEADER_MARK,
  RUNTIME_FOLDER,
  type TargetOptions,
} from "../../targets/target.js";
import { type Packages, packagesFor } from "./packages.js";
import { importsOf, readSource, withExports } from "./sources.js";
import { type Uses, usesOf } from "./uses.js";

export interface RuntimeCopy {
  files: GeneratedFile[];
  packages: Packages;
}

/** The modules of the runtime that some generated files need, with the entry points for the user's own code. */
export function copyRuntime(
  generated: readonly string[],
  options: Pick<TargetOptions, "importExtension">,
): RuntimeCopy {
  const uses = usesOf(generated);
  const texts = new Map<string, string>();
  for (const [entry, used] of uses.entries) {
    const text = withExports(
      readSource(`v1/${entry}`),
      ({ names, isType }) => isType || names.some((it) => used.has(it)),
    );
    texts.set(`v1/${entry}`, text);
  }
  if (texts.size === 0) return { files: [], packages: packagesFor([]) };
  texts.set(
    "index",
    withExports(readSource("index"), ({ from }) => isForUser(from, uses)),
  );
  if (uses.verifiers) texts.set("jwt", readSource("jwt"));

  const imported = new Set(uses.entries.has("docs") ? ["swagger-ui-dist"] : []);
  for (const [module, text] of texts) {
    for (const specifier of importsOf(text)) {
      const path = posix.join(posix.dirname(module), specifier).replace(/\.js$/, "");
      if (specifier[0] !== ".") imported.add(specifier);
      else if (!texts.has(path)) texts.set(path, readSource(path));
    }
  }
  const extension = extensionOf(options);
  const files = [...texts.keys()].sort().map((module) => ({
    filename: `${RUNTIME_FOLDER}/${module}.ts`,
    filecontent: `${HEADER_MARK}, as a copy of its runtime. Do not edit.\n\n${adapt(texts.get(module) as string, extension)}`,
  }));
  return { files, packages: packagesFor([...imported]) };
}

/** Whether `index.ts` keeps what it has from a module: an adapter that no generated file uses would bring packages along. */
function isForUser(from: string, { entries }: Uses): boolean {
  if (from.startsWith("./server/")) return entries.has("koa");
  if (from.startsWith("./got/")) return entries.has("got");
  return !from.startsWith("node:") || entries.has("types");
}

function adapt(text: string, extension: string): string {
  return (
    text
      .replace(/((?:from |import\()"\.[^"]*)\.js"/g, `$1${extension}"`)
      // The package loads Koa late, for those who have none. Jest's CommonJS mode refuses `import()`.
      .replace(/import type (Koa from "koa";.*)\(await import\("koa"\)\)\.default/s, "import $1Koa")
      .replace(/^ *\/\/ biome-ignore .*\n/gm, "")
  );
}
