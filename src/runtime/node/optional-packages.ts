import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The path of this module, or of the bundle that contains it. Empty if it is unknown. */
function ownFile(): string {
  if (typeof __filename === "string" && isAbsolute(__filename)) return __filename;
  // Inside a `try`, esbuild does not warn that a CommonJS bundle has no module URL.
  try {
    const location: string = import.meta.url;
    return location.startsWith("file:") ? fileURLToPath(location) : location;
  } catch {
    return "";
  }
}

function resolve(specifier: string): string | undefined {
  // A bundle may report the path that this file had when it was built, so the main script is tried too.
  for (const from of [ownFile(), join(process.cwd(), "index.js"), process.argv[1] ?? ""]) {
    try {
      return createRequire(from).resolve(specifier);
    } catch {}
  }
  return undefined;
}

function missing(name: string, user: string): Error {
  return new Error(`${user} needs the package ${name}, which is not installed; run: npm install ${name}`);
}

/** The path of a file in a package that the project may lack. `user` is what needs it, for the message. */
export function fileOfPackage(name: string, file: string, user: string): string {
  const path = resolve(`${name}/${file}`);
  if (path === undefined) throw missing(name, user);
  return path;
}

/** Throws now what a later `import` would. A bundle has the package inside it, where it cannot be looked for. */
export function demandPackage(name: string, user: string): void {
  const file = ownFile();
  const isBundled = !basename(file).startsWith("optional-packages.") || !existsSync(file);
  if (!isBundled && !resolve(name)) throw missing(name, user);
}

/** Loads a package on demand. Jest's CommonJS mode refuses `import()`, and has a `require` of its own. */
export async function loadPackage<Module>(name: string, load: () => Promise<Module>): Promise<Module> {
  try {
    return await load();
  } catch (error) {
    if (!String((error as { code?: unknown }).code).startsWith("ERR_VM_DYNAMIC_IMPORT")) throw error;
    const exported = createRequire(ownFile())(name);
    return { default: exported, ...exported };
  }
}
