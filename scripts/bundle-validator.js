// A page loads the validator on demand. Were it to share files with the rest of the client, or to need a bundler's helpers
// for CommonJS, those would go into a third chunk that every page loads, a kilobyte in all. So it gets copies of its own.
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";

const FILE = "runtime/core/engines/validator";
const licence = readFileSync(new URL(import.meta.resolve("ajv-formats/LICENSE")), "utf8");

buildSync({
  entryPoints: [`src/${FILE}.ts`],
  outfile: `dist/${FILE}.js`,
  bundle: true,
  format: "esm",
  target: "es2023",
  banner: { js: `/* This file has the formats of ajv-formats in it.\n\n${licence}*/` },
});
