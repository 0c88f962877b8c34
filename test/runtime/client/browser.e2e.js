import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import Koa from "koa";
import { launchBrowser } from "../../support/browser.js";
import { bundleForPage } from "../../support/bundle.js";
import { until } from "../../support/fixture.js";
import { importSpec, listen, writeSpec } from "../../support/module.js";
import { answer, array, binary, get, gives, integer, object, parameter, post, string } from "../../support/schemas.js";
import { openapi, operation } from "../../support/specs.js";

const Note = object({
  id: { ...integer, format: "int64" },
  at: { ...string, format: "date-time" },
  text: { ...string, minLength: 2 },
});
const answering = (schema, type) => ({ responses: { 200: answer(schema, type) } });
const echoing = (id, type) => post(id, Note, type, answering(Note, type));
const keyed = { security: [{ key: [] }] };
const PATHS = {
  "/json": { put: { ...echoing("json").post, security: [{ token: [] }] } },
  "/xml": echoing("xml", "application/xml"),
  "/packed": echoing("packed", "application/msgpack"),
  "/find": get(
    "find",
    [
      parameter("query", "f", object({ ids: array(integer) }), { style: "deepObject" }),
      parameter("cookie", "seen", string),
    ],
    {
      responses: {
        200: answer(string, undefined, {
          headers: { "X-Count": { schema: integer }, "Set-Cookie": { required: true, schema: string } },
        }),
      },
    },
  ),
  "/upload": post("upload", object({ title: string, file: binary }), "multipart/form-data", answering(string)),
  "/bytes": post("bytes", binary, "application/octet-stream", answering(binary, "application/octet-stream")),
  "/events": post("events", Note, undefined, { ...answering(Note, "text/event-stream"), ...keyed }),
  "/lines": gives("lines", Note, "application/x-ndjson"),
  "/moved": get("moved", [], { ...answering(string), security: [{ key: [] }, { token: [] }] }),
  "/talk": {
    get: operation("talk", {
      "x-xidl-websocket": { receives: Note, sends: Note },
      responses: { 101: { description: "Open" } },
    }),
  },
};
const securitySchemes = {
  token: { type: "http", scheme: "bearer" },
  key: { type: "apiKey", in: "header", name: "X-Key" },
};
const spec = (cors) => openapi(PATHS, { securitySchemes }, cors && { "x-xidl-cors": cors });
const SETTINGS = { name: "Test", dates: "date", int64: "bigint" };
const sha = (bytes) => createHash("sha256").update(bytes).digest("hex");

describe("the fetch client in Chromium", () => {
  let browser, scripts;
  before(async () => {
    const path = await writeSpec(spec(), { ...SETTINGS, client: true, transport: "fetch" });
    const { files } = await bundleForPage(
      'import * as api from "./test/index.ts"; Object.assign(globalThis, api);',
      path,
    );
    scripts = new Map(files.map((file) => [`/${basename(file.path)}`, file.text]));
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  /** Opens a page under a strict Content-Security-Policy, whose `client` calls `api` on another origin. */
  async function open(api = {}) {
    const [loaded, requests] = [[], []];
    const site = new Koa().use((koa, next) => {
      loaded.push(koa.path);
      koa.set("Content-Security-Policy", "default-src 'none'; script-src 'self'; connect-src http: ws:");
      if (scripts.has(koa.path)) return Object.assign(koa, { type: "js", body: scripts.get(koa.path) });
      return koa.path === "/" ? Object.assign(koa, { body: '<script type="module" src="stdin.js"></script>' }) : next();
    });
    const { url: origin } = await listen([], { app: site });
    const module = await importSpec(spec([origin]), SETTINGS);
    const security = { token: (token) => token === "t", key: (key) => key === "k" };

    const app = new Koa().use((koa, next) =>
      next(requests.push({ line: `${koa.method} ${koa.path}`, ...koa.headers })),
    );
    const { url } = await listen(module.createTestRouter(api, { partial: true, security }), { app });
    const page = await browser.newPage();
    await page.goto(origin);
    // Playwright's own calls are exempt from the policy, but not the timers that they set.
    const blocked = await page.evaluate(
      () =>
        new Promise((resolve) =>
          setTimeout(() =>
            resolve(
              Promise.resolve("1")
                .then(Function)
                .catch(({ name }) => name),
            ),
          ),
        ),
    );
    assert.equal(blocked, "EvalError");
    await page.evaluate((base) => {
      const client = new globalThis.TestClient(base, { auth: { token: "t", key: "k" } });
      const failure = (promise) => promise.then(() => "no error", String);
      Object.assign(globalThis, { base, client, failure });
    }, url);
    return { page, url, origin, loaded, requests };
  }
  const echo = ({ body }) => ({ status: 200, body });

  it("calls another origin after a preflight, in each media type, with Dates and bigints", async () => {
    const { page, requests, loaded } = await open({ json: echo, xml: echo, packed: echo });
    const body = { id: 2n ** 62n + 1n, at: new Date(5), text: "é😀" };
    const call = (note) =>
      Promise.all(["json", "xml", "packed"].map(async (name) => (await client[name]({ body: note })).body));
    assert.deepEqual(await page.evaluate(call, body), [body, body, body]);
    assert.deepEqual(
      requests.filter(({ line }) => line.endsWith("/json")).map(({ line }) => line),
      ["OPTIONS /json", "PUT /json"],
    );
    assert.match(
      await page.evaluate(() => failure(client.json({ body: { text: "a" } }))),
      /^HttpError: body \/text must have/,
    );
    assert.deepEqual(
      loaded.filter((path) => path.includes("validation")),
      [],
    );
  });

  it("loads its validator when asked to, and runs it with no eval", async () => {
    const { page, loaded } = await open({ json: () => ({ status: 200, body: { text: "a" } }) });
    const call = () =>
      failure(new TestClient(base, { auth: { token: "t" }, validateResponses: true }).json({ body: {} }));
    assert.equal(await page.evaluate(call), "HttpError: invalid response: body /text must have at least 2 characters");
    assert.equal(loaded.filter((path) => path.includes("validation")).length, 1);
  });

  it("takes a base URL that is relative to the page", async () => {
    const { page, loaded } = await open();
    await page.evaluate(() => Promise.all(["/api/", "v1", ""].map((path) => failure(new TestClient(path).lines()))));
    assert.deepEqual(loaded.filter((path) => path.endsWith("lines")).sort(), ["/api/lines", "/lines", "/v1/lines"]);
  });

  it("uploads a field and a large file, and streams a download", async () => {
    const upload = async ({ body }) => ({
      status: 200,
      body: `${body.title} ${body.file.name} ${sha(await buffer(body.file.stream()))}`,
    });
    const { page } = await open({ upload, bytes: async ({ body }) => ({ status: 200, body: await buffer(body) }) });
    const results = await page.evaluate(async () => {
      const file = new File(["ab".repeat(3_000_000)], "ä.bin");
      const { body } = await client.bytes({ body: file });
      return [(await client.upload({ body: { title: "t", file } })).body, (await new Response(body).blob()).size];
    });
    assert.deepEqual(results, [`t ä.bin ${sha("ab".repeat(3_000_000))}`, 6_000_000]);
  });

  it("reads events from a POST with credentials, and the handler stops when the page aborts or leaves", async () => {
    const signals = [];
    async function* waiting(data, signal) {
      yield { data };
      await until(() => signal.aborted);
    }
    const events = ({ body }, { signal }) => signals.push(signal) && { status: 200, body: waiting(body, signal) };
    const { page } = await open({ events, lines: () => ({ status: 200, body: [{ id: 1n }, { id: 2n }] }) });
    const results = await page.evaluate(async () => {
      const controller = new AbortController();
      const { body } = await client.events({ body: { at: new Date(1) } }, { signal: controller.signal });
      const { value } = await body.next();
      controller.abort();
      for await (const _ of (await client.events({ body: {} })).body) break;
      return [value, await body.next().catch(({ name }) => name), await Array.fromAsync((await client.lines()).body)];
    });
    assert.deepEqual(results, [{ data: { at: new Date(1) } }, "AbortError", [{ id: 1n }, { id: 2n }]]);
    await until(() => signals.length === 2 && signals.every(({ aborted }) => aborted));
  });

  it("talks over the browser's WebSocket, to the end of its items or to the server's error", async () => {
    async function* talk({ body }) {
      let id = 0n;
      for await (const note of body) yield { ...note, id: ++id };
      yield { text: "bye" };
    }
    const { page } = await open({ talk });
    const results = await page.evaluate(async () => {
      const say = (texts, options) => Array.fromAsync(client.talk({ body: texts.map((text) => ({ text })) }, options));
      return [await say(["ab", "cd"]), await failure(say(["a"])), await failure(say([], { headers: { "X-A": "1" } }))];
    });
    assert.deepEqual(results[0], [{ text: "ab", id: 1n }, { text: "cd", id: 2n }, { text: "bye" }]);
    assert.match(results[1], /^HttpError: item 1: body \/text must have/);
    assert.match(results[2], /^TypeError: a browser cannot set a WebSocket's header x-a/);
  });

  it("leaves cookies to the browser, and says what a browser cannot do", async () => {
    const find = ({ query, cookies }) => ({
      status: 200,
      headers: { "X-Count": query.f.ids.length, "Set-Cookie": "seen=yes" },
      body: cookies.seen ?? "no",
    });
    const { page } = await open({ find, bytes: echo });
    const [first, second, cookie, stream] = await page.evaluate(async () => {
      const query = { f: { ids: [1, 2] } };
      const own = new TestClient(base, { init: { credentials: "include" }, validateResponses: true });
      return [
        await own.find({ query }),
        (await own.find({ query })).body,
        await failure(own.find({ query, cookies: { seen: "a" } })),
        await failure(client.bytes({ body: new Blob(["a"]).stream() })),
      ];
    });
    assert.deepEqual([first, second], [{ status: 200, headers: { "X-Count": 2 }, body: "no" }, "yes"]);
    assert.equal(cookie, "TypeError: a browser cannot set the header cookie");
    assert.match(stream, /a browser streams a request only over HTTP\/2/);
  });

  it("lets no credential follow a redirect to another origin", async () => {
    const seen = [];
    const welcoming = new Koa().use((koa) => {
      seen.push(koa.headers);
      koa.set({ "Access-Control-Allow-Origin": "*", "Access-Control-Allow-Headers": "authorization, x-key" });
      Object.assign(koa, { type: "json", body: '"elsewhere"' });
    });
    const elsewhere = await listen([], { app: welcoming });
    const moved = (_, { koa }) => {
      koa.respond = false;
      koa.res.writeHead(307, { Location: elsewhere.url }).end();
    };
    const { page } = await open({ moved });
    const results = await page.evaluate(async () => [
      await failure(client.moved()),
      (await new TestClient(base, { auth: { token: "t" } }).moved()).body,
    ]);
    assert.match(results[0], /^TypeError: the response is a redirect/);
    assert.equal(results[1], "elsewhere");
    assert.deepEqual(
      seen.flatMap((headers) => headers.authorization ?? headers["x-key"] ?? []),
      [],
    );
  });
});
