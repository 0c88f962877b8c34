import assert from "node:assert/strict";
import { send } from "../../support/http.js";
import { serveSpec } from "../../support/module.js";
import { loadSpec } from "../../support/specs.js";

/** Serves one method `f`, and gives what its handler gets from a request, or else the status. */
async function received(method, line, options) {
  let seen;
  const f = (request) => {
    seen = JSON.parse(JSON.stringify(request));
    return { status: 204 };
  };
  const { url } = await serveSpec(`interface Test { ${method}; };`, { f });
  return (await send(url, line, options)).status === 400 ? 400 : seen;
}

const operationsOf = async (text) => (await loadSpec(text)).hir.groups.flatMap(({ operations }) => operations);

describe("an IDL method's request", () => {
  for (const [method, line, options, expected] of [
    ["void f(string a)", "POST /f", { json: { a: "x" } }, { body: { a: "x" } }],
    ["void f(string a)", "POST /f", { json: { a: null } }, 400],
    ["void f(@optional string a)", "POST /f", { json: { a: null } }, { body: { a: null } }],
    ["void f(@optional string a)", "POST /f", {}, { body: {} }],
    ["void f(@flatten sequence<long> a)", "POST /f", { json: [1] }, { body: [1] }],
    [
      "@get void f(@path long a, @path string b, boolean c)",
      "GET /f/1/x?c=true",
      {},
      { path: { a: 1, b: "x" }, query: { c: true } },
    ],
    ["@delete void f(long a)", "DELETE /f", {}, 400],
    ["@delete void f(@body long a)", "DELETE /f", { json: { a: 1 } }, { body: { a: 1 } }],
    ['@put(" a//{id}/ ") void f(long id, long n)', "PUT /a/1", { json: { n: 2 } }, { path: { id: 1 }, body: { n: 2 } }],
    ['@post("/a{?x,y}") void f(long x, @optional long y)', "POST /a?x=1", {}, { query: { x: 1 } }],
    ['@get("/files/{*rest}") void f(string rest)', "GET /files/a/b%20c", {}, { path: { rest: "a/b c" } }],
    ['@get("/a") @path("/b") @get("/c") void f(long n)', "GET /c?n=1", {}, { query: { n: 1 } }],
    [
      '@get void f(@query("a") long x, @query(name = "b") long y, @query @rename("c") long z)',
      "GET /f?a=1&b=2&c=3",
      {},
      { query: { a: 1, b: 2, c: 3 } },
    ],
    [
      "@get void f(sequence<long> n, @default(5) @optional long d)",
      "GET /f?n=1&n=2",
      {},
      { query: { n: [1, 2], d: 5 } },
    ],
    [
      '@get void f(@header("X-A") sequence<string> a)',
      "GET /f",
      { headers: { "x-a": ["p", "r"] } },
      { headers: { "X-A": ["p", "r"] } },
    ],
    [
      "@get void f(@cookie sequence<long> n)",
      "GET /f",
      { headers: { cookie: "n=1; n=2" } },
      { cookies: { n: [1, 2] } },
    ],
    [
      '@request("urlencoded") void f(long a)',
      "POST /f",
      { body: "a=1", headers: { "content-type": "application/x-www-form-urlencoded" } },
      { body: { a: 1 } },
    ],
  ]) {
    it(`${method}, sent ${line} ${JSON.stringify(options)}`, async () =>
      assert.deepEqual(await received(method, line, options), expected));
  }
});

describe("an IDL method's response", () => {
  const answer = async (idl, response, json) =>
    send((await serveSpec(idl, { f: () => response }, { validateResponses: true })).url, "POST /f", { json });

  it("is the return value alone", async () => {
    assert.equal((await answer("interface Test { string f(); };", { status: 200, body: "x" })).text, '"x"');
  });

  it("is an object of the outputs, with headers and cookies apart", async () => {
    const idl =
      'interface Test { long f(inout long n, out string s, @header("ETag") out string tag, @cookie out string id); };';
    const body = { return: 1, n: 2, s: "x" };
    const response = await answer(idl, { status: 200, body, headers: { ETag: "e" }, cookies: { id: "7" } }, { n: 1 });
    assert.deepEqual([response.body, response.headers.etag], [body, "e"]);
    assert.match(response.headers["set-cookie"][0], /^id=7;/);
  });

  it("may be an exception, at its status or at 500", async () => {
    const idl =
      '@http(404) exception Gone { string id; @header("X-Why") string why; }; exception Oops {}; interface Test { void f() raises (Gone, Oops); };';
    assert.deepEqual(
      (await operationsOf(idl))[0].responses.map(({ status }) => status),
      ["204", "404", "500"],
    );
    const { status, body, headers } = await answer(idl, {
      status: 404,
      body: { id: "7" },
      headers: { "X-Why": "sold" },
    });
    assert.deepEqual([status, body, headers["x-why"]], [404, { id: "7" }, "sold"]);
  });
});

describe("an IDL interface", () => {
  it("serves an attribute at two routes, and a readonly one at one", async () => {
    let level = 1;
    const { url } = await serveSpec("interface Test { attribute long level; readonly attribute string id; };", {
      getAttributeLevel: () => ({ status: 200, body: level }),
      setAttributeLevel({ body }) {
        level = body.level;
        return { status: 204 };
      },
      getAttributeId: () => ({ status: 200, body: "a" }),
    });
    await send(url, "POST /attribute/level", { json: { level: 2 } });
    assert.equal((await send(url, "GET /attribute/level")).body, 2);
    assert.equal((await send(url, "POST /attribute/id", { json: { id: "b" } })).status, 405);
  });

  it("gives defaults that a method replaces", async () => {
    const [a, b, c] = await operationsOf(`module m {
      @http_bearer @cors @deprecated("2026-01-01") @Produces("application/msgpack") interface I {
        long a();
        @api_key(in = "header", name = "X-Key") @oauth2(scopes = ["r", "w"]) @cors("https://a.example") @response("json") long b();
        @no_security void c();
      }; };`);
    const policies = ({ id, security, cors, deprecated, responses }) => [
      id,
      security,
      cors,
      deprecated,
      responses[0].content[0].codec,
    ];
    assert.deepEqual(policies(a), [
      "m.I.a",
      [[{ scheme: "http_bearer", scopes: [] }]],
      {},
      { since: "2026-01-01" },
      "msgpack",
    ]);
    const either = [[{ scheme: "api_key-header-x-key", scopes: [] }], [{ scheme: "oauth2", scopes: ["r", "w"] }]];
    assert.deepEqual(policies(b), [
      "m.I.b",
      either,
      { origins: ["https://a.example"] },
      { since: "2026-01-01" },
      "json",
    ]);
    assert.deepEqual(c.security, []);
  });

  it("passes its security on to the interfaces that inherit from it", async () => {
    const done = () => ({ status: 204 });
    const idl = "@http_basic interface Base { void a(); }; interface Derived : Base { void b(); };";
    const { url } = await serveSpec(idl, { a: done, b: done }, { security: { http_basic: () => false } });
    const { status, headers } = await send(url, "POST /b");
    assert.equal(status, 401);
    assert.match(headers["www-authenticate"], /^Basic realm="b"/);
  });

  it("puts its name before a method's only where two clash", async () => {
    const idl = 'interface A { @post("/a") void get(); void one(); }; interface B { @post("/b") void get(); };';
    const { client } = await serveSpec(idl, {}, { partial: true });
    assert.deepEqual(Object.getOwnPropertyNames(Object.getPrototypeOf(client)), ["constructor", "aGet", "one", "bGet"]);
  });
});
