import assert from "node:assert/strict";
import { Server } from "node:net";
import { buffer } from "node:stream/consumers";
import Koa from "koa";
import { fetchFrom, HttpError } from "xidl-trait/runtime";
import { all, until } from "../../support/fixture.js";
import { importSpec } from "../../support/module.js";
import { endless, failing } from "../../support/streams.js";

const SPEC = `
  struct Note { @min_length(2) string text; };
  interface Notes {
    @get("/notes/{id}") Note find(long id, @header("X-Left") out long left);
    @post("/notes") void add(@flatten Note note);
    @server_stream @stream_codec("sse") long watch();
    @client_stream long count(long n);
    @server_stream sequence<octet> download();
    @client_stream long upload(sequence<octet> bytes);
  };`;
const BASE = "http://app.test";
const found = (text, left = 1) => ({ status: 200, headers: { "X-Left": left }, body: { text } });

let module;
const load = async () => (module ??= await importSpec(SPEC, { name: "Test", transport: "fetch" }));

describe("the options of a client on fetch", () => {
  before(load);

  it("choose the function, and add to each request; a call's go over the client's", async () => {
    const seen = [];
    const noting = (name) => async (url, init) => seen.push([name, url, init]) && new Response(null, { status: 204 });
    const init = { credentials: "include", cache: "no-store", headers: { "X-A": "1", "X-B": "1" } };
    const client = new module.TestClient(`${BASE}/v1/?v=2`, { fetch: noting("client"), init });
    await client.add({ body: { text: "ab" } });
    await client.add(
      { body: { text: "ab" } },
      { fetch: noting("call"), init: { cache: "reload", headers: [["x-b", "2"]] } },
    );
    assert.deepEqual(
      seen.map(([name, url, { credentials, cache, headers }]) => [
        name,
        url,
        credentials,
        cache,
        headers["x-a"],
        headers["x-b"],
      ]),
      [
        ["client", `${BASE}/v1/notes?v=2`, "include", "no-store", "1", "1"],
        ["call", `${BASE}/v1/notes?v=2`, "include", "reload", "1", "2"],
      ],
    );
  });

  it("refuse a relative base URL where there is no page, and a password without showing it", async () => {
    await assert.rejects(
      new module.TestClient("http://a:secret@app.test").watch(),
      /^TypeError: fetch takes no password in a URL$/,
    );
    assert.throws(() => new module.TestClient("/api"), /"\/api" is not an http or https URL/);
  });

  it("load the validator for validateResponses and lenient", async () => {
    const call = (result, options) => {
      const fetch = async () => Response.json(result.body, { headers: result.headers });
      return new module.TestClient(BASE, { fetch, ...options }).find({ path: { id: 1 } });
    };
    const validateResponses = true;
    assert.deepEqual(await call(found("a")), found("a"));
    assert.deepEqual(await call(found("ab"), { validateResponses }), found("ab"));
    await assert.rejects(call(found("a"), { validateResponses }), /body \/text must have at least 2 characters/);
    await assert.rejects(call(found("ab", "09"), { validateResponses }), /header \/X-Left must be integer/);
    await assert.rejects(call({ ...found("ab"), headers: {} }, { validateResponses }), /header \/X-Left is required/);
    assert.deepEqual(await call(found("ab", "09"), { lenient: true }), found("ab", 9));
  });
});

describe("fetchFrom", () => {
  const { listen } = Server.prototype;
  before(async () => {
    await load();
    Server.prototype.listen = () => assert.fail("a port was opened");
  });
  after(() => Object.assign(Server.prototype, { listen }));
  const clientOf = (api, options) =>
    new module.TestClient(BASE, { fetch: fetchFrom(module.createTestRouter(api, { partial: true }), options) });

  it("calls a router as serve would, after the app's middleware", async () => {
    const app = new Koa().use((koa, next) => next(Object.assign(koa.state, { from: `${koa.host} ${koa.ip}` })));
    const client = clientOf({ find: (_, { state }) => found(state.from), add() {} }, { app });
    assert.deepEqual(await client.find({ path: { id: 1 } }), found("app.test 127.0.0.1"));
    await assert.rejects(client.add({ body: { text: "a" } }), { code: 400, message: /at least 2 characters/ });
    const missed = await fetchFrom(module.createTestRouter({}, { partial: true }))("/nothing");
    assert.deepEqual([missed.status, await missed.json()], [404, { code: 404, msg: "Not Found" }]);
  });

  it("frames a body as fetch does, and has a socket that middleware can tune", async () => {
    const lengths = [];
    const app = new Koa().use((koa, next) => next(lengths.push(koa.socket.setNoDelay(true) && koa.request.length)));
    await clientOf({ add: () => ({ status: 204 }) }, { app }).add({ body: { text: "é!" } });
    assert.deepEqual(lengths, [14]);
    await assert.rejects(
      fetchFrom([], { app: new Koa().use((koa) => Object.assign(koa, { status: 600 })) })("/"),
      RangeError,
    );
  });

  it("leaves an app as it is, for the next test's router", async () => {
    const app = new Koa();
    for (const text of ["first", "second"])
      assert.deepEqual(await clientOf({ find: () => found(text) }, { app }).find({ path: { id: 1 } }), found(text));
  });

  it("streams both ways, and carries large bodies", async () => {
    const bytes = Buffer.alloc(5 * 2 ** 20, "ab");
    const client = clientOf({
      count: async ({ body }) => ({ status: 200, body: (await all(body)).length }),
      upload: async ({ body }) => ({ status: 200, body: (await buffer(body)).length }),
      download: () => ({ status: 200, body: bytes }),
    });
    assert.equal((await client.count({ body: Array(1000).fill(1) })).body, 1000);
    assert.equal((await client.upload({ body: new Blob([bytes]) })).body, bytes.length);
    assert.ok(bytes.equals(await buffer((await client.download()).body)));
  });

  it("tells a handler that its caller has left, and a caller that its stream was cut", async () => {
    for (const leave of [(items) => items.return(), (_, controller) => controller.abort()]) {
      const [source, controller] = [endless(1), new AbortController()];
      const signals = [];
      const client = clientOf({ watch: (_, { signal }) => signals.push(signal) && { status: 200, body: source } });
      const { body } = await client.watch({}, { signal: controller.signal });
      assert.equal((await body.next()).value, 1);
      await leave(body, controller);
      await until(() => source.closed && signals[0].aborted);
    }
    const download = () => ({ status: 200, body: failing(["a"], new HttpError(409)) });
    const app = new Koa().on("error", () => {});
    await assert.rejects(async () => buffer((await clientOf({ download }, { app }).download()).body));
    const signal = AbortSignal.timeout(10);
    const waiting = clientOf({ add: () => new Promise((resolve) => setTimeout(resolve, 200, { status: 204 })) });
    await assert.rejects(waiting.add({ body: { text: "ab" } }, { signal }), { name: "TimeoutError" });
  });
});
