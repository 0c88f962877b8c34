import assert from "node:assert/strict";
import { Router } from "@koa/router";
import Koa from "koa";
import mount from "koa-mount";
import { generate } from "xidl-trait";
import { send } from "../../support/http.js";
import { importSpec, listen } from "../../support/module.js";
import { loadSpec, openapi, operation } from "../../support/specs.js";

const ELSEWHERE = [{ url: "https://api.example/v9" }];
const SPEC = openapi(
  { "/": { servers: ELSEWHERE, get: operation("home", { servers: ELSEWHERE, tags: ["pages"] }) } },
  undefined,
  { servers: ELSEWHERE, info: { title: "</title><script>alert(1)</script>", version: "1" } },
);

describe("the docs router", () => {
  let module;
  before(async () => {
    module = await importSpec(SPEC, { name: "Test", docs: true });
  });
  const api = (prefix) => module.createTestRouter({ home: () => ({ status: 204 }) }, { prefix });
  const docs = (options) => module.createTestDocsRouter(options);

  it("serves a page whose every link it serves too", async () => {
    for (const [path, page] of [
      [undefined, "/docs"],
      [undefined, "/docs/"],
      ["reference/", "/reference"],
      ["/", "/"],
    ]) {
      const { url } = await listen(docs({ path }));
      const { text, headers } = await send(url, `GET ${page}`);
      assert.match(headers["content-security-policy"], /^default-src 'none'; script-src 'self';/);
      assert.doesNotMatch(text, /<script>/);
      const links = [...text.matchAll(/(?:src|href|data-contract)="([^"]*)"/g)].map(
        ([, link]) => new URL(link, url + page),
      );
      assert.equal(links.length, 5);
      for (const link of links)
        assert.deepEqual([link.origin, (await fetch(link, { method: "HEAD" })).status], [url, 200]);
    }
  });

  it("serves no other file of the package, and a file that a browser has only once", async () => {
    const { url } = await listen(docs());
    for (const name of ["index.html", "package.json", "../package.json"])
      assert.equal((await send(url, `GET /docs/${name}`)).status, 404);
    const { headers, text } = await send(url, "GET /docs/swagger-ui-bundle.js");
    assert.ok(text.length > 1_000_000 && /javascript/.test(headers["content-type"]));
    const again = await send(url, "GET /docs/swagger-ui-bundle.js", { headers: { "if-none-match": headers.etag } });
    assert.equal(again.status, 304);
  });

  it("runs a guard before the page and the contract", async () => {
    const guard = (koa, next) => (koa.get("key") ? next() : koa.throw(401));
    for (const [router, path] of [
      [docs().use(guard), "/docs"],
      [docs().use("/docs", guard), "/docs"],
      [docs({ path: "/aperçu" }).use("/aperçu", guard), "/aper%C3%A7u"],
      [docs().use(["/a", "/docs"], (_, next) => next(), guard), "/docs"],
      [docs({ prefix: "/$v1" }).use(guard), "/$v1/docs"],
      [docs({ prefix: "/:tenant" }).use(guard), "/a/docs"],
      [new Router().use("/v1", docs().use(guard).routes()), "/v1/docs"],
    ]) {
      const { url } = await listen(router);
      for (const line of ["", "/", "/openapi.json", "/openapi.json/"].map((rest) => `GET ${path}${rest}`)) {
        const answers = [await send(url, line), await send(url, line, { headers: { key: "k" } })];
        assert.deepEqual(
          answers.map(({ status }) => status),
          [401, 200],
          line,
        );
      }
    }
  });

  it("names this server alone in the contract, under the prefix that the API has", async () => {
    const under = (path, ...routers) => new Router().use(path, ...routers.map((router) => router.routes()));
    const inner = (...routers) => routers.reduce((app, router) => app.use(router.routes()), new Koa());
    const tenant = (value) => ({ url: "/{tenant}/v1", variables: { tenant: { default: value } } });
    for (const [arrange, page, ...expected] of [
      [() => [docs(), api()], "/docs", "/"],
      [() => [api("/v1"), docs()], "/docs", "/v1"],
      [() => [api("//v1"), docs()], "/docs", "/.//v1"],
      [() => [api("/caf\u00e9\\(1\\)"), docs()], "/docs", "/caf%C3%A9(1)"],
      [(app) => app.use(mount("/m", inner(under("/v2", api()), docs()))) && [], "/m/docs", "/m/v2"],
      [() => [api("/v1"), docs({ path: "/v1/docs" })], "/v1/docs", "/v1"],
      [() => [api("/v1"), docs({ prefix: "/v1" })], "/v1/docs", "/v1"],
      [() => [api("/v1"), api("/v2"), docs()], "/docs", "/v1", "/v2"],
      [() => [api("/v1"), docs({ server: "gateway/" })], "/docs", "/gateway"],
      [() => [under("/a", api("/v1")), docs()], "/docs", "/a/v1"],
      [() => [api("/old"), under("/:tenant", api("/v1"), docs())], "/acme/docs", tenant("acme")],
      [() => [api("/:tenant/v1"), docs()], "/docs", tenant("tenant")],
      [(app) => app.use(mount("/svc", inner(api("/v1"), docs()))) && [], "/svc/docs", "/svc/v1"],
      [(app) => app.use(mount("/internal", inner(docs()))) && [api("/v1")], "/internal/docs", "/v1"],
    ]) {
      const app = new Koa();
      const { url } = await listen(arrange(app), { app });
      const { body, text } = await send(url, `GET ${page}/openapi.json`);
      const servers = expected.map((server) => (server.url ? server : { url: server }));
      assert.deepEqual(body.servers, servers, String(arrange));
      assert.doesNotMatch(text, /api\.example/);
      assert.equal((await send(url, `GET ${page}`)).status, 200);
    }
  });

  it("serves the OpenAPI that a conversion gives, for IDL too", async () => {
    const idl = 'struct Pet { string __proto__; }; interface Pets { @get("/pets/{id}") Pet find(long id); };';
    const { url } = await listen((await importSpec(idl, { name: "Test", docs: true })).createTestDocsRouter());
    const [{ filecontent }] = (await generate(await loadSpec(idl), { lang: "openapi" })).files;
    const { body } = await send(url, "GET /docs/openapi.json");
    assert.deepEqual(body, { ...JSON.parse(filecontent), servers: [{ url: "/" }] });
  });

  it("moves no name that a tag has, and comes with the server alone", async () => {
    const taken = await importSpec("interface TestDocs { void a(); }; interface B { void b(); };", {
      name: "Test",
      docs: true,
    });
    assert.equal(taken.createTestDocsRouter({ a() {} }).url("a"), "/a");
    assert.ok(taken.createTestDocsPageRouter().match("/docs", "GET").route);
    const { files } = await generate(await loadSpec(SPEC), { docs: true, client: true });
    assert.ok(files.every(({ filecontent }) => !filecontent.includes("Docs")));
  });

  it("does not start with an unknown option, or with another host", () => {
    assert.throws(() => docs({ url: "/api" }), /options are unknown: url/);
    for (const server of ["https://api.example", "//api.example"])
      assert.throws(() => docs({ server }), /must be a path/);
  });
});
