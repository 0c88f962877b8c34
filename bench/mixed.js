import assert from "node:assert/strict";
import autocannon from "autocannon";
import { LARGE_POST, post, SMALL_BODY, smallPost, TOKEN_GET } from "./api.js";
import { startServer, table, whole } from "./measure.js";
import { buildModule } from "./modules.js";

const good = smallPost(20);
/** Requests, each with the status that it must get. */
const MIX = [
  [good, 200],
  [TOKEN_GET, 200],
  [LARGE_POST, 200],
  [post(good.path, { ...SMALL_BODY, count: "3" }), 400],
  [{ ...good, body: '{"name":' }, 400],
  [{ ...good, body: `${"[".repeat(500)}${"]".repeat(500)}` }, 400],
  [{ ...good, path: "/things1/%ff" }, 400],
  [{ ...good, path: "/things1/7?limit=1&limit=2&__proto__[x]=1" }, 400],
  [{ ...TOKEN_GET, headers: { authorization: "Bearer wrong" } }, 401],
  [{ ...good, path: "/nowhere" }, 404],
  [{ ...TOKEN_GET, method: "DELETE" }, 405],
  [{ ...good, headers: { "content-type": "text/plain" } }, 415],
];

export async function run() {
  await buildModule(20);
  const server = await startServer("xidl-trait", 20);
  const rows = [];
  for (let quarter = 1; quarter <= 4; quarter++) {
    let wrong = 0;
    const requests = MIX.map(([request, expected]) => ({
      ...request,
      onResponse: (status) => (wrong += Number(status !== expected)),
    }));
    const result = await autocannon({ url: server.url, requests, connections: 10, duration: 30 });
    const { heapUsed, rss } = await server.stats({ collect: true });
    assert.equal(wrong + result["5xx"] + result.errors, 0);
    rows.push([
      `${quarter * 30} s`,
      whole(result.requests.total),
      wrong,
      `${(heapUsed / 2 ** 20).toFixed(1)} MB`,
      `${whole(rss / 2 ** 20)} MB`,
    ]);
  }
  server.stop();
  table("Good and bad requests mixed", ["After", "Requests", "Wrong statuses", "Heap, collected", "Resident"], rows);
}
