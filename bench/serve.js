import autocannon from "autocannon";
import { LARGE_POST, ROWS_GET, smallPost, TOKEN_GET } from "./api.js";
import { inTurn, startServer, table, whole } from "./measure.js";
import { buildModule } from "./modules.js";

const PEERS = ["@koa/router + zod", "openapi-backend", "fastify-openapi-glue"];
const CASES = [
  ["Small POST, 20 routes", 20, smallPost(20)],
  ["Small POST, 1,000 routes", 1000, smallPost(1000)],
  ["GET with a bearer token", 20, TOKEN_GET],
  ["100 KB JSON body", 20, LARGE_POST],
  ["100 rows with a writeOnly property", 20, ROWS_GET],
];

/** Pipelined, so that the server is the bottleneck, and not the load on the other core. `busy` shows that it is. */
async function load(server, { path, ...request }, seconds) {
  const [before, start] = [await server.stats(), performance.now()];
  const result = await autocannon({
    url: server.url + path,
    ...request,
    connections: 10,
    pipelining: 8,
    duration: seconds,
    timeout: 60,
  });
  const elapsed = (performance.now() - start) / 1000;
  if (result.non2xx + result.errors > 0)
    throw new Error(`${result.non2xx} responses were no success, and ${result.errors} failed`);
  return {
    rate: result["2xx"] / result.duration,
    busy: ((await server.stats()).cpuSeconds - before.cpuSeconds) / elapsed,
  };
}

export async function run({ runs, withPeers }) {
  const kinds = ["koa", "xidl-trait", ...(withPeers ? PEERS : [])];
  const rows = [];
  for (const [name, routes, request] of CASES) {
    await buildModule(routes);
    const servers = [];
    for (const kind of kinds) {
      servers.push(await startServer(kind, routes));
      await load(servers.at(-1), request, 2);
    }
    const result = await inTurn(
      Object.fromEntries(kinds.map((kind, index) => [kind, () => load(servers[index], request, 1)])),
      runs,
    );
    for (const server of servers) server.stop();
    const cells = kinds.slice(1).map((kind) => `${whole(result[kind].rate)} (${result.ratio(kind, "koa", "rate")})`);
    rows.push([name, whole(result.koa.rate), ...cells, `${whole(result.koa.busy * 100)}%`]);
  }
  table(
    "Serving: requests a second, and the share of the floor",
    ["Request", "Koa alone", ...kinds.slice(1), "Floor's CPU"],
    rows,
  );
}
