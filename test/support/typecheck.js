import { once } from "node:events";
import { join, sep } from "node:path";
import { Worker } from "node:worker_threads";
import { node } from "./process.js";
import { ROOT, writeFiles } from "./scratch.js";
import { sweep } from "./sweeps.js";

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

export const ALL_COMPILERS = ["typescript", "typescript-5.8"];
/** The older one is several times as slow. */
export const COMPILERS = sweep(ALL_COMPILERS);

/** Type-checks every `.ts` file under a scratch folder. Gives the compiler's complaints: none is the empty string. */
export async function typecheck(path, compiler = "typescript", options = {}) {
  writeFiles(path, { "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, ...options } } });
  return compiler === "typescript-5.8" ? checkInThread(path) : checkInProcess(path, compiler);
}

async function checkInProcess(path, compiler) {
  const args = [join(ROOT, "node_modules", compiler, "bin/tsc"), "-p", ".", "--pretty", "false"];
  // Its threads repeat some of each other's work, which does not pay while mocha's workers have the other cores.
  if (process.env.MOCHA_WORKER_ID) args.push("--singleThreaded");
  const { stdout, stderr } = await node(args, { cwd: path });
  return stdout + stderr;
}

const idle = [];
/** About the stack of a main thread, so that what is too deep for `tsc` is too deep here. */
const STACK_MB = 1.2;

/** This compiler is JavaScript, and most of a new process's time would go into warming up and parsing libraries. */
async function checkInThread(path) {
  const libraries = ["node_modules", "dist"].map((name) => join(ROOT, name, sep));
  const thread =
    idle.pop() ??
    new Worker(new URL("compiler-thread.js", import.meta.url), {
      workerData: { libraries },
      resourceLimits: { stackSizeMb: STACK_MB },
    });
  thread.ref();
  thread.postMessage(path);
  const [complaints] = await once(thread, "message");
  thread.unref();
  idle.push(thread);
  return complaints;
}
