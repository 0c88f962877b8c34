import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { node } from "../test/support/process.js";
import { inTurn, startServer, table } from "./measure.js";
import { buildModule, github } from "./modules.js";

export async function run({ runs }) {
  const path = await buildModule("github", { file: github() });
  const urlOf = (name) => pathToFileURL(join(path, name));
  const routes = Object.keys((await import(urlOf("schemas.js"))).contract.operations).length;
  const script = `const start = performance.now();
    (await import("${urlOf("server.js")}")).createBenchRouter({}, { partial: true }).routes();
    console.log((performance.now() - start) / 1000);`;
  const { ours, peer, ratio } = await inTurn(
    {
      ours: async () => ({ seconds: Number.parseFloat((await node(["--input-type=module", "-e", script])).stdout) }),
      async peer() {
        const { seconds, stop } = await startServer("fastify-openapi-glue", routes);
        stop();
        return { seconds };
      },
    },
    runs,
  );
  const row = [
    routes,
    `${ours.seconds.toFixed(3)} s`,
    `${peer.seconds.toFixed(3)} s`,
    ratio("ours", "peer", "seconds"),
  ];
  table(
    "Starting, imports included",
    ["Routes", "xidl-trait, GitHub's router", "fastify-openapi-glue, small schemas", "Time"],
    [row],
  );
}
