import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bundleForPage } from "../test/support/bundle.js";
import { writeSpec } from "../test/support/module.js";
import { folder } from "../test/support/scratch.js";
import { TRACKER } from "../test/support/tracker.js";
import { here, table } from "./measure.js";
import { github } from "./modules.js";

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

async function ours(spec, client, options) {
  const path = await writeSpec(spec, { client: true, transport: "fetch", ...options });
  return bundleForPage(`export { ${client} } from "./test/index.ts";`, path);
}

/** Its functions whose names match, on its own fetch client. */
function heyApi(file, names) {
  const path = folder();
  const bin = here("node_modules/@hey-api/openapi-ts/bin/run.js");
  execFileSync(process.execPath, [bin, "-i", file, "-o", join(path, "api")], { stdio: "ignore", cwd: path });
  const all = [...readFileSync(join(path, "api/sdk.gen.ts"), "utf8").matchAll(/^export const (\w+)/gm)];
  const kept = all.map(([, name]) => name).filter((name) => names.test(name));
  return bundleForPage(`export { ${kept} } from "./api/index.ts";`, path);
}

export async function run({ withPeers }) {
  const tracker = join(folder({ "tracker.json": TRACKER }), "tracker.json");
  const rows = [];
  for (const [name, file, client, names] of [
    ["20 JSON operations", tracker, "TestClient", /./],
    ["GitHub's `IssuesClient`", github(), "IssuesClient", /^issues[A-Z]/],
  ]) {
    const [plain, dated] = [await ours({ file }, client), await ours({ file }, client, { dates: "date" })];
    const peers = withPeers
      ? [await heyApi(file, names), await bundleForPage('export { default } from "openapi-fetch";', folder())]
      : [];
    rows.push([name, ...[plain.size, dated.size, plain.laterSize, ...peers.map(({ size }) => size)].map(kilobytes)]);
  }
  const peers = withPeers ? ["@hey-api/openapi-ts", "openapi-fetch"] : [];
  table(
    "In a page: minified and gzipped",
    ["Client", "xidl-trait", "With `--dates date`", "Validator, on demand", ...peers],
    rows,
  );
}
