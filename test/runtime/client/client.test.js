import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import got from "got";
import { HttpError } from "xidl-trait/runtime";
import { describeClients } from "../../support/deployments.js";
import { all, fixture, until } from "../../support/fixture.js";
import { listen } from "../../support/module.js";
import { answer, array, binary, get, gives, integer, object, parameter, post, string } from "../../support/schemas.js";
import { openapi, operation } from "../../support/specs.js";

const pet = object({ id: integer }, ["id"]);
const responses = { 200: answer(pet), 409: answer(object({ reason: string }, ["reason"])) };
const generated = fixture(
  openapi(
    {
      "/pet": { ...get("pet", [], { responses }), put: operation("put"), delete: operation("remove") },
      "/file": {
        ...gives("file", binary, "application/pdf"),
        delete: operation("take", { responses: { 200: answer(binary, "application/pdf") } }),
      },
      "/add": post("add", pet),
    },
    {
      securitySchemes: {
        key: { type: "apiKey", in: "header", name: "X-Key" },
        other: { type: "http", scheme: "bearer" },
      },
    },
    { security: [{ key: [] }] },
  ),
);

/** A client of a server that is not ours. `reply` answers each request; `seen` has their URLs and headers. */
async function foreign(reply, settings) {
  const seen = [];
  const routes = () => (koa) => {
    seen.push({ url: koa.url, method: koa.method, ...koa.headers });
    return typeof reply === "function" ? reply(koa) : Object.assign(koa, reply);
  };
  const { url } = await listen({ routes, allowedMethods: routes });
  const { TestClient } = await generated.load();
  return { url, seen, TestClient, client: new TestClient(url, settings) };
}

describeClients("a client", () => {
  it("returns a declared error", async () => {
    const reply = { status: 409, body: { reason: "sold" } };
    assert.deepEqual(await (await foreign(reply)).client.pet(), reply);
  });

  for (const [name, reply, error] of [
    ["an undeclared status", { status: 418, body: { code: 7, msg: "tea" } }, { code: 7, status: 418, message: "tea" }],
    ["a proxy's page", { status: 502, body: "<html>" }, { code: 502, message: "http error: 502" }],
    ["an error of another form", { status: 409, body: { code: 409, msg: "no" } }, { code: 409, message: "no" }],
    ["an error of another type", { status: 409, body: "no" }, { message: "http error: 409" }],
    ["a success of another type", { body: "<html>" }, { message: /^invalid response: body has the undeclared type/ }],
    ["broken JSON", { body: "{", type: "json" }, { message: /^invalid response: body is not valid JSON/ }],
    ["a rounded integer", { body: '{"id":9007199254740995}', type: "json" }, { message: /\/id is beyond 2\^53/ }],
  ]) {
    it(`throws an HttpError for ${name}`, async () => {
      const failing = (await foreign(reply)).client.pet();
      await assert.rejects(failing, error);
      await assert.rejects(failing, HttpError);
    });
  }

  it("checks a success only under validateResponses", async () => {
    const reply = { body: { id: "1" } };
    assert.deepEqual((await (await foreign(reply)).client.pet()).body, { id: "1" });
    await assert.rejects((await foreign(reply, { validateResponses: true })).client.pet(), /\/id must be integer/);
  });

  it("stops reading at its limit, which counts inflated bytes", async () => {
    const limits = { bodyBytes: 1000 };
    const packed = (koa) =>
      Object.assign(koa, { body: gzipSync(" ".repeat(2000)), type: "json" }).set("Content-Encoding", "gzip");
    const endless = (koa) =>
      Object.assign(koa, { status: 200, type: "json", respond: false }).res.write(" ".repeat(2000));
    for (const reply of [packed, endless]) {
      const { client } = await foreign(reply, { limits });
      // The first call of a client learns how got stops a request, and the second uses that.
      await assert.rejects(client.pet(), { status: 200, message: /limits\.bodyBytes/ });
      await assert.rejects(client.pet(), { status: 200, message: /limits\.bodyBytes/ });
    }
  });

  it("puts a call's options over its own, and sends only the credentials that are asked for", async () => {
    const settings = { auth: { key: "k1", other: "t" }, headers: { "X-A": "1", "X-B": "1" } };
    const { client, seen } = await foreign({ status: 204 }, settings);
    await client.put();
    await client.put({}, { auth: { key: async () => "k2" }, headers: { "x-b": "2", "x-a": undefined } });
    assert.deepEqual(
      seen.map((sent) => [sent["x-key"], sent.authorization, sent["x-a"], sent["x-b"]]),
      [
        ["k1", undefined, "1", "1"],
        ["k2", undefined, "1", "2"],
      ],
    );
  });

  it("keeps the path and query of its base URL", async () => {
    const { url, seen, TestClient } = await foreign({ status: 204 });
    await new TestClient(new URL(`${url}/v1/?v=2`)).put();
    assert.equal(seen[0].url, "/v1/pet?v=2");
    assert.throws(() => new TestClient("localhost:3000"), /is not an http or https URL/);
  });

  it("keeps credentials from a redirect to another origin", async () => {
    const elsewhere = await foreign({ body: { id: 1 } });
    const cookieJar = { setCookie: async () => {}, getCookieString: async () => "" };
    const settings = { auth: { key: "k" }, headers: { "X-Secret": "s", cookie: "a=1" }, got: { cookieJar } };
    const { client, seen } = await foreign(
      (koa) => koa.redirect(koa.path === "/next" ? elsewhere.url : "/next"),
      settings,
    );
    assert.deepEqual((await client.pet()).body, { id: 1 });
    await buffer((await client.file()).body);
    assert.deepEqual(
      seen.map((sent) => sent["x-key"]),
      ["k", "k", "k", "k"],
    );
    for (const sent of elsewhere.seen)
      assert.deepEqual([sent["x-key"], sent["x-secret"], sent.cookie], [undefined, undefined, undefined]);
  });

  it("downloads with a method that could have had a body", async () => {
    assert.equal(await text((await (await foreign({ body: Buffer.from("pdf") })).client.take()).body), "pdf");
  });
});

describe("a client on got", () => {
  it("sends got's searchParams and cookies beside a call's own, which win", async () => {
    const keyed = fixture(
      openapi(
        {
          "/": get("list", [
            parameter("query", "ids", array(string), { explode: false }),
            parameter("query", "page", integer),
          ]),
        },
        {
          securitySchemes: {
            key: { type: "apiKey", in: "query", name: "key" },
            sid: { type: "apiKey", in: "cookie", name: "sid" },
          },
        },
        { security: [{ key: [], sid: [] }] },
      ),
    );
    const options = {
      searchParams: { v: 2, page: 1 },
      cookieJar: { setCookie: async () => {}, getCookieString: async () => "sid=old; theme=dark" },
    };
    const { TestClient } = await keyed.load();
    const { url, seen } = await foreign({ status: 204 });
    const [auth, request] = [{ key: "k", sid: "s" }, { query: { ids: ["a", "b,c"], page: 3 } }];
    await new TestClient(url, { auth, got: options }).list(request);
    await new TestClient(url, { auth, got: got.extend(options) }).list(request);
    await new TestClient(url, { auth }).list(request, { got: options });
    assert.deepEqual(
      seen.map((sent) => [sent.url, sent.cookie]),
      Array(3).fill(["/?ids=a,b%2Cc&page=3&key=k&v=2", "sid=s; theme=dark"]),
    );
  });

  it("retries only when asked to", async () => {
    const retry = { limit: 1, calculateDelay: ({ attemptCount }) => (attemptCount > 1 ? 0 : 1) };
    for (const [own, count] of [
      [undefined, 1],
      [got.extend({ prefixUrl: "http://127.0.0.1:1", responseType: "json" }), 1],
      [{ retry }, 2],
      [got.extend({ retry }), 2],
    ]) {
      const { client, seen } = await foreign({ status: 503 }, { got: own });
      await assert.rejects(client.remove(), { code: 503 });
      assert.equal(seen.length, count);
    }
  });

  it("runs got's hooks and timeouts", async () => {
    const hooks = { beforeRequest: [(options) => void Object.assign(options.headers, { "x-trace": "1" })] };
    const { client, seen } = await foreign(
      (koa) => (koa.method === "PUT" ? Object.assign(koa, { status: 204 }) : new Promise(() => {})),
      { got: { hooks } },
    );
    await client.put();
    assert.equal(seen[0]["x-trace"], "1");
    for (const name of ["pet", "file"])
      await assert.rejects(client[name]({}, { got: { timeout: { request: 20 } } }), { code: "ETIMEDOUT" });
  });

  it("leaves no listener on a signal that it shares between calls", async () => {
    const { signal } = new AbortController();
    const { client } = await foreign({ body: { id: 1 } }, { signal });
    await client.pet();
    await buffer((await client.file()).body);
    assert.equal(getEventListeners(signal, "abort").length, 0);
  });
});

describeClients("a redirect", () => {
  const redirecting = (status) => (koa) => {
    if (koa.path !== "/add") return Object.assign(koa, { status: 204 });
    return Object.assign(koa, { status }).set("Location", "/next");
  };

  it("is followed with the method that its status asks for", async () => {
    for (const [status, method, type] of [
      [303, "GET"],
      [307, "POST", "application/json"],
    ]) {
      const { client, seen } = await foreign(redirecting(status), { auth: { key: "k" } });
      await client.add({ body: { id: 1 } });
      assert.deepEqual([seen[1].url, seen[1].method, seen[1]["x-key"]], ["/next", method, "k"]);
      if (type) assert.equal(seen[1]["content-type"], type);
    }
  });

  it("takes no key to another origin under an `init` that leaves it open, and reads UTF-8", async () => {
    const elsewhere = await foreign({ body: { id: 1 } });
    const location = Buffer.from(`${elsewhere.url}/é`).toString("latin1");
    const reply = (koa) => Object.assign(koa, { status: 302, body: Buffer.alloc(0) }).set("Location", location);
    await (await foreign(reply, { auth: { key: "k" }, init: { redirect: undefined } })).client.pet();
    assert.deepEqual([elsewhere.seen[0].url, elsewhere.seen[0]["x-key"]], ["/%C3%A9", undefined]);
  });

  it("leads to no other scheme", async () => {
    const reply = (koa) => Object.assign(koa, { status: 302 }).set("Location", 'data:application/json,{"id":1}');
    await assert.rejects((await foreign(reply, { auth: { key: "k" } })).client.pet());
  });

  it("takes no bearer token to another origin, and has an end", async () => {
    const elsewhere = await foreign({ body: { id: 1 } });
    const headers = { authorization: "Bearer t" };
    await (await foreign((koa) => koa.redirect(elsewhere.url), { headers })).client.pet();
    assert.equal(elsewhere.seen[0].authorization, undefined);
    const { client, seen } = await foreign((koa) => koa.redirect("/again"), { auth: { key: "k" } });
    await assert.rejects(client.pet());
    assert.equal(seen.length, 11);
  });
});

describeClients("a client's values", () => {
  const closed = (properties) => object(properties, [], { additionalProperties: false });
  const tagged = (kind) =>
    object({ kind: { const: kind }, at: { ...string, format: "date-time" }, size: { enum: ["s", "m"] } }, [
      "kind",
      "at",
      "size",
    ]);
  const callOf = async (paths, reply, settings) => {
    const { TestClient } = await fixture(openapi(paths), settings).load();
    const { url, seen } = await foreign(reply);
    return { client: new TestClient(url), seen };
  };
  const ROUNDED = '{"id":9007199254740993,"a":1}';

  it("have no rounded integer, in an item, an error or a union", async () => {
    const either = { oneOf: [object({ id: integer, a: integer }), object({ id: integer, b: integer })] };
    const paths = {
      "/a": gives("items", pet, "application/x-ndjson"),
      "/b": gives("either", either),
      "/c": get("failing", [], { responses: { 400: answer(pet) } }),
    };
    const { client } = await callOf(paths, (koa) =>
      Object.assign(koa, {
        status: koa.path === "/c" ? 400 : 200,
        body: ROUNDED,
        type: koa.path === "/a" ? "application/x-ndjson" : "json",
      }),
    );
    await assert.rejects(async () => all((await client.items()).body), /2\^53/);
    await assert.rejects(client.either(), /2\^53/);
    await assert.rejects(client.failing(), HttpError);
  });

  it("have Dates in a branch that a newer server has changed", async () => {
    const paths = { "/": gives("list", array({ oneOf: [tagged("a"), tagged("b")] })) };
    const at = new Date(0);
    const body = [
      { kind: "a", at, size: "xl" },
      { kind: "b", at },
    ];
    assert.deepEqual((await (await callOf(paths, { body }, { dates: "date" })).client.list()).body, body);
  });

  it("are sent whole under a free-form branch, and empty in place of a default", async () => {
    const parameters = [parameter("query", "ids", array(integer, { default: [1] }))];
    const spec = openapi({ "/a": post("add", { anyOf: [closed({ a: string }), { type: "object" }] }) });
    const { client, calls } = await fixture(spec)();
    await client.add({ body: { a: "1", b: 2 } });
    assert.deepEqual(calls[0].request.body, { a: "1", b: 2 });
    const listing = await fixture(openapi({ "/": get("list", parameters) }))();
    await listing.client.list({ query: { ids: [] } });
    assert.deepEqual(listing.calls[0].request.query, { ids: [] });
  });
});

describeClients("a streamed request", () => {
  const BYTES = "application/octet-stream";
  const { post: echo } = post("echo", binary, BYTES, { responses: { 200: answer(binary, BYTES) } });
  const start = fixture(openapi({ "/": { delete: echo } }));

  it("may be a DELETE, and its source's error reaches the reader of a response that has begun", async () => {
    const { client } = await start({ echo: ({ body }) => ({ status: 200, body }) });
    let isRead = false;
    async function* source() {
      yield "a";
      await until(() => isRead);
      throw new Error("sensor");
    }
    const { body } = await client.echo({ body: source() });
    await assert.rejects(async () => {
      for await (const chunk of body) isRead = chunk.length === 1;
    }, /sensor/);
  });
});
