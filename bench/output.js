import { join } from "node:path";
import { generate } from "../dist/index.js";
import { node } from "../test/support/process.js";
import { folder, ROOT } from "../test/support/scratch.js";
import { sharedContract } from "../test/support/shared-contract.js";
import { loadSpec } from "../test/support/specs.js";
import { ALL_COMPILERS, COMPILER_OPTIONS } from "../test/support/typecheck.js";
import { inTurn, table, whole } from "./measure.js";
import { github } from "./modules.js";

/** The time and the memory that a compiler reports for a folder. */
async function compile(path, compiler) {
  const args = [join(ROOT, "node_modules", compiler, "bin/tsc"), "-p", ".", "--extendedDiagnostics"];
  const { code, stdout } = await node(args, { cwd: path });
  if (code !== 0) throw new Error(stdout);
  const figure = (name) => Number(new RegExp(`^${name}:\\s+([\\d.]+)`, "m").exec(stdout)[1]);
  return { seconds: figure("Total time"), megabytes: figure("Memory used") / 1024 };
}

export async function run({ runs }) {
  const rows = [];
  for (const [name, spec] of [
    ["650 operations with shared parts", sharedContract()],
    ["GitHub", { file: github() }],
  ]) {
    const { files } = await generate(await loadSpec(spec), { name: "Bench" });
    const texts = Object.fromEntries(files.map((file) => [file.filename, file.filecontent]));
    const path = folder({ ...texts, "tsconfig.json": { compilerOptions: COMPILER_OPTIONS } });
    const figures = await inTurn(Object.fromEntries(ALL_COMPILERS.map((it) => [it, () => compile(path, it)])), runs);
    const all = Object.values(texts).join("");
    rows.push([
      name,
      `${(Buffer.byteLength(all) / 1e6).toFixed(2)} MB`,
      whole(all.split("\n").length),
      ...ALL_COMPILERS.map((it) => `${figures[it].seconds.toFixed(1)} s, ${whole(figures[it].megabytes)} MB`),
    ]);
  }
  table("The output, and what it costs to type-check", ["Contract", "Size", "Lines", "`tsc` 7", "`tsc` 5.8"], rows);
}
