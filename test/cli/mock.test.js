import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { WebSocket } from "ws";
import { prefer, useMock } from "../mock/process.js";
import { cli, spawnCli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { content, openapi, operation } from "../support/specs.js";

describe("mock", () => {
  describe("of the pet store", () => {
    const spec = join(ROOT, "specs/petstore.yaml");
    const mock = useMock({}, spec);

    it("listens on loopback, and writes no file", () => {
      assert.match(mock.url, /^http:\/\/127\.0\.0\.1:/);
      assert.deepEqual(readdirSync(mock.cwd), []);
    });

    it("answers with the example", async () => {
      const { body, log } = await mock.send("GET /pets/1");
      assert.deepEqual(body, { id: 7, name: "Rex", status: "available", tags: ["dog"] });
      assert.equal(log, "GET /pets/1 200 getPetById");
    });

    it("answers with a sample, headers included, where there is none", async () => {
      const { body, headers } = await mock.send("GET /pets");
      assert.deepEqual(body, [{ id: 1, name: "name", status: "available", tags: ["tags"] }]);
      assert.equal(headers["x-total-count"], "1");
    });

    it("validates requests, and logs why one failed", async () => {
      const { status, log } = await mock.send("GET /pets?limit=0");
      assert.deepEqual([status, log], [400, "GET /pets 400: query/limit must be >= 1"]);
      assert.equal((await mock.send("GET /cats")).log, "GET /cats 404");
    });

    it("demands a credential, and takes any", async () => {
      assert.equal((await mock.send("DELETE /pets/1")).status, 401);
      assert.equal((await mock.send("DELETE /pets/1", { headers: { "x-api-key": "x" } })).status, 204);
    });

    it("sends the response that Prefer names", async () => {
      assert.equal((await mock.send("GET /pets/1", prefer("code=404"))).status, 404);
      const order = { json: { petId: 1, email: "a@example.com" }, ...prefer('wait=1, code="409"') };
      assert.deepEqual((await mock.send("POST /orders", order)).body, { reason: "reason" });
      assert.deepEqual((await mock.send("GET /pets/1", prefer("code=418"))).body, {
        code: 400,
        msg: "Prefer: code=418 names no response of this operation, which has 200, 404",
      });
    });

    it("says so when its port is in use", async () => {
      const { port } = new URL(mock.url);
      const { code, stderr } = await spawnCli(mock.cwd, "mock", spec, "--port", port);
      assert.equal(code, 1);
      assert.match(stderr, new RegExp(`^error.cannot-listen.: .* port ${port}: the port is in use\n  help: .*--port`));
    });
  });

  describe("of examples and media types", () => {
    const get = (id, response, more) => ({
      get: operation(id, { responses: { 200: { description: "", ...response }, ...more } }),
    });
    const json = (schema, rest) => ({ content: { "application/json": { schema, ...rest } } });
    const examples = { one: { value: 1 }, two: { $ref: "#/components/examples/Two" } };
    const item = { type: "object", properties: { a: { type: "integer" } } };
    const paths = {
      "/named": get("named", json({ type: "integer" }, { examples }), { "4XX": { description: "" } }),
      "/misfit": get("misfit", json({ type: "integer" }, { example: "x" })),
      "/none": get("none", json({ type: "string", enum: ["a"], minLength: 2 })),
      "/null": get("nothing", json({ type: "null" })),
      "/media": get("media", {
        headers: { "Content-Length": { schema: { type: "integer" } } },
        content: { "text/csv": { example: "a,b" }, ...content(item).content, "image/png": {} },
      }),
    };
    const mock = useMock({ "a.json": openapi(paths, { examples: { Two: { value: 2 } } }) }, "a.json", "--prefix", "v1");

    it("picks an example by name, and a status from a range", async () => {
      assert.equal((await mock.send("GET /v1/named")).body, 1);
      assert.equal((await mock.send("GET /v1/named", prefer("example=two"))).body, 2);
      assert.match((await mock.send("GET /v1/named", prefer("example=six"))).reason, /which has one, two$/);
      assert.equal((await mock.send("GET /v1/named", prefer("code=418"))).status, 418);
    });

    it("never sends what the schema forbids", async () => {
      const { body, log } = await mock.send("GET /v1/misfit");
      assert.equal(body, 1);
      assert.match(log, /the example does not fit its schema/);
      assert.equal((await mock.send("GET /v1/none")).status, 501);
      assert.equal((await mock.send("GET /v1/null")).text, "null");
    });

    it("follows Accept", async () => {
      const accept = async (type) => {
        const { headers, text } = await mock.send("GET /v1/media", { headers: { accept: type } });
        return [headers["content-type"].split(";")[0], text];
      };
      assert.deepEqual(await accept("*/*"), ["application/json", '{"a":1}']);
      assert.deepEqual(await accept("text/*"), ["text/csv", "a,b"]);
      assert.deepEqual(await accept("image/png"), ["image/png", "sample"]);
    });
  });

  describe("of streams", () => {
    const idl = `interface Feed {
      @server_stream sequence<long> lines();
      @server_stream @stream_codec("sse") sequence<long> events();
      @client_stream long sum(sequence<long> values);
      @bidi_stream void chat(in string text, out long count);
    };`;
    const mock = useMock({ "feed.idl": idl }, "feed.idl");

    it("sends three items, as NDJSON or as events", async () => {
      assert.equal((await mock.send("GET /lines")).text, "1\n2\n3\n");
      assert.match((await mock.send("GET /events")).text, /(event: next\ndata: \d\n\n){3}event: complete/);
    });

    it("reads and validates the items of a client stream", async () => {
      const post = (body) => mock.send("POST /sum", { body, headers: { "content-type": "application/x-ndjson" } });
      assert.equal((await post("1\n2\n")).body, 1);
      assert.equal((await post('1\n"two"\n')).status, 400);
    });

    it("replies to each message of a WebSocket", async () => {
      const socket = new WebSocket(`${mock.url}/chat`);
      await once(socket, "open");
      for (const count of [1, 2]) {
        socket.send('{"text":"hi"}');
        assert.deepEqual(JSON.parse((await once(socket, "message"))[0]), { count });
      }
      socket.close();
      await mock.process.until(/GET \/chat 101 chat\n/);
    });
  });

  it("refuses interfaces that share a route, and names the way out", async () => {
    const cwd = folder({ "a.idl": "interface A { void add(); };\ninterface B { void add(); };" });
    const { code, stderr } = await cli(cwd, "mock", "a.idl", "--port", "0");
    assert.equal(code, 1);
    assert.match(stderr, /one route: POST \/add \(A\.add, B\.add\)\n {2}help: .*--include-tag/);
  });
});
