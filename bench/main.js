// npm run bench -- [generate] [output] [serve] [start] [client] [validate] [size] [mixed] [editor] [--runs <n>] [--no-peers]
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";

const SECTIONS = ["generate", "output", "serve", "start", "client", "validate", "size", "mixed", "editor"];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "9" }, "no-peers": { type: "boolean" } },
});

if (!existsSync(new URL("node_modules", import.meta.url))) {
  execFileSync("npm", ["ci", "--no-audit", "--no-fund"], { cwd: new URL(".", import.meta.url), stdio: "inherit" });
}
console.log(`Node ${process.version}, ${cpus().length} cores, ${cpus()[0].model}; medians of ${values.runs} runs`);
for (const name of SECTIONS.filter((section) => positionals.length === 0 || positionals.includes(section))) {
  const { run } = await import(`./${name}.js`);
  await run({ runs: Number(values.runs), withPeers: !values["no-peers"] });
}
