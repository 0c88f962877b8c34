import { readFileSync } from "node:fs";

/** What to install, each as `name@major`. */
export interface Packages {
  dependencies: string[];
  devDependencies: string[];
}

/** The packages behind some imports, and those with their types, at the major versions that this package is tested with. */
export function packagesFor(specifiers: readonly string[]): Packages {
  const manifest = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
  const ranges: Record<string, string | undefined> = { ...manifest.devDependencies, ...manifest.dependencies };
  const names = specifiers.map((it) => (it.startsWith("node:") ? "node" : /^(@[^/]+\/)?[^/]+/.exec(it)?.[0]));
  const list = (prefix: string): string[] =>
    [...new Set(names)].sort().flatMap((name) => {
      const major = ranges[prefix + name]?.match(/\d+/);
      return major ? `${prefix}${name}@${major[0]}` : [];
    });
  return { dependencies: list(""), devDependencies: list("@types/") };
}

const byName = (a: string, b: string): number => (a.replace(/@\d+$/, "") < b.replace(/@\d+$/, "") ? -1 : 1);

export function mergePackages(all: readonly Packages[]): Packages {
  const merged = (key: keyof Packages): string[] => [...new Set(all.flatMap((packages) => packages[key]))].sort(byName);
  return { dependencies: merged("dependencies"), devDependencies: merged("devDependencies") };
}
