import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import got from "got";
import { apiDocument, SMALL_BODY } from "./api.js";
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

export async function run({ runs }) {
  const { url, stop } = await startServer("koa", 20);
  const address = `${url}/things0/7?limit=5`;
  const init = { method: "POST", headers: { "content-type": "application/json" } };
  const BARE = {
    got: () => got.post(address, { json: SMALL_BODY, responseType: "json" }),
    fetch: async () => ({ body: await (await fetch(address, { ...init, body: JSON.stringify(SMALL_BODY) })).json() }),
  };
  const rows = [];
  for (const [transport, call] of Object.entries(BARE)) {
    const path = await buildModule(transport, apiDocument(20), { transport });
    const client = new (await import(pathToFileURL(join(path, "client.js")))).BenchClient(url);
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
}
