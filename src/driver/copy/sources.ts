import { existsSync, readFileSync } from "node:fs";

// The runtime's own source, which ships in the package. It is formatted by one tool, so patterns can read it.

const urlOf = (module: string): URL => new URL(`../../../src/runtime/${module}.ts`, import.meta.url);

export function hasSource(module: string): boolean {
  return existsSync(urlOf(module));
}

export function readSource(module: string): string {
  return readFileSync(urlOf(module), "utf8").replaceAll("\r\n", "\n");
}

/** What a module imports, but for what it hides from the compiler with `as string`. */
export function importsOf(text: string): string[] {
  return [...text.matchAll(/^(?:import|export|\}).* from "([^"]+)";$|\bimport\("([^"]+)"\)/gm)].map(
    ([, early, late]) => (early ?? late) as string,
  );
}

/** One `export { … } from`. */
interface Export {
  names: string[];
  from: string;
  isType: boolean;
}

/** An entry point with only some of its exports, and without the comment at its top. */
export function withExports(text: string, keeps: (statement: Export) => boolean): string {
  const kept = text.replace(/^export (type )?\{([^}]*)\} from "([^"]+)";\n/gm, (statement, type, list: string, from) =>
    keeps({ names: list.match(/\w+(?=\s*(,|$))/g) ?? [], from, isType: type !== undefined }) ? statement : "",
  );
  return kept.replace(/^(\/\/.*\n)+\n/, "");
}
