import { join } from "node:path";
import { generate } from "../dist/index.js";
import { apiFolder } from "../scripts/corpus/source.js";
import { asJavaScript } from "../test/support/javascript.js";
import { folder, writeFiles } from "../test/support/scratch.js";
import { loadSpec } from "../test/support/specs.js";
import { apiDocument } from "./api.js";

export const github = () => join(apiFolder(), "github.com/api.github.com.json");

// The servers' processes find the generated code here.
process.env.BENCH_MODULES = folder();

/** Generates a module named `Bench`, compiles it to JavaScript, and gives its folder. */
export async function buildModule(key, spec = apiDocument(key), options = {}) {
  const { files } = await generate(await loadSpec(spec), { name: "Bench", ...options });
  const path = join(process.env.BENCH_MODULES, String(key));
  writeFiles(path, asJavaScript(files));
  return join(path, "bench");
}
