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

interface RuntimeCopy {
  files: GeneratedFile[];
  packages: Packages;
}

/**
 * Replaces `import.meta.url`, which is a syntax error in CommonJS. One copy may be compiled to both formats, such as by
 * `tsc` and by Jest. Without that syntax, an ES module finds its URL or path only in the first line of a stack trace.
 */
const MODULE_LOCATION = String.raw`/^ +at .*? \((.+):\d+:\d+\)$/m.exec(String(new Error().stack))?.[1] ?? ""`;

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
  const files = [...texts.keys()].sort().map((module) => {
    const source = texts.get(module) as string;
    const text = (uses.entries.has("koa") ? loadingAtOnce(source) : source)
      .replace(/((?:from |import\()"\.[^"]*)\.js"/g, `$1${extensionOf(options)}"`)
      .replaceAll("import.meta.url", () => MODULE_LOCATION)
      .replace(/^ *\/\/ biome-ignore .*\n/gm, "");
    // A project's own target may be older.
    const library = module.startsWith("v1/") ? '/// <reference lib="es2022" />\n' : "";
    const header = `${HEADER_MARK}, as a copy of its runtime. Do not edit.\n${library}`;
    return { filename: `${RUNTIME_FOLDER}/${module}.ts`, filecontent: `${header}\n${text}` };
  });
  return { files, packages: packagesFor([...imported]) };
}

/** Whether `index.ts` keeps what it has from a module: an adapter that no generated file uses would bring packages along. */
function isForUser(from: string, { entries }: Uses): boolean {
  if (from.startsWith("./server/")) return entries.has("koa");
  if (from.startsWith("./got/")) return entries.has("got");
  return !from.startsWith("node:") || entries.has("types");
}

/** What a page loads on demand, a server's tests load with the rest: Jest's CommonJS mode refuses `import()`. */
function loadingAtOnce(text: string): string {
  const imports: string[] = [];
  const body = text.replace(/\bimport\(("\.[^"]+")\)/g, (_, path: string) => {
    imports.push(`import * as loaded${imports.length} from ${path};\n`);
    return `Promise.resolve(loaded${imports.length - 1})`;
  });
  return imports.join("") + body;
}
