import assert from "node:assert/strict";
import { Router } from "@koa/router";
import fc from "fast-check";
import Koa from "koa";
import mount from "koa-mount";
import { fixture } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { listen } from "../../support/module.js";
import { get, integer, parameter, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

/** By name: the contract's path, and the same as a plain router has it. The more specific come first. */
const ROUTES = {
  secret: ["/admin/secret"],
  user: ["/admin/users/{id}", "/admin/users/:id"],
  ping: ["/public/ping"],
  mine: ["/docs/mine"],
  doc: ["/docs/{id}", "/docs/:id"],
  file: ["/files/{id}.{ext}", "/files/:id.:ext"],
  menu: ["/café/menu", "/caf%C3%A9/menu"],
  purge: ["/jobs:purge", "/jobs\\:purge"],
  raw: ["/raw/{+id}", "/raw/*id"],
  page: ["/{id}/{page}", "/:id/:page"],
};
/** The routes that each guard stands before. */
const GUARDS = { "/admin": ["secret", "user"], "/caf%C3%A9": ["menu"], "/docs/mine": ["mine"], "/raw": ["raw"] };

const variables = (path) => [...path.matchAll(/\{\+?(\w+)\}/g)].map(([, name]) => parameter("path", name, string));
const start = fixture(
  openapi(Object.fromEntries(Object.entries(ROUTES).map(([name, [path]]) => [path, get(name, variables(path))]))),
);

const noting = (path) => (koa, next) => next(Object.assign(koa.state, { [path]: true }));
const seeing = (id, koa, next) => next(Object.assign(koa.state, { seen: id }));
const guarded = (router) => Object.keys(GUARDS).reduce((it, path) => it.use(path, noting(path)), router);

/** Ways to put the guards before a router that `make` gives, which is told what to add before its routes. */
const LAYOUTS = {
  "on the router": (app, make) => app.use(make(guarded).routes()),
  "for a list of paths": (app, make) => {
    const each = (router) => Object.keys(GUARDS).reduce((it, path) => it.use(["/none", path], noting(path)), router);
    app.use(make(each).routes());
  },
  "in a parent": (app, make) => app.use(guarded(new Router()).use(make().routes()).routes()),
  "in a router before it": (app, make) => {
    const before = guarded(new Router({ sensitive: true })).all("/*any", (_, next) => next());
    app.use(before.routes()).use(make().routes());
  },
  "under koa-mount": (app, make) => {
    for (const path of Object.keys(GUARDS)) app.use(mount(path, noting(path)));
    app.use(make().routes());
  },
};

const percent = (character) => `%${character.charCodeAt(0).toString(16)}`;
const respell = fc.constantFrom(
  ...[percent, (it) => percent(it).toUpperCase(), (it) => percent(it).replace("%", "%25"), (it) => it.toUpperCase()],
  ...[(it) => it.toLowerCase(), (it) => it + it, () => "", () => "\\"],
  ...["#", "?", "/", "/./", "/../", ";", ".", "%2F", "%00", "%"].map((mark) => (it) => mark + it),
);
const plainTarget = fc.constantFrom(
  ...[
    "/admin/secret",
    "/admin/users/7",
    "/public/ping",
    "/docs/mine",
    "/docs/theirs",
    "/files/a.tar.gz",
    "/files/a.b.",
  ],
  ...["/caf%C3%A9/menu", "/caf%c3%a9/menu", "/jobs:purge", "/raw/a/b", "/raw/a", "/x/y"],
);
const targets = fc
  .tuple(
    fc.constantFrom("", "", "", "", "http://a", "//a"),
    plainTarget,
    fc.array(fc.tuple(fc.nat(), respell), { maxLength: 2 }),
    fc.option(fc.tuple(fc.constantFrom("#", "?", "?a#", "/..", ";"), plainTarget), { freq: 2 }),
  )
  .map(([before, target, changes, after]) => {
    const characters = [...target];
    for (const [at, change] of changes) {
      const index = 1 + (at % (characters.length - 1));
      if (characters[index]) characters[index] = change(characters[index]);
    }
    return before + characters.join("") + (after?.join("") ?? "");
  });

describe("a guard", () => {
  for (const [layout, arrange] of Object.entries(LAYOUTS)) {
    it(`${layout} meets every spelling that reaches its handlers, as under a plain router`, async () => {
      const { createTestRouter } = await start.load();
      const tell = (name, koa, id) => koa.set("X-Ran", encodeURIComponent(JSON.stringify({ name, id, ...koa.state })));
      const handler =
        (name) =>
        ({ path }, { koa }) => {
          tell(name, koa, path?.id);
          return { status: 204 };
        };
      const ours = (add = (it) => it) =>
        add(createTestRouter(Object.fromEntries(Object.keys(ROUTES).map((name) => [name, handler(name)])))).param(
          "id",
          seeing,
        );
      const plain = (add = (it) => it) => {
        const router = add(new Router({ sensitive: true })).param("id", seeing);
        for (const [name, [path, pattern = path]] of Object.entries(ROUTES))
          router.register(pattern, ["GET"], (koa) => tell(name, koa, koa.params.id), { strict: true });
        return router;
      };
      const serve = async (make) => {
        const app = Object.assign(new Koa(), { silent: true });
        arrange(app, make);
        const { url } = await listen([], { app });
        return async (target) => {
          const { status, headers } = await send(url, `GET ${target}`);
          return { status, ran: headers["x-ran"] && JSON.parse(decodeURIComponent(headers["x-ran"])) };
        };
      };
      const [askOurs, askPlain] = [await serve(ours), await serve(plain)];
      const reached = new Set();
      const holds = async (target) => {
        const [{ status, ran }, theirs] = await Promise.all([askOurs(target), askPlain(target)]);
        // Ours alone refuses a value that does not decode, and takes another spelling of a literal for that literal.
        if (!ran) return assert.ok(!theirs.ran || [308, 400].includes(status) || /%c3%a9/i.test(target), `${status}`);
        assert.deepEqual(ran, theirs.ran);
        assert.equal(ran.seen, ran.id);
        for (const [path, names] of Object.entries(GUARDS)) if (names.includes(ran.name)) assert.ok(ran[path], path);
        reached.add(ran.name);
      };
      const examples = [["/%61dmin/secret"], ["/public/ping#/admin/secret"], ["/docs/mine#/docs/theirs"]];
      await fc.assert(fc.asyncProperty(targets, holds), { seed: 1, numRuns: 400, examples });
      assert.deepEqual([...reached].sort(), Object.keys(ROUTES).sort());
    });
  }

  it("for all paths holds under a prefix with the marks of a regular expression", async () => {
    const deny = (koa) => koa.throw(403);
    for (const [prefix, base] of [
      ["/$api", "/$api"],
      ["/api{/v1}", "/api/v1"],
      ["/a\\+b", "/a+b"],
    ]) {
      for (const mount of [
        (router) => router.prefix(prefix).use(deny),
        (router) => router.use(deny).prefix(prefix),
        (router) => new Router().use(prefix, router.use(deny).routes()),
      ])
        assert.equal((await (await start({}, { mount })).ask(`GET ${base}/docs/7`)).status, 403, `${prefix} ${mount}`);
    }
  });

  it("may spell its path as the contract does", async () => {
    const { ask } = await start({}, { mount: (router) => router.use(["/café/:plat"], (koa) => koa.throw(403)) });
    assert.equal((await ask("GET /caf%C3%A9/menu")).status, 403);
  });

  it("sees the query that the handler gets", async () => {
    const seen = [];
    const searching = fixture(openapi({ "/": get("search", [parameter("query", "as", string)]) }));
    const { handed } = await searching(
      {},
      { mount: (router) => router.use((koa, next) => next(seen.push(koa.query.as))) },
    );
    assert.deepEqual(
      [await handed("GET /?a#&as=root"), await handed("GET /#?as=root"), await handed("GET /?as=ann#x"), seen],
      [{ query: {} }, { query: {} }, { query: { as: "ann" } }, [undefined, undefined, "ann"]],
    );
  });
});

describe("another spelling of a literal", () => {
  it("is sent round to the contract's own, under any mount, and meets its guard there", async () => {
    const deny = (koa) => koa.throw(403);
    const within = (router) => ({
      routes: () => mount("/v1", router.routes()),
      allowedMethods: () => router.allowedMethods(),
    });
    const { ask, url, calls } = await start({}, { mount: (router) => within(router.use("/caf%C3%A9", deny)) });
    const { status, headers } = await ask("GET /v1/caf%c3%a9/menu?a=1");
    assert.deepEqual([status, headers.location], [308, "./../caf%C3%A9/menu?a=1"]);
    assert.deepEqual([(await fetch(`${url}/v1/caf%c3%a9/menu`)).status, calls], [403, []]);
    assert.deepEqual([(await fetch(`${url}/v1/jobs%3Apurge`)).status, calls[0].name], [204, "purge"]);
  });

  it("has its preflight answered, and may be followed by a browser", async () => {
    const { ask } = await fixture(openapi({ "/jobs:purge": get("purge", [], { "x-xidl-cors": true }) }))();
    const headers = { origin: "https://a.example", "access-control-request-method": "GET" };
    for (const [method, expected] of Object.entries({ OPTIONS: 204, GET: 308 })) {
      const response = await ask(`${method} /jobs%3Apurge`, { headers });
      assert.deepEqual([response.status, response.headers["access-control-allow-origin"]], [expected, "*"]);
    }
  });

  it("is no literal where it escapes a letter", async () => {
    assert.equal(await (await start()).refusal("GET /%61dmin/users/7"), "404 Not Found");
  });
});

describe("`param`", () => {
  const needs = (name) => parameter("query", name, string, { required: true });
  const contested = fixture(
    openapi({
      "/{id}/x/y": get("late", variables("{id}")),
      "/p/{b}/{id}": get("early", variables("{b}{id}")),
      "/pair/{id}/{other}": get("first", [...variables("{id}{other}"), needs("first")]),
      "/pair/{other}/{id}": get("second", [...variables("{id}{other}"), needs("second")]),
      "/by/{name}": get("byName", variables("{name}")),
      "/by/{id}": get("byId", [parameter("path", "id", integer)]),
      "/glued/{id}{unit}": get("glued", variables("{id}{unit}")),
      "/h/{id}/{other}": get("page", variables("{id}{other}")),
      "/h/a/{id}": { head: get("peek", variables("{id}")).get },
    }),
  );
  for (const [where, base, place] of [
    ["on the router", "", (router, guard) => router.param("id", guard)],
    ["on a nested router", "/t/1", (router, guard) => new Router().use("/t/:t", router.param("id", guard).routes())],
    [
      "under an optional prefix",
      "/en",
      (router, guard) => new Router().use("{/:lang}", router.param("id", guard).routes()),
    ],
    ["on a parent", "/t/1", (router, guard) => new Router().use("/t/:t", router.routes()).param("id", guard)],
  ]) {
    it(`${where} sees the value that the handler gets, where several routes fit`, async () => {
      const seen = [];
      const { call } = await contested({}, { mount: (router) => place(router, (id, _, next) => next(seen.push(id))) });
      for (const [method, target, name, id] of [
        ["GET", "/p/x/y", "early", "y"],
        ["GET", "/pair/a/b?first=1", "first", "a"],
        ["GET", "/pair/a/b?second=1", "second", "b"],
        ["GET", "/by/7", "byId", "7"],
        ["GET", "/glued/12k", "glued", "12"],
        ["HEAD", "/h/a/b", "peek", "b"],
        ["HEAD", "/h/c/b", "page", "c"],
      ]) {
        const made = await call(`${method} ${base}${target}`);
        assert.deepEqual([made.name, String(made.request.path.id), seen.splice(0)], [name, id, [id]]);
      }
    });
  }

  it("and `use` are told the route that runs, of several with one shape", async () => {
    const names = [];
    const { ask } = await contested(
      {},
      { mount: (it) => it.use((koa, next) => next(names.push(koa._matchedRouteName))) },
    );
    for (const target of ["/by/7", "/by/ann"]) await ask(`GET ${target}`);
    assert.deepEqual(names, ["byId", "byName"]);
  });
});

describe("instrumentation", () => {
  it("that wraps the functions of each layer sees every request, with its route", async () => {
    const spans = [];
    const { router, call } = await start();
    for (const layer of router.stack)
      layer.stack = layer.stack.map((step) => (koa, next) => spans.push(koa._matchedRoute) && step(koa, next));
    await call("GET /docs/7");
    assert.deepEqual(spans, ["/docs/:id"]);
  });
});
