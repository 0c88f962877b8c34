import { isAbsolute, relative, sep } from "node:path";

/** The way from a folder to a path in it, with slashes; nothing for a path elsewhere. */
export function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return way.split(sep)[0] === ".." || isAbsolute(way) ? undefined : way.replaceAll(sep, "/");
}

export function hasIdlExtension(path: string): boolean {
  return /\.idl$/i.test(path);
}

/** That of JSON or YAML. */
export function hasDataExtension(path: string): boolean {
  return /\.(ya?ml|json[c5]?)$/i.test(path);
}
