import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import got from "got";
import { apiDocument, LISTS, SMALL_BODY } from "./api.js";
import { inTurn, startServer, table, whole } from "./measure.js";
import { buildModule } from "./modules.js";

/** Calls a second, with ten under way at any time. */
async function rateOf(call) {
  const start = performance.now();
  let calls = 0;
  const keepCalling = async () => {
    for (; performance.now() - start < 1000; calls++) assert.equal((await call()).body.count, SMALL_BODY.count);
  };
  await Promise.all(Array.from({ length: 10 }, keepCalling));
  return { rate: (calls * 1000) / (performance.now() - start) };
}

/** Milliseconds for each call, one call at a time. */
async function timeOf(call) {
  const start = performance.now();
  for (let calls = 0; calls < 20; calls++) assert.equal((await call()).length, 2000);
  return { time: (performance.now() - start) / 20 };
}

/** The response comes from memory, so that only the work of reading it is measured. */
async function readingTable(BenchClient, runs) {
  const bytes = Buffer.from(JSON.stringify(LISTS["/orders/3"]));
  const fetch = async () => new Response(bytes, { headers: { "content-type": "application/json" } });
  const reading = (options) => {
    const client = new BenchClient("http://127.0.0.1", { fetch, ...options });
    return () => timeOf(async () => (await client.orders({ path: { id: 3 } })).body);
  };
  const contenders = {
    bare: () => timeOf(async () => (await fetch()).json()),
    plain: reading({}),
    validating: reading({ validateResponses: true }),
  };
  await inTurn(contenders, 2);
  const result = await inTurn(contenders, runs);
  const cell = (name) => `${result[name].time.toFixed(1)} ms (${result.ratio(name, "bare", "time")})`;
  table(
    "Reading 2,000 nested rows on fetch",
    ["`response.json()`", "Generated client", "With `validateResponses`"],
    [Object.keys(contenders).map(cell)],
  );
}

export async function run({ runs }) {
  const { url, stop } = await startServer("koa", 20);
  const address = `${url}/things0/7?limit=5`;
  const init = { method: "POST", headers: { "content-type": "application/json" } };
  const BARE = {
    got: () => got.post(address, { json: SMALL_BODY, responseType: "json" }),
    fetch: async () => ({ body: await (await fetch(address, { ...init, body: JSON.stringify(SMALL_BODY) })).json() }),
  };
  const rows = [];
  const clients = {};
  for (const [transport, call] of Object.entries(BARE)) {
    const path = await buildModule(transport, apiDocument(20), { transport });
    clients[transport] = (await import(pathToFileURL(join(path, "client.js")))).BenchClient;
    const client = new clients[transport](url);
    const contenders = {
      bare: () => rateOf(call),
      ours: () => rateOf(() => client.add0({ path: { id: 7 }, query: { limit: 5 }, body: SMALL_BODY })),
    };
    await inTurn(contenders, 3);
    const { bare, ours, ratio } = await inTurn(contenders, runs);
    rows.push([transport, whole(bare.rate), whole(ours.rate), ratio("ours", "bare", "rate")]);
  }
  stop();
  table("Calling: calls a second", ["Transport", "On its own", "Generated client", "Share"], rows);
  await readingTable(clients.fetch, runs);
}
