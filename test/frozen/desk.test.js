import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { tsImport } from "tsx/esm/api";
import { typed } from "../support/fixture.js";
import { send } from "../support/http.js";
import { listen } from "../support/module.js";
import { cli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";

const HERE = join(ROOT, "test/frozen");
const SETTINGS = { auth: { key: "Ann" } };
const BROWSED = '[[1,2],["a","b"],"c","full"]';

function copyOf(...names) {
  const path = folder();
  for (const name of names) cpSync(join(HERE, name), join(path, name), { recursive: true });
  return path;
}

describe("a server, a page's client on the small engine, and types, each generated alone", () => {
  let router, page, expanded, url;
  before(async () => {
    const entries = ["./desk.ts", "./module/page/desk/index.ts", "./module/page-expanded/desk/index.ts"];
    [{ router }, page, expanded] = await Promise.all(entries.map((entry) => tsImport(entry, import.meta.url)));
  });
  beforeEach(async () => {
    ({ url } = await listen(router));
  });

  it("still compiles for a page, without Node's types", async () => {
    const path = copyOf("module/page", "module/page-expanded", "module/types");
    const options = { module: "esnext", moduleResolution: "bundler", lib: ["es2022", "dom"], types: [] };
    assert.equal(await typecheck(path, "typescript", options), "");
  });

  it("still speaks JSON with no codec at all, to a handler that has its user", async () => {
    const client = new page.NotesClient(url, SETTINGS);
    assert.deepEqual(await client.keep({ path: { id: 7 }, body: { id: 1, text: "hi" } }), {
      status: 200,
      body: { id: 7, text: "Ann: hi" },
    });
  });

  it("still has its styles, its query in the path, and its whole query string", async () => {
    for (const client of [new page.DeskClient(url), new page.FieldsClient(url)]) {
      const request = { path: { at: [1, 2] }, query: { words: ["a", "b"] }, cookies: { seen: "c" } };
      assert.equal((await client.browse(request)).body, BROWSED);
      assert.equal((await client.search({ query: { filter: { text: "a b" } } })).body, '{"text":"a b"}');
    }
    const raw = await send(url, "GET /shelves/;at=1,2?view=full&words=a%20b", { headers: { cookie: "seen=c" } });
    assert.equal(raw.text, BROWSED);
  });

  it("still has its forms, and its bytes with their bounds", async () => {
    const client = new page.BodiesClient(url);
    for (const contentType of ["application/x-www-form-urlencoded", "multipart/form-data", "application/msgpack"]) {
      const { body } = await client.send({ contentType, body: { text: "hi" } });
      assert.deepEqual(JSON.parse(body), [contentType, { text: "hi" }]);
    }
    const { body } = await client.copy({ body: new Blob(["abc"]) });
    assert.deepEqual([body instanceof ReadableStream, await text(body)], [true, "abc"]);
    const statusOf = async (bytes) =>
      (await send(url, "POST /copies", typed("application/octet-stream", bytes))).status;
    assert.deepEqual([await statusOf("a"), await statusOf("abcde")], [400, 413]);
  });

  it("still takes parameters one by one", async () => {
    const client = new expanded.DeskClient(url, SETTINGS);
    assert.deepEqual(await client.keep(7, { text: "hi" }), { id: 7, text: "Ann: hi" });
    assert.equal(await client.browse([1, 2], ["a", "b"], "c"), BROWSED);
  });

  it("still has a config file whose every key is known", async () => {
    const path = copyOf("desk.config.yaml", "ticker.idl");
    const { code, stdout } = await cli(path, "check", "ticker.idl", "--config", "desk.config.yaml");
    assert.deepEqual([code, /0 errors/.test(stdout)], [0, true]);
  });
});
