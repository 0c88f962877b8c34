import { LARGE_POST, ordersGet, ROWS_GET, refusedPost, smallPost, TOKEN_GET } from "./api.js";
import { load } from "./load.js";
import { inTurn, startServer, table, whole } from "./measure.js";
import { buildModule } from "./modules.js";

const PEERS = ["@koa/router + zod", "openapi-backend", "fastify-openapi-glue"];
const underTenant = (request) => ({ ...request, path: `/acme${request.path}` });

/** `setup` names one of the ways in `server.js` to set our router up. No peer runs beside those. */
const CASES = [
  { name: "Small POST, 20 routes", request: smallPost(20) },
  { name: "Small POST, 1,000 routes", routes: 1000, request: smallPost(1000) },
  { name: "The same, after one `use`", routes: 1000, request: smallPost(1000), setup: "use" },
  { name: "The same, with `prefix`", routes: 1000, request: underTenant(smallPost(1000)), setup: "prefix" },
  { name: "The same, in a parent router", routes: 1000, request: underTenant(smallPost(1000)), setup: "parent" },
  { name: "Refused with a 400", request: refusedPost(20), status: 400 },
  { name: "GET with a bearer token", request: TOKEN_GET },
  { name: "100 KB JSON body", request: LARGE_POST },
  { name: "100 rows", request: ROWS_GET },
  { name: 'The same, under `"drop"`', request: ROWS_GET, setup: "drop" },
  { name: "100 nested rows", request: ordersGet(1), setup: "plain" },
  { name: "The same, each with a secret", request: ordersGet(2), setup: "plain" },
];

/** Two processes of one program can differ by a tenth, so each serves only a few rounds. */
const ROUNDS_PER_PROCESS = 3;

function contender(start, request, status) {
  let [server, rounds] = [undefined, 0];
  const measure = async () => {
    if (rounds++ % ROUNDS_PER_PROCESS === 0) {
      server?.stop();
      server = await start();
      await load(server, request, status, 2);
    }
    return load(server, request, status, 1);
  };
  return Object.assign(measure, { stop: () => server.stop() });
}

export async function run({ runs, withPeers }) {
  const columns = ["xidl-trait", ...(withPeers ? PEERS : [])];
  const rows = [];
  for (const { name, routes = 20, request, status = 200, setup } of CASES) {
    await buildModule(routes);
    // The floor refuses nothing.
    const contenders = { koa: contender(() => startServer("koa", routes), request, 200) };
    for (const kind of setup ? ["xidl-trait"] : columns)
      contenders[kind] = contender(() => startServer(kind, routes, setup), request, status);
    const result = await inTurn(contenders, runs);
    for (const { stop } of Object.values(contenders)) stop();
    const cell = (kind) => (result[kind] ? `${whole(result[kind].rate)} (${result.ratio(kind, "koa", "rate")})` : "");
    rows.push([name, whole(result.koa.rate), ...columns.map(cell), `${whole(result.koa.busy * 100)}%`]);
  }
  table(
    "Serving: requests a second, and the share of the floor",
    ["Request", "Koa alone", ...columns, "Floor's CPU"],
    rows,
  );
}
