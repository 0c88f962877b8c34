import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { text } from "node:stream/consumers";
import { tsImport } from "tsx/esm/api";
import { all } from "../support/fixture.js";
import { send } from "../support/http.js";
import { listen } from "../support/module.js";
import { folder } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";

describe("output that was generated for the first runtime/v1", () => {
  let frozen, ticker, routers, url, client;
  before(async () => {
    const entries = ["./module/frozen/index.ts", "./module/ticker/index.ts", "./server.ts"];
    [frozen, ticker, { routers }] = await Promise.all(entries.map((entry) => tsImport(entry, import.meta.url)));
  });
  beforeEach(async () => {
    ({ url } = await listen(routers));
    client = new frozen.FrozenClient(`${url}/v1`, { auth: { key: "k", basic: { username: "u", password: "p" } } });
  });

  it("still compiles", async () => {
    const path = folder();
    cpSync(new URL(".", import.meta.url), path, { recursive: true });
    assert.equal(await typecheck(path), "");
  });

  it("still has its parameters, schemas and responses", async () => {
    const [id, cat] = [2n ** 60n, { kind: "Cat", chip: "c" }];
    const stored = { status: 200, headers: { "X-Limit": 5 }, body: { kind: "Cat", id } };
    assert.deepEqual(await client.putPet(id, undefined, undefined, undefined, cat), stored);
    assert.deepEqual(await client.putPet(1n, 1, ["a/b", "c"], { d: 1 }, { kind: "Dog" }), {
      status: 409,
      body: '[["a/b","c"],{"d":1}]',
    });
    for (const [type, body] of [
      ["xml", '<Pet kind="Cat"/>'],
      ["msgpack", Buffer.from("\x81\xa4kind\xa3Cat", "latin1")],
    ]) {
      const headers = { "content-type": `application/${type}`, "x-key": "k" };
      assert.deepEqual((await send(url, "PUT /v1/pets/.7", { headers, body })).body, { kind: "Cat", id: 7 });
    }
  });

  it("still has its routes, security and CORS", async () => {
    assert.deepEqual(await client.note("a/b", "t", ["x", "y"]), { cookies: { sid: "a/b-t-x,y-u" } });
    const { headers } = await send(url, "POST /v1/memos/a/b");
    assert.deepEqual(
      [headers["www-authenticate"], headers["access-control-allow-origin"]],
      ['Basic realm="notes"', "*"],
    );
    assert.equal(await client.byId(7), "number 7");
    await assert.rejects(client.byName("ann"), { code: 410, message: "ann is gone" });
  });

  it("still has its forms and streams", async () => {
    const upload = async (contentType, body) =>
      text((await client.upload({ query: { to: "a" }, contentType, body })).body);
    assert.equal(await upload("multipart/form-data", { file: new File(["bytes"], "f") }), "bytes");
    assert.equal(await upload("application/x-www-form-urlencoded", { ids: [1, 2] }), "1+2");
    for (const contentType of ["application/x-ndjson", "application/json-seq"])
      assert.deepEqual(await all((await client.relay({ contentType, body: [1] })).body), [{ data: 1 }]);
    assert.deepEqual(await all(client.talk({ body: ["abc"] })), [3]);
    assert.deepEqual(await all((await new ticker.TickerClient(url).watch()).body), ["a"]);
  });

  it("still has its webhooks", async () => {
    const born = [];
    const receiver = await listen(frozen.createFrozenWebhooksRouter({ born: (pet) => void born.push(pet) }));
    await new frozen.FrozenWebhooksClient().born(`${receiver.url}/born`, { kind: "Cat", id: 1n });
    assert.deepEqual(born, [{ kind: "Cat", id: 1n }]);
  });
});
