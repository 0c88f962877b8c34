import { join } from "node:path";
import { node } from "./process.js";
import { ROOT, writeFiles } from "./scratch.js";

/** The flags that generated code compiles under. */
export const COMPILER_OPTIONS = {
  target: "es2022",
  module: "nodenext",
  types: ["node"],
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  skipLibCheck: true,
  noEmit: true,
};

export const COMPILERS = ["typescript", "typescript-5.8"];

/** Type-checks every `.ts` file under a scratch folder. Gives the compiler's complaints: none is the empty string. */
export async function typecheck(path, compiler = "typescript", options = {}) {
  writeFiles(path, { "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, ...options } } });
  const tsc = join(ROOT, "node_modules", compiler, "bin/tsc");
  const { stdout, stderr } = await node([tsc, "-p", ".", "--pretty", "false"], { cwd: path });
  return stdout + stderr;
}
