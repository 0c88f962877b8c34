import { readFileSync, rmSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { dump } from "js-yaml";
import { apiFolder } from "../scripts/corpus/source.js";
import { BIN } from "../test/support/process.js";
import { folder, ROOT } from "../test/support/scratch.js";
import { apiDocument } from "./api.js";
import { here, inTurn, table, timeProcess, whole } from "./measure.js";
import { github } from "./modules.js";

const idlWith = (count) =>
  Array.from({ length: count / 10 }, (_, group) => {
    const methods = Array.from(
      { length: 10 },
      (_, n) => `  @put("/g${group}/m${n}/{id}") Item${group} m${group}_${n}(long id, @optional string note);`,
    );
    return `struct Item${group} { string name; sequence<long> counts; };\ninterface G${group} {\n${methods.join("\n")}\n};`;
  }).join("\n");

const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${whole(megabytes)} MB`;
const ratios = ({ ratio }, a, b) => [ratio(a, b, "seconds"), ratio(a, b, "megabytes")];

export async function run({ runs, withPeers }) {
  const cwd = folder({
    "github.yaml": dump(JSON.parse(readFileSync(github(), "utf8")), { noRefs: true }),
    ...Object.fromEntries(
      [1000, 10_000].flatMap((size) => [
        [`${size}.json`, apiDocument(size)],
        [`${size}.idl`, idlWith(size)],
      ]),
    ),
  });
  const writing = (args, env) => () => {
    rmSync(join(cwd, "out"), { recursive: true, force: true });
    return timeProcess(args, { cwd, env });
  };
  // Without a compile cache, as on Node 20, a first run is like any other.
  const hasCache = "enableCompileCache" in Module;
  const cache = join(cwd, "cache");
  const env = { ...process.env, NODE_COMPILE_CACHE: cache };
  const ours = (spec) => writing([BIN, "gen", spec, "-o", "out"], env);
  const firstRun = (spec) => () => {
    rmSync(cache, { recursive: true, force: true });
    return ours(spec)();
  };
  const rows = [];
  for (const [name, spec] of Object.entries({
    "GitHub, JSON": github(),
    "GitHub, YAML": "github.yaml",
    Stripe: join(apiFolder(), "stripe.com.json"),
    Petstore: join(ROOT, "node_modules/@readme/oas-examples/3.0/json/petstore.json"),
  })) {
    const peer = writing([here("node_modules/openapi-typescript/bin/cli.js"), spec, "-o", "out/types.ts"]);
    const result = await inTurn({ ...(hasCache && { first: firstRun(spec) }), ours: ours(spec), peer }, runs);
    rows.push([
      name,
      shown(result.ours),
      shown(result.peer),
      ...ratios(result, "ours", "peer"),
      ...(hasCache ? [result.ratio("first", "peer", "seconds")] : []),
    ]);
  }
  table(
    "Generating, whole process",
    [
      "Spec",
      "xidl-trait, everything",
      "openapi-typescript, types only",
      "Time",
      "Memory",
      ...(hasCache ? ["Time, first run"] : []),
    ],
    rows,
  );

  const scaling = [];
  for (const form of ["json", "idl"]) {
    const result = await inTurn({ small: ours(`1000.${form}`), large: ours(`10000.${form}`) }, runs);
    scaling.push([form, shown(result.small), shown(result.large), ...ratios(result, "large", "small")]);
  }
  table("Ten times the operations", ["Input", "1,000", "10,000", "Time", "Memory"], scaling);

  const once = [["xidl-trait --help", shown((await inTurn({ help: () => timeProcess([BIN, "--help"]) }, runs)).help)]];
  if (withPeers) {
    const plugins = ["@hey-api/client-fetch", "@hey-api/typescript", "@hey-api/sdk", "zod"];
    const heyApi = writing([
      here("node_modules/@hey-api/openapi-ts/bin/run.js"),
      "-i",
      github(),
      "-o",
      "out/hey",
      "-p",
      ...plugins,
    ]);
    once.push(["@hey-api/openapi-ts on GitHub, with SDK and zod", `${(await heyApi()).seconds.toFixed(1)} s`]);
  }
  table("Beside that; all but the first are single runs", ["What", "Took"], once);
}
