import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { buffer, text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import got from "got";
import { HttpError } from "xidl-trait/runtime";
import { describeClients } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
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
