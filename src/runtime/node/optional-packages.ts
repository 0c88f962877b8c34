import { createRequire } from "node:module";
import { basename, join } from "node:path";

/** A copy of this file is compiled to ES modules or to CommonJS, so it has neither `import.meta` nor `__filename`. */
function ownFile(): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { stackTraceLimit: 1, prepareStackTrace: (_: Error, sites: unknown) => sites });
    const sites = new Error().stack as unknown as NodeJS.CallSite[];
    return sites[0]?.getFileName() ?? "";
  } catch {
    return "";
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function resolve(specifier: string): string | undefined {
  for (const from of [ownFile(), join(process.cwd(), "index.js")]) {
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
  if (basename(ownFile()).startsWith("optional-packages.") && !resolve(name)) throw missing(name, user);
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
