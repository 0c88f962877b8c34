import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { Readable } from "node:stream";
import { Router } from "@koa/router";
import Koa from "koa";
import mount from "koa-mount";
import { operationOf } from "xidl-trait/runtime";
import { fixture } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { importSpec, listen } from "../../support/module.js";
import { get, gives, integer, object, parameter, post, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const variables = (...names) => names.map((name) => parameter("path", name, string));
const SPEC = openapi({
  "/": get("root"),
  "/pets": { ...get("list"), ...post("add", object({ age: integer })) },
  "/pets/mine": get("mine"),
  "/pets/{id}": get("find", variables("id")),
  "/pets/{id}.{ext}": get("download", variables("id", "ext")),
  "/pets/{id}/toys/{toy}": get("toy", variables("id", "toy")),
  "/{kind}/count": get("count", variables("kind")),
  "/name": gives("name", string),
});
const loading = importSpec(SPEC, { name: "Test" });

async function routerOf(options, api = {}) {
  const answer = () => ({ status: 204 });
  return (await loading).createTestRouter(new Proxy({}, { get: (_, name) => api[name] ?? answer }), options);
}

async function serving(...middleware) {
  const app = new Koa();
  app.silent = true;
  for (const step of middleware) app.use(step);
  const { url } = await listen([], { app });
  return (line, message) => send(url, line, message);
}

describe("the router's layers", () => {
  /** All that is on the context at each step of each request, and the answer. */
  async function traceOf(options, dispatchOf) {
    const trace = [];
    const note = (label, koa) => {
      const fields = Object.fromEntries(Object.entries(koa));
      const { app, req, res, request, response, onerror, router, matched, _matchedParams, ...rest } = fields;
      const layers = matched?.map(({ path }) => path);
      trace.push([
        label,
        { ...rest, layers, operation: operationOf(koa)?.name, same: [router === own, request.params === koa.params] },
      ]);
    };
    const step = (label) => async (koa, next) => {
      note(label, koa);
      if (koa.query.fail === label) koa.throw(418);
      await next();
      if (koa.query.twice === label) await next().catch(({ message }) => trace.push(message));
      note(`after ${label}`, koa);
    };
    const own = await routerOf({ ...options, middleware: step("operation") });
    own.use(step("all"), step("again")).use("/pets/:pet", step("pet"));
    own.param("id", (_, koa, next) => step("param")(koa, next));
    own.get("extra", "/v1/:rest", step("extra"), step("more")).get("/v1/toys", step("unnamed"));
    const before = new Router().get("/:first/mine", step("before"));
    const ask = await serving(before.routes(), dispatchOf(own), step("last"), own.allowedMethods());
    const targets = ["/", "/pets", "/pets/mine", "/pets/7.png", "/pets/a%20b/toys/%ff", "/v1/toys", "/v1/7", "/none"];
    for (const target of targets) {
      for (const query of ["", "?fail=pet", "?twice=again"]) {
        for (const method of ["GET", "DELETE"]) {
          const { status, headers } = await ask(`${method} ${options.prefix ? "/acme" : ""}${target}${query}`);
          trace.push([status, headers.allow]);
        }
      }
    }
    return trace;
  }

  for (const options of [{}, { prefix: "/:tenant" }]) {
    it(`see what they would under @koa/router's own dispatch, with ${JSON.stringify(options)}`, async () => {
      const ours = await traceOf(options, (router) => router.routes());
      assert.deepEqual(ours, await traceOf(options, (router) => Router.prototype.middleware.call(router)));
      assert.ok(ours.includes("next() called multiple times") && ours.some(([status]) => status === 418));
    });
  }

  it("are those that a wrapper around `match` gives", async () => {
    const router = await routerOf();
    const { match } = router;
    router.match = (path, method) => match.call(router, path === "/pets" ? "/none" : path.toLowerCase(), method);
    const ask = await serving(router.routes());
    assert.deepEqual([(await ask("GET /pets")).status, (await ask("GET /PETS/mine")).status], [404, 204]);
  });

  it("heed `host`, `exclusive` and the not-found event", async () => {
    const router = await routerOf();
    const ask = await serving(router.use((koa) => koa.throw(403)).routes());
    router.on("not-found", (koa) => koa.throw(410));
    assert.deepEqual([(await ask("GET /pets")).status, (await ask("GET /none")).status], [403, 410]);
    Object.assign(router, { exclusive: true, host: "pets.test" });
    const statuses = ["pets.test", "other.test"].map(
      async (host) => (await ask("GET /pets", { headers: { host } })).status,
    );
    assert.deepEqual(await Promise.all(statuses), [204, 404]);
    assert.equal(router.match("/none", "GET").route, false);
  });
});

describe("a request", () => {
  const spec = openapi(
    { "/tags": post("tag", { ...string, format: "tenant" }, undefined, { security: [{ key: [] }] }) },
    { securitySchemes: { key: { type: "apiKey", in: "header", name: "key" } } },
  );
  const start = fixture(spec);
  const security = { key: async (key) => key === "good" };
  const tagging = (key) => ({ json: "acme", headers: { key } });

  it("is guarded in an app that has replaced `Promise`, as bluebird and zone.js do", async () => {
    const { ask, calls } = await start({}, { security });
    const Native = Promise;
    globalThis.Promise = class extends Native {};
    try {
      const statuses = [
        (await ask("POST /tags", tagging("bad"))).status,
        (await ask("POST /tags", tagging("good"))).status,
      ];
      assert.deepEqual([statuses, calls.map(({ auth }) => auth)], [[401, 204], [{ key: "good" }]]);
    } finally {
      globalThis.Promise = Native;
    }
  });

  it("has its body validated in its own async context", async () => {
    const tenant = new AsyncLocalStorage();
    const formats = { tenant: (text) => text === tenant.getStore() };
    const mount = (_, app) => void app.use((_, next) => tenant.run("acme", next));
    const { begin } = await start({}, { security, formats, mount });
    const { sent, response } = begin("POST /tags", { key: "good", "content-type": "application/json" });
    sent.write('"ac');
    setTimeout(() => sent.end('me"'), 20);
    assert.equal((await response).status, 204);
  });
});

describe("a parent router", () => {
  const PARENTS = {
    "no prefix": ["", (routes) => new Router().use(routes)],
    "a parameter": ["/acme", (routes) => new Router().use("/:tenant", routes)],
    "two mounts": ["/v1/toys", (routes) => new Router({ prefix: "/v1" }).use("/toys", routes).use(routes)],
    "a grandparent": ["/7/v1", (routes) => new Router().use("/:a", new Router().use("/v1", routes).routes())],
    "an optional part": ["/v1", (routes) => new Router().use("{/v1}", routes)],
    "a wildcard": ["/a/b", (routes) => new Router().use("/*rest", routes)],
  };

  for (const [name, [prefix, parentOf]] of Object.entries(PARENTS)) {
    it(`keeps its own properties and methods, with ${name}`, async () => {
      const parent = parentOf((await routerOf()).routes());
      const snapshot = () => [
        [parent, Object.getPrototypeOf(parent), ...parent.stack].map(Object.getOwnPropertyDescriptors),
        [...parent.stack],
      ];
      const before = snapshot();
      const ask = await serving(parent.routes());
      for (const path of ["/pets", "/pets/7", "/pets"]) assert.equal((await ask(`GET ${prefix}${path}`)).status, 204);
      assert.deepEqual(snapshot(), before);
      assert.equal(parent.match, Router.prototype.match);
    });
  }

  it("runs its path middleware before an operation, which still validates", async () => {
    const guard = (koa, next) => (koa.get("key") ? next() : koa.throw(401));
    const parent = new Router().use("/v1/pets", guard).use("/v1", (await routerOf()).routes());
    const ask = await serving(parent.routes());
    const add = async (age, headers) => (await ask("POST /v1/pets", { json: { age }, headers })).status;
    assert.deepEqual([await add(1, { key: "k" }), await add(1), await add("x", { key: "k" })], [204, 401, 400]);
  });

  it("can have a `match` of its own", async () => {
    class Lowering extends Router {
      match(path, method) {
        return super.match(path.toLowerCase(), method);
      }
    }
    const ask = await serving(new Lowering().use((await routerOf()).routes()).routes());
    assert.equal((await ask("GET /PETS")).status, 204);
  });
});

describe("the fast ways to nest a router", () => {
  const WAYS = {
    prefix: [{ prefix: "/:tenant" }, (routes) => routes],
    "koa-mount": [{}, (routes) => mount("/v1", routes)],
  };
  for (const [name, [options, nest]] of Object.entries(WAYS)) {
    it(`test no pattern but that of the request's operation: ${name}`, async () => {
      const router = await routerOf(options);
      const tested = new Set();
      for (const layer of router.stack) {
        const { regexp } = layer;
        Object.defineProperty(layer, "regexp", { get: () => tested.add(layer.name) && regexp });
      }
      const ask = await serving(nest(router.routes()));
      assert.equal((await ask("GET /v1/pets/7/toys/1")).status, 204);
      assert.deepEqual([...tested], ["toy"]);
    });
  }
});

describe("outer middleware", () => {
  const seeing = (seen) => async (koa, next) => {
    await next();
    seen.push([koa.status, koa.message, koa.body, koa.length, { ...koa.response.headers }]);
  };
  const name = () => ({ status: 200, body: "Zoë" });

  it("sees a whole body and its headers as if Koa had set them", async () => {
    const seen = [];
    const ask = await serving(seeing(seen), (await routerOf({}, { name })).routes());
    await ask("GET /name");
    const { text } = await ask("POST /pets", { json: { age: "é" } });
    const headers = (length) => ({ "content-type": "application/json", "content-length": length });
    assert.deepEqual(seen, [
      [200, "OK", '"Zoë"', 6, headers(6)],
      [400, "Bad Request", text, text.length, headers(text.length)],
    ]);
  });

  it("keeps its Transfer-Encoding, and has its earlier stream closed", async () => {
    const earlier = Readable.from(["a"]);
    const before = (koa, next) => {
      if (koa.query.chunked) koa.set("Transfer-Encoding", "chunked");
      else koa.body = earlier;
      return next();
    };
    const ask = await serving(before, (await routerOf({}, { name })).routes());
    const { body, headers } = await ask("GET /name?chunked=1");
    assert.deepEqual([body, headers["content-length"]], ["Zoë", undefined]);
    assert.deepEqual([(await ask("GET /name")).body, earlier.destroyed], ["Zoë", true]);
  });

  it("still meets a `body` setter that it has put on the response", async () => {
    const wrapping = (koa, next) => {
      const { get, set } = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(koa.app.response), "body");
      Object.defineProperty(koa.response, "body", { get, set: (json) => set.call(koa.response, `[${json}]`) });
      return next();
    };
    const ask = await serving(wrapping, (await routerOf({}, { name })).routes());
    assert.deepEqual((await ask("GET /name")).body, ["Zoë"]);
  });

  it("gets stacks for its own errors after a refusal, which has none", async () => {
    const stacks = [];
    const onError = (error) => void stacks.push(error.stack, new Error().stack);
    await (await serving((await routerOf({ onError })).routes()))("POST /pets", { json: { age: "x" } });
    assert.equal(stacks[0], "HttpError: body /age must be integer");
    assert.match(stacks[1], /\n {4}at /);
  });
});
