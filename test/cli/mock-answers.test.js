import assert from "node:assert/strict";
import { once } from "node:events";
import { WebSocket } from "ws";
import { gets, prefer, useMock } from "../mock/process.js";
import { content, loadSpec, openapi } from "../support/specs.js";

const JSON_TYPE = "application/json";
const string = { type: "string" };
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const media = (type, fields) => ({ content: { [type]: fields } });
const ok = (type, fields) => ({ 200: media(type, fields) });

describe("the mock's answers", () => {
  describe("where the contract asks for what cannot be sent", () => {
    const dated = { type: ["string", "null"], format: "date" };
    const paths = gets({
      form: ok("application/x-www-form-urlencoded", { schema: object({ s: dated }), example: { s: null } }),
      text: ok("text/plain", { schema: dated, example: null }),
      header: {
        204: {
          headers: {
            A: { required: true, schema: dated, example: null },
            B: { required: true, schema: { enum: ["é"] } },
          },
        },
      },
      refused: { 204: {}, 400: media(JSON_TYPE, { schema: object({ why: string }), example: 1 }) },
    });
    const mock = useMock(
      { "a.json": openapi(paths, undefined, { servers: [{ url: "https://a.example/v1" }] }) },
      "a.json",
    );

    it("have a sample in place of a null that text cannot hold", async () => {
      assert.match((await mock.send("GET /form")).text, /^s=\d{4}-/);
      assert.match((await mock.send("GET /text")).text, /^\d{4}-/);
    });

    it("say what was left out or replaced, and why a path under the server's is not found", async () => {
      const { headers, reason } = await mock.send("GET /header");
      assert.deepEqual(
        [/^\d{4}-/.test(headers.a), reason],
        [true, "left out B, as no value of it can stand in a header"],
      );
      assert.match((await mock.send("GET /refused?__code=x")).reason, /.; sent a sample/);
      assert.match((await mock.send("GET /v1/text")).reason, /--prefix \/v1 puts/);
    });
  });

  describe("to a request that it refuses", () => {
    const problem = content(object({ title: string }), "application/problem+json");
    const count = { parameters: [{ name: "n", in: "query", schema: { type: "integer" } }] };
    const named = media(JSON_TYPE, { examples: { a: { value: "A" }, b: { value: "B" } } });
    const checked = {
      exact: { 400: { ...problem, headers: { "X-Trace": { required: true, schema: string } } }, 422: named },
      other: { 422: named, default: problem },
      range: { "4XX": problem, default: named },
      rest: { default: problem },
      xml: { 400: content({ ...object({ why: string }), xml: { name: "fault" } }, "application/xml") },
      empty: { 400: {} },
      own: { 400: content({ ...object({ code: { type: "integer" }, msg: string }), additionalProperties: false }) },
      loose: { 400: content(object({ message: string }, [])) },
      impossible: { 400: content({ ...string, enum: [1] }) },
      none: {},
    };
    const withSuccess = Object.entries(checked).map(([name, failures]) => [
      name,
      { 200: content(string), ...failures },
    ]);
    const challenge = { headers: { "WWW-Authenticate": { schema: string } } };
    const paths = {
      ...gets(Object.fromEntries(withSuccess), count),
      ...gets({ locked: { 204: {}, 401: { ...problem, ...challenge } } }, { security: [{ token: [] }] }),
    };
    paths["/rest"].post = {
      ...paths["/rest"].get,
      operationId: "post",
      requestBody: content({ type: "object", additionalProperties: false }),
    };
    const securitySchemes = { token: { type: "http", scheme: "bearer" } };
    const mock = useMock({ "a.json": openapi(paths, { securitySchemes }) }, "a.json");
    const PROBLEM = ["application/problem+json", '{"title":"title"}'];
    const WHY = "query /n must be integer";

    it("are the declared response, with the reason in a header and in the log", async () => {
      const { status, body, headers, reason, log } = await mock.send("GET /exact?n=x");
      assert.deepEqual([status, body, headers["x-trace"]], [400, { title: "title" }, "text"]);
      assert.deepEqual([reason, log], ["query/n must be integer", "GET /exact 400: query/n must be integer"]);
    });

    it("take a 422 for a 400, and then a range, and then the default", async () => {
      assert.deepEqual(await mock.read("GET /other?n=x"), [422, JSON_TYPE, '"A"']);
      assert.deepEqual(await mock.read("GET /range?n=x"), [400, ...PROBLEM]);
      assert.deepEqual(await mock.read("GET /rest?n=x"), [400, ...PROBLEM]);
    });

    it("have the declared media type, or no body where none is declared", async () => {
      const [status, type, text] = await mock.read("GET /xml?n=x");
      assert.deepEqual([status, type], [400, "application/xml"]);
      assert.match(text, /<fault><why>why<\/why><\/fault>$/);
      assert.deepEqual(await mock.read("GET /empty?n=x"), [400, undefined, ""]);
    });

    it("follow a preferred example if they have it, and no preferred status", async () => {
      assert.deepEqual(await mock.read("GET /other?n=x&__example=b"), [422, JSON_TYPE, '"B"']);
      assert.deepEqual(await mock.read("GET /other?n=x&__example=z&__code=200"), [422, JSON_TYPE, '"A"']);
    });

    it("keep the router's challenge for a missing credential", async () => {
      const { status, body, headers, reason } = await mock.send("GET /locked");
      assert.deepEqual([status, body], [401, { title: "title" }]);
      assert.deepEqual([headers["www-authenticate"], reason], ["Bearer", "credentials are required"]);
    });

    it("are declared ones for a 406, a 413, a 415 and a preference that cannot be met", async () => {
      assert.deepEqual(await mock.read("GET /rest", { accept: "image/png" }), [406, ...PROBLEM]);
      assert.deepEqual(await mock.read("GET /exact?__code=418"), [400, ...PROBLEM]);
      for (const [request, expected] of [
        [{ json: "x".repeat(2 ** 20) }, 413],
        [{ body: "x", headers: { "content-type": "text/plain" } }, 415],
      ]) {
        const { status, body } = await mock.send("POST /rest", request);
        assert.deepEqual([status, body], [expected, { title: "title" }]);
      }
    });

    it("are the router's own where the contract describes that, or has nothing to send", async () => {
      assert.deepEqual((await mock.send("GET /own?n=x")).body, { code: 400, msg: WHY });
      assert.deepEqual((await mock.send("GET /loose?n=x")).body, { message: "message" });
      for (const path of ["/none", "/impossible"]) assert.equal((await mock.send(`GET ${path}?n=x`)).body.msg, WHY);
    });

    it("have a reason that a header can hold, whatever the request has", async () => {
      assert.match((await mock.send("GET /exact?__code=%C3%A9%0D%0Ax")).reason, /^__code=%c3%a9%0d%0ax names no/);
      assert.equal((await mock.send(`GET /exact?__code=${"9".repeat(9000)}`)).reason.length, 1003);
    });
  });

  describe("where no success is declared", () => {
    const paths = gets({
      gone: { 410: content(string) },
      several: { 404: {}, 500: {} },
      range: { "5XX": {} },
      moved: { 302: {}, 404: {} },
      rest: { 404: {}, default: content(string) },
      interim: { 101: {} },
    });
    paths["/socket"] = gets(
      { socket: { 101: {}, 400: content(string) } },
      {
        "x-xidl-websocket": { sends: { type: "integer" } },
      },
    )["/socket"];
    const mock = useMock({ "a.json": openapi(paths) }, "a.json");

    it("are the first response that is", async () => {
      assert.deepEqual(await mock.read("GET /gone"), [410, JSON_TYPE, '"text"']);
      for (const [name, status] of Object.entries({ several: 404, range: 500, moved: 302, rest: 200, interim: 501 }))
        assert.equal((await mock.send(`GET /${name}`)).status, status, name);
    });

    it("are the empty success that a router allows, on request", async () => {
      assert.deepEqual(await mock.read("GET /gone?__code=200"), [200, undefined, ""]);
    });

    it("are a WebSocket's own items, and not those of its 400", async () => {
      const socket = new WebSocket(`${mock.url}/socket`);
      assert.equal(String((await once(socket, "message"))[0]), "1");
      await mock.process.until(/GET \/socket 101 socket\n/);
    });
  });

  describe("to ?__code= and ?__example=", () => {
    const examples = { one: { value: 1 }, "two words": { value: 2 } };
    const responses = {
      200: { content: { [JSON_TYPE]: { examples }, "text/csv": { examples: { table: { value: "a,b" } } } } },
      404: media(JSON_TYPE, { examples: { lost: { value: 3 }, sold: { value: 4 } } }),
    };
    const closed = { ...object({ a: { type: "integer" } }), additionalProperties: false };
    const taking = (parameter) => ({ parameters: [{ name: "q", required: true, ...parameter }] });
    const paths = {
      ...gets({ plain: responses, "jobs:list": responses }),
      ...gets(
        { map: responses },
        taking({ in: "query", schema: { type: "object", additionalProperties: { const: 1 } } }),
      ),
      ...gets(
        { whole: responses },
        taking({ in: "querystring", ...content(closed, "application/x-www-form-urlencoded") }),
      ),
      ...gets({ text: responses }, taking({ in: "querystring", ...content(closed) })),
    };
    const mock = useMock({ "a.json": openapi(paths, undefined, { openapi: "3.2.0" }) }, "a.json");

    it("are those to Prefer, over which they win", async () => {
      assert.deepEqual(await mock.read("GET /plain?__code=404&__example=sold"), [404, JSON_TYPE, "4"]);
      assert.deepEqual(await mock.read("GET /plain?__example=two+words&__code="), [200, JSON_TYPE, "2"]);
      const { status, body, headers } = await mock.send("GET /plain?__code=404", prefer("code=200, example=sold"));
      assert.deepEqual([status, body], [404, 4]);
      assert.match(headers.vary, /Prefer/);
      assert.match((await mock.send("GET /plain?__code=418")).body.msg, /^__code=418 names no .* has 200, 404$/);
    });

    it("find an example under another media type", async () => {
      assert.deepEqual(await mock.read("GET /plain?__example=table"), [200, "text/csv", "a,b"]);
    });

    it("leave the rest of the query to be validated as it was sent", async () => {
      for (const [path, query] of Object.entries({ map: "a=1", whole: "a=1", text: "%7B%22a%22:1%7D" })) {
        assert.deepEqual(await mock.read(`GET /${path}?__code=404&${query}&%5F_example=sold`), [404, JSON_TYPE, "4"]);
        assert.equal((await mock.send(`GET /${path}?__code=404&${query}&b=2`)).status, 400);
      }
    });

    it("outlast the redirect of a path in another spelling", async () => {
      const { status, headers } = await mock.send("GET /jobs%3Alist?a=1&__code=404");
      assert.deepEqual([status, headers.location.replace(/.*jobs/, "")], [308, ":list?a=1&__code=404"]);
    });
  });

  describe("to a contract's own __code", () => {
    const parameters = [{ name: "__code", in: "query", required: true, schema: string }];
    const mock = useMock({ "a.json": openapi(gets({ a: { 204: {}, 404: {} } }, { parameters })) }, "a.json");

    it("take it for a parameter", async () => {
      assert.equal((await mock.send("GET /a?__code=404")).status, 204);
      assert.equal((await mock.send("GET /a?__code=x", prefer("code=404"))).status, 404);
    });
  });

  describe("with an example", () => {
    const item = { ...object({ a: { type: "integer" } }), xml: { name: "item" } };
    const XML = '<?xml version="1.0" encoding="UTF-8"?><item><a>5</a></item>';
    /** A response's media type and its fields, and then the media type and the text that are sent. */
    const CASES = {
      anyText: ["*/*", { example: "hello" }, "text/plain", "hello"],
      anyObject: ["*/*", { example: { a: 5 } }, JSON_TYPE, '{"a":5}'],
      anyList: ["*/*", { examples: { a: { value: [5] } } }, JSON_TYPE, "[5]"],
      anyNumber: ["*/*", { example: 5 }, "text/plain", "5"],
      anyTyped: ["*/*", { schema: item, example: { a: 5 } }, JSON_TYPE, '{"a":5}'],
      anyApplication: ["application/*", { example: { a: 5 } }, JSON_TYPE, '{"a":5}'],
      anyImage: ["image/*", { example: "bytes" }, "image/x-sample", "bytes"],
      numberAsText: ["text/plain", { schema: string, example: 5 }, "text/plain", "5"],
      textAsNumber: ["text/plain", { schema: { type: "integer" }, example: "5" }, "text/plain", "5"],
      yaml: ["application/yaml", { example: { a: 5 } }, "application/yaml", '{"a":5}'],
      xmlText: ["application/xml", { schema: item, example: "<item><a>5</a></item>" }, "application/xml", XML],
      jsonText: [JSON_TYPE, { schema: item, example: '{ "a": 5 }' }, JSON_TYPE, '{"a":5}'],
      serialized: [JSON_TYPE, { schema: string, examples: { a: { serializedValue: '"hi"' } } }, JSON_TYPE, '"hi"'],
      misfitText: [JSON_TYPE, { schema: item, example: '{ "a": "x" }' }, JSON_TYPE, '{"a":1}'],
    };
    const paths = gets({
      ...Object.fromEntries(Object.entries(CASES).map(([name, [type, fields]]) => [name, ok(type, fields)])),
      stray: { 200: { content: { description: "ok", [JSON_TYPE]: { example: "ok" } } } },
      strayText: { 200: { content: { "text/plain": { example: "ok" }, summary: {} } } },
      ranges: { 200: { content: { "image/*": { example: "image" }, "text/*": { example: "text" } } } },
      events: { 200: content(item, "text/event-stream") },
      ticks: ok("text/event-stream", { itemSchema: object({ event: { const: "tick" }, data: string }, ["data"]) }),
      overlap: { 200: content({ oneOf: [object({ k: string, c: string }, ["k"]), object({ k: string })] }) },
    });
    const mock = useMock({ "a.json": openapi(paths, undefined, { openapi: "3.2.0" }) }, "a.json");

    for (const [name, [declared, fields, type, text]] of Object.entries(CASES)) {
      it(`are ${text} for ${JSON.stringify(fields.example ?? fields.examples)} under ${declared}`, async () => {
        assert.deepEqual(await mock.read(`GET /${name}`), [200, type, text]);
      });
    }

    it("under a range have the media type that is asked for, if the body can be that", async () => {
      assert.deepEqual(await mock.read("GET /ranges", { accept: "text/csv" }), [200, "text/csv", "text"]);
      assert.deepEqual(await mock.read("GET /ranges", { accept: "image/png" }), [200, "image/png", "image"]);
      assert.deepEqual(await mock.read("GET /anyText", { accept: JSON_TYPE }), [200, "text/plain", "hello"]);
      assert.deepEqual(await mock.read("GET /anyObject", { accept: "text/html" }), [200, JSON_TYPE, '{"a":5}']);
    });

    it("pass over a key that is no media type, after a warning", async () => {
      assert.match(mock.output, /warning\[bad-media-type\]: `description`/);
      for (const accept of ["*/*", "text/html"]) {
        assert.deepEqual(await mock.read("GET /stray", { accept }), [200, JSON_TYPE, '"ok"']);
        assert.deepEqual(await mock.read("GET /strayText", { accept }), [200, "text/plain", "ok"]);
      }
    });

    it("or without one, are events with no name but the contract's, and no `retry`", async () => {
      assert.match((await mock.send("GET /events")).text, /^(id: \w+\ndata: \{"a":\d\}\n\n){3}$/);
      assert.match((await mock.send("GET /ticks")).text, /^(event: tick\n(id: \w+\n)?data: \w+\n\n){3}$/);
    });

    it("or without one, fit one branch alone of a oneOf that overlaps", async () => {
      assert.deepEqual((await mock.send("GET /overlap")).body, { k: "k", c: null });
    });
  });

  describe("with the examples of Swagger 2.0", () => {
    const examples = (given, schema) => ({ 200: { examples: given, schema } });
    const paths = {
      ...gets({
        bare: examples({ "text/plain": "hello" }),
        typed: examples({ "text/plain": "hello", "text/html": "<p>" }, string),
        both: examples({ "text/plain": "hello", [JSON_TYPE]: { a: 5 } }),
        file: examples({ "text/csv": "a,b" }, { type: "file" }),
      }),
      ...gets({ under: examples({ [JSON_TYPE]: { a: 5 } }) }, { produces: ["*/*"] }),
      ...gets(
        {
          any: examples({ "*/*": { a: 5 } }),
          charset: examples({ "*/*": 1, [JSON_TYPE]: { a: 5 } }),
          foreign: examples({ "text/plain": "hello" }, { type: "integer" }),
        },
        { produces: ["application/json; charset=utf-8"] },
      ),
    };
    const document = { swagger: "2.0", info: { title: "Test", version: "1" }, paths };
    const mock = useMock({ "a.json": document }, "a.json");

    it("have the example's media type where nothing is said to be produced", async () => {
      for (const path of ["/bare", "/typed"])
        for (const accept of ["*/*", "text/plain"])
          assert.deepEqual(await mock.read(`GET ${path}`, { accept }), [200, "text/plain", "hello"]);
      assert.deepEqual(await mock.read("GET /typed", { accept: "text/html" }), [200, "text/html", "<p>"]);
      assert.deepEqual(await mock.read("GET /bare", { accept: JSON_TYPE }), [200, JSON_TYPE, '"hello"']);
      assert.deepEqual(await mock.read("GET /both"), [200, JSON_TYPE, '{"a":5}']);
      assert.deepEqual(await mock.read("GET /file"), [200, "text/csv", "a,b"]);
    });

    it("match a range, or a media type with parameters, on either side", async () => {
      for (const path of ["/under", "/any", "/charset"])
        assert.deepEqual(await mock.read(`GET ${path}`), [200, JSON_TYPE, '{"a":5}']);
    });

    it("have no media type that `produces` rules out", async () => {
      assert.deepEqual(await mock.read("GET /foreign"), [200, JSON_TYPE, "1"]);
    });

    it("add no media type to the contract, from which code is generated", async () => {
      const [{ responses }] = (await loadSpec(document)).hir.groups[0].operations;
      assert.deepEqual(
        responses[0].content.map(({ mediaType }) => mediaType),
        [JSON_TYPE],
      );
    });
  });
});
