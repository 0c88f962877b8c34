import assert from "node:assert/strict";
import { bodyParser } from "@koa/bodyparser";
import { Router } from "@koa/router";
import { fixture, typed, until } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { listen } from "../../support/module.js";

const start = fixture(`
  #pragma xidlc service https://example.com/v2/
  interface Pets {
    @get(path = "/pets/{id}") void get_pet(int32 id);
    @get(path = "/pets/mine") void mine();
    @get(path = "/") void root();
    @get(path = "/files/{*rest}") void file(string rest);
    @post(path = "/pets") void add_pet(string name, @optional int64 age);
    @post(path = "/form") @request("urlencoded") void form(string name, sequence<int32> ids);
  };
  interface Web {
    @cors @put(path = "/public") void anyone(@header @rename("X-Count") out int32 count);
    @cors("https://a.example") @http_bearer @put(path = "/private") void listed();
    @get(path = "/login") void login(@cookie out string session);
  };
`);
const security = { http_bearer: () => true };
const serve = (api, options) => start(api, { security, ...options });
const noting = (log, name) => (_, next) => next(log.push(name));

describe("a router", () => {
  const nest = (prefix) => (router) => new Router().use(prefix, router.routes());
  for (const [name, base, options] of [
    ["under a prefix", "/v2", { prefix: "/v2/" }],
    ["under a prefix with a parameter", "/t/acme", { prefix: "/t/:tenant" }],
    ["under a prefix that is set later", "/late", { mount: (router) => router.prefix("/late") }],
    ["in a parent", "/api", { mount: nest("/api") }],
    ["in a parent with a parameter", "/t/acme/v2", { prefix: "/v2", mount: nest("/t/:id") }],
    ["in a parent's prefix", "/p", { mount: (router) => new Router({ prefix: "/p" }).use(router.routes()) }],
  ]) {
    it(`works ${name}`, async () => {
      const log = [];
      const { call, handed, ask, module, url } = await serve({}, { ...options, middleware: noting(log, "ran") });
      assert.deepEqual(await handed(`GET ${base}/pets/7`), { path: { id: 7 } });
      assert.deepEqual(await handed(`GET ${base}/files/a%2Fb/c`), { path: { rest: "a/b/c" } });
      assert.equal((await call(`GET ${base}/pets/mine`)).name, "mine");
      assert.equal((await call(`GET ${base}`)).name, "root");
      await new module.TestClient(`${url}${base}/`).root();
      assert.equal(log.length, 5);
      const statuses = [`PUT ${base}/private`, `PUT ${base}/pets/7`, "GET /pets/7", `GET ${base}/PETS/7`];
      assert.deepEqual(await Promise.all(statuses.map(async (line) => (await ask(line)).status)), [401, 405, 404, 404]);
    });
  }

  it("is a Router with named routes", async () => {
    const { router, module } = await serve({}, { prefix: "/v2" });
    assert.ok(router instanceof Router);
    assert.deepEqual([router.url("getPet", { id: 7 }), module.basePath], ["/v2/pets/7", "/v2"]);
  });

  it("runs what users add to it", async () => {
    const log = [];
    const { router, ask } = await serve({}, { middleware: { "*": noting(log, "all"), getPet: [noting(log, "own")] } });
    router.use(noting(log, "use")).param("id", (id, _, next) => next(log.push(id)));
    router.get("/health", (koa) => Object.assign(koa, { body: "ok" }));
    await ask("GET /pets/7");
    assert.deepEqual(log.splice(0), ["use", "7", "all", "own"]);
    assert.deepEqual([(await ask("GET /health")).text, log], ["ok", ["use"]]);
  });

  it("lets middleware answer, refuse, and pass state to a handler on a class", async () => {
    class Api {
      #status = 204;
      getPet(_, { state, koa }) {
        koa.set("X-User", `${state.user} ${koa.routerName} ${koa.params.id}`);
        return { status: this.#status };
      }
    }
    const middleware = {
      getPet: (koa, next) => next(Object.assign(koa.state, { user: "ann" })),
      mine: (koa) => koa.throw(429, "slow down", { headers: { "Retry-After": "1" } }),
    };
    const { createPetsRouter } = await start.load();
    const { url } = await listen(
      createPetsRouter(Object.assign(new Api(), { mine() {} }), { partial: true, middleware }),
    );
    assert.equal((await send(url, "GET /pets/7")).headers["x-user"], "ann getPet 7");
    const { body, headers } = await send(url, "GET /pets/mine");
    assert.deepEqual([body, headers["retry-after"]], [{ code: 429, msg: "slow down" }, "1"]);
    assert.deepEqual((await send(url, "GET /")).body, { code: 501, msg: "root is not implemented" });
  });

  it("works behind a body parser, and is as strict there", async () => {
    const { handed, refusal } = await serve({}, { mount: (_, app) => void app.use(bodyParser()) });
    assert.deepEqual(await handed("POST /pets", { json: { name: "é" } }), { body: { name: "é" } });
    const form = typed("application/x-www-form-urlencoded", "name=a&ids=1");
    assert.deepEqual(await handed("POST /form", form), { body: { name: "a", ids: [1] } });
    assert.equal(await refusal("POST /pets", { json: { name: 1 } }), "400 body /name must be string");
    assert.equal(await refusal("POST /pets", typed("application/json", "")), "400 body is required");
  });

  it("reads a body that a middleware has paused", async () => {
    const { handed } = await serve({}, { middleware: (koa, next) => next(koa.req.pause()) });
    assert.deepEqual(await handed("POST /pets", { json: { name: "a" } }), { body: { name: "a" } });
  });

  it("names all that keeps it from starting", async () => {
    const { createWebRouter } = await start.load();
    assert.throws(
      () => createWebRouter({ anyone() {} }, { middleware: { logon: [] }, prefx: "/a" }),
      /missing .*: listed, login; .* verifier for: http_bearer; .* with: logon; options are unknown: prefx$/,
    );
    assert.throws(() => createWebRouter({}, { limits: { body: 1 } }), /limits\.body is unknown/);
  });

  it("sets cookies with safe attributes", async () => {
    const { ask, client } = await serve({ login: () => ({ status: 204, cookies: { session: "a b;" } }) });
    assert.deepEqual((await ask("GET /login")).headers["set-cookie"], [
      "session=a%20b%3B; Path=/; HttpOnly; SameSite=Lax",
    ]);
    assert.deepEqual((await client.login()).cookies, { session: "a b;" });
  });
});

describe("CORS", () => {
  const cors = ({ status, headers }) => [
    status,
    ...["allow-origin", "allow-credentials"].map((name) => headers[`access-control-${name}`]),
  ];
  const preflight = (origin) => ({
    headers: { origin, "access-control-request-method": "PUT", "access-control-request-headers": "authorization" },
  });

  it("answers a preflight without credentials", async () => {
    const { ask } = await serve();
    const admitted = await ask("OPTIONS /private", preflight("https://a.example"));
    assert.deepEqual(cors(admitted), [204, "https://a.example", "true"]);
    assert.equal(admitted.headers["access-control-allow-headers"], "authorization");
    assert.deepEqual(cors(await ask("OPTIONS /private", preflight("https://b.example"))), [204, undefined, undefined]);
    assert.deepEqual(cors(await ask("OPTIONS /public", preflight("https://b.example"))), [204, "*", undefined]);
    assert.equal(cors(await ask("OPTIONS /pets", preflight("https://a.example")))[1], undefined);
  });

  it("marks answers and errors, and exposes declared headers", async () => {
    const { ask } = await serve();
    const headers = { origin: "https://a.example" };
    const refused = await ask("PUT /private", { headers });
    assert.deepEqual([...cors(refused), refused.headers.vary], [401, "https://a.example", "true", "Origin"]);
    assert.equal((await ask("PUT /public", { headers })).headers["access-control-expose-headers"], "X-Count");
  });
});

describe("serve", () => {
  it("takes several routers", async () => {
    const { createPetsRouter, createWebRouter } = await start.load();
    const options = { partial: true, security };
    const { url } = await listen([createPetsRouter({}, options), createWebRouter({}, options)]);
    const lines = ["GET /pets/1", "GET /login", "POST /login", "POST /pets/1", "GET /none"];
    assert.deepEqual(
      await Promise.all(lines.map(async (line) => (await send(url, line)).status)),
      [501, 501, 405, 405, 404],
    );
  });

  it("lets a running request finish when it closes", async () => {
    let finish;
    const { client, close, ask } = await serve({ mine: () => new Promise((resolve) => (finish = resolve)) });
    const running = client.mine();
    await until(() => finish);
    const closed = close();
    await assert.rejects(ask("GET /"), { code: "ECONNREFUSED" });
    finish({ status: 204 });
    assert.deepEqual(await running, { status: 204 });
    await closed;
  });

  it("can lift the time limit on requests, and keeps the one on headers", async () => {
    const limits = [];
    const middleware = ({ socket: { server } }) => limits.push(server.requestTimeout, server.headersTimeout);
    await send((await listen((await serve({}, { middleware })).router, { requestTimeout: 0 })).url, "GET /");
    assert.deepEqual(limits, [0, 60_000]);
  });

  it("rejects if the port is taken", async () => {
    const { url, router } = await serve();
    await assert.rejects(listen(router, { port: Number(new URL(url).port) }), { code: "EADDRINUSE" });
  });
});
