import assert from "node:assert/strict";
import { Router } from "@koa/router";
import { fixture } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { listen } from "../../support/module.js";
import { get, parameter, string } from "../../support/schemas.js";
import { faults, loadSpec, openapi } from "../../support/specs.js";
import { convert, tripFault } from "../../support/trips.js";

const named = (id, name, pattern) => get(id, [parameter("path", name, { ...string, pattern })]);

const SPELLINGS = {
  "a pattern": openapi({
    "/v1/{name}": named("shelf", "name", "shelves/[^/]+"),
    "/v1/{name_1}": named("book", "name_1", "shelves/[^/]+/books/[^/]+"),
    "/v1/{name}:archive": named("archive", "name", "shelves/[^/]+"),
    "/v1/{parent}/books": named("books", "parent", "shelves/[^/]+"),
    "/v1/{name_2}": named("file", "name_2", "files/.+"),
  }),
  "a template": openapi({
    "/v1/{name=shelves/*}": named("shelf", "name"),
    "/v1/{name=shelves/*/books/*}": named("book", "name"),
    "/v1/{name=shelves/*}:archive": named("archive", "name"),
    "/v1/{parent=shelves/*}/books": named("books", "parent"),
    "/v1/{name=files/**}": named("file", "name"),
  }),
};

const CALLS = [
  ["shelf", "shelves/1", "/v1/shelves/1"],
  ["book", "shelves/1/books/a b", "/v1/shelves/1/books/a%20b"],
  ["archive", "shelves/1", "/v1/shelves/1:archive"],
  ["books", "shelves/1", "/v1/shelves/1/books"],
  ["file", "files/a/b/c", "/v1/files/a/b/c"],
];

for (const [spelling, spec] of Object.entries(SPELLINGS)) {
  describe(`a path variable that spans segments by ${spelling}`, () => {
    const start = fixture(spec);

    for (const [name, value, path] of CALLS) {
      it(`leads ${path} to ${name}, from our client too`, async () => {
        const sent = [];
        const note = (koa, next) => {
          sent.push(koa.path);
          return next();
        };
        const { call, client, calls } = await start({}, { middleware: [note] });
        const { name: reached, request } = await call(`GET ${path}`);
        assert.deepEqual([reached, Object.values(request.path)], [name, [value]]);
        await client[name](request);
        assert.deepEqual([calls[1], sent[1]], [calls[0], path]);
      });
    }

    it("is served with its slashes escaped, and only in its own form", async () => {
      const { call, ask } = await start();
      assert.equal((await call("GET /v1/shelves%2F1%2Fbooks%2F2")).name, "book");
      for (const path of ["/v1/shelves/1/toys/2", "/v1/racks/1"]) assert.equal((await ask(`GET ${path}`)).status, 404);
    });

    it("is not sent where it would reach another operation", async () => {
      const { client, calls } = await start();
      for (const name of ["shelves/1/books/2", "shelves/..", "shelves/"])
        await assert.rejects(client.shelf({ path: { name } }), TypeError);
      assert.deepEqual(calls, []);
    });

    it("gets no warning, and survives a round trip", async () => {
      assert.deepEqual(await faults(spec), []);
      assert.deepEqual((await convert(await loadSpec(spec), "idl")).diagnostics, []);
      assert.equal(await tripFault(await loadSpec(spec), "idl"), undefined);
    });
  });
}

describe("a guard's path before a variable that spans segments", () => {
  const start = fixture(SPELLINGS["a pattern"]);
  const GUARDS = ["/v1/shelves", "/v1/shelves/:id/books", "/v1/:parent/books", "/v1/:name", "/v1/files"];
  const MET = {
    "shelves/7": ["/v1/shelves", "/v1/:name shelves/7"],
    "shelves/7/books/2": ["/v1/shelves", "/v1/shelves/:id/books 7", "/v1/:name shelves/7/books/2"],
    "files/a/b": ["/v1/:name files/a/b", "/v1/files"],
  };
  const spellings = (value) => [
    value,
    ...["%2F", "%2f"].map((slash) => value.replaceAll("/", slash)),
    `%${value.charCodeAt(0).toString(16)}${encodeURIComponent(value.slice(1))}`,
  ];
  const CASES = [
    ...Object.entries(MET).flatMap(([value, met]) => spellings(value).map((text) => [`/v1/${text}`, met])),
    ...spellings("shelves/7").map((text) => [
      `/v1/${text}/books`,
      ["/v1/shelves", "/v1/shelves/:id/books 7", "/v1/:parent/books shelves/7", "/v1/:name shelves/7"],
    ]),
  ];

  for (const [layout, before, options, nest] of [
    ["alone", "", {}, (router) => router],
    ["under a prefix", "/api", { prefix: "/api" }, (router) => router],
    ["in a parent", "/t/a/api", { prefix: "/api" }, (router) => new Router().use("/t/:tenant", router.routes())],
  ]) {
    it(`meets each spelling, and has the same value in all, ${layout}`, async () => {
      const { router, calls } = await start({}, options);
      let met;
      for (const path of GUARDS) {
        const name = /:(\w+)/.exec(path)?.[1];
        router.use(path, (koa, next) => next(met.push(name ? `${path} ${koa.params[name]}` : path)));
      }
      const { url } = await listen(nest(router));
      for (const [path, expected] of CASES) {
        met = [];
        await send(url, `GET ${before}${path}`);
        assert.deepEqual([path, met], [path, expected]);
      }
      assert.equal(calls.length, CASES.length);
    });
  }
});

describe("a pattern that shows segments", () => {
  const shelf = named("shelf", "name", "shelves/[^/]+");
  const byId = (id, ...names) =>
    get(
      id,
      names.map((name) => parameter("path", name, string)),
    );

  for (const [path, item, values] of [
    ["/v1/shelves/{id}", byId("other", "id"), { id: "7" }],
    ["/v1/{kind}/{id}", byId("other", "kind", "id"), { kind: "shelves", id: "7" }],
  ]) {
    it(`leaves ${path} its requests, and keeps its own`, async () => {
      const { client, calls } = await fixture(openapi({ "/v1/{name}": shelf, [path]: item }))();
      await client.shelf({ path: { name: "shelves/7" } });
      await client.other({ path: values });
      assert.deepEqual(
        calls.map(({ name }) => name),
        ["shelf", "other"],
      );
    });
  }

  it("still admits all that it matches, where no other route depends on its form", async () => {
    const { client, calls } = await fixture(openapi({ "/v1/{name}": shelf }))();
    await client.shelf({ path: { name: "shelves/1/rows/2" } });
    assert.deepEqual(calls[0].request.path, { name: "shelves/1/rows/2" });
  });
});
