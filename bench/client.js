import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import got from "got";
import { SMALL_BODY } from "./api.js";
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
  const { BenchClient } = await import(pathToFileURL(join(await buildModule(20), "client.js")));
  const { url, stop } = await startServer("koa", 20);
  const client = new BenchClient(url);
  const contenders = {
    bare: () => rateOf(() => got.post(`${url}/things0/7?limit=5`, { json: SMALL_BODY, responseType: "json" })),
    ours: () => rateOf(() => client.add0({ path: { id: 7 }, query: { limit: 5 }, body: SMALL_BODY })),
  };
  await inTurn(contenders, 3);
  const { bare, ours, ratio } = await inTurn(contenders, runs);
  stop();
  table(
    "Calling: calls a second",
    ["Bare got", "Generated client", "Share"],
    [[whole(bare.rate), whole(ours.rate), ratio("ours", "bare", "rate")]],
  );
}
