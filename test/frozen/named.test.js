import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";
import { load } from "xidl-trait";
import { all, typed } from "../support/fixture.js";
import { send } from "../support/http.js";
import { listen } from "../support/module.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const answer = (body) => ({ status: 200, body });

describe("output that names its codecs", () => {
  let named, url, client;
  before(async () => {
    named = await tsImport("./module/named/index.ts", import.meta.url);
  });
  beforeEach(async () => {
    const router = named.createNamedRouter({
      greet: ({ body }) => answer(`hello ${body}`),
      find: ({ path, query }) => answer(`${path.name} ${query.all}`),
      look: ({ path }) => answer(path.name),
      note: ({ body }) => answer(body.text),
      upload: async ({ body }) => answer(await body.file.text()),
      watch: () => answer([1, 2]),
      async *talk({ body }) {
        for await (const { text } of body) yield { size: text.length };
      },
    });
    ({ url } = await listen(router));
    client = new named.NamedClient(url);
  });

  it("still has each of them", async () => {
    for (const contentType of ["application/xml", "application/msgpack"])
      assert.equal((await client.note({ contentType, body: { text: "a1" } })).body, "a1");
    assert.equal((await client.upload({ body: { file: new File(["abcd"], "f") } })).body, "abcd");
    await assert.rejects(client.upload({ body: { file: new File(["abcde"], "f") } }), /at most 4 bytes/);
    assert.deepEqual(await all((await client.watch()).body), [1, 2]);
    assert.deepEqual(await all(client.talk({ body: [{ text: "abc" }] })), [{ size: 3 }]);
  });

  it("still has its bare text, and its variables that span segments", async () => {
    assert.equal((await send(url, "POST /greet", typed("text/plain", "Ann"))).text, "hello Ann");
    assert.equal((await send(url, "GET /v1/shelves/7?all")).text, "shelves/7 true");
    assert.equal((await client.look({ path: { name: "racks/1/2" } })).body, "racks/1/2");
  });

  for (const file of [
    "named.idl",
    "stored/named/named.hir.json",
    "stored/named/named.idl",
    "stored/named/openapi.json",
  ]) {
    it(`still opens whole: ${file}`, async () => {
      const stored = JSON.parse(readFileSync(here("stored/named/named.hir.json"), "utf8"));
      assert.deepEqual((await load(here(file))).hir, stored);
    });
  }
});
