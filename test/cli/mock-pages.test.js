import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WebSocket } from "ws";
import { gets, STARTED, useMock } from "../mock/process.js";
import { startNode } from "../support/daemon.js";
import { send } from "../support/http.js";
import { ROOT } from "../support/scratch.js";
import { content, openapi, operation } from "../support/specs.js";

const origin = "http://localhost:5173";
const header = { schema: { type: "string" } };

describe("the mock's CORS", () => {
  const paths = {
    ...gets({
      open: { 200: { headers: { "X-Total": header }, ...content({ type: "integer" }) } },
      gateway: { 204: { headers: { "Access-Control-Allow-Origin": header, Vary: header } } },
    }),
    ...gets({ listed: { 204: {} } }, { "x-xidl-cors": ["https://app.example"] }),
    ...gets({ any: { 204: {} } }, { "x-xidl-cors": true }),
    ...gets({ locked: { 204: {} } }, { security: [{ token: [] }] }),
    ...gets({ socket: { 101: {} } }, { "x-xidl-websocket": { sends: { type: "integer" } } }),
    "/options": { options: operation("options", { responses: { 202: { description: "" } } }) },
  };
  const files = { "a.json": openapi(paths, { securitySchemes: { token: { type: "http", scheme: "bearer" } } }) };
  const asks = { "access-control-request-method": "GET", "access-control-request-headers": "authorization,prefer" };
  const leave = ({ headers }) => ["origin", "credentials"].map((name) => headers[`access-control-allow-${name}`]);

  describe("by default", () => {
    const mock = useMock(files, "a.json");
    const PATHS = ["/open", "/gateway", "/listed", "/any", "/locked", "/options", "/missing", "/open?__code=418"];

    it("grants a preflight whatever it asks, on any path", async () => {
      for (const path of PATHS) {
        const answer = await mock.send(`OPTIONS ${path}`, { headers: { origin, ...asks } });
        const granted = ["methods", "headers"].map((name) => answer.headers[`access-control-allow-${name}`]);
        assert.deepEqual([answer.status, ...leave(answer), ...granted], [204, origin, "true", ...Object.values(asks)]);
      }
    });

    it("admits the page, with its cookies, to answers and refusals alike", async () => {
      for (const path of PATHS) {
        const answer = await mock.send(`GET ${path}`, { headers: { origin } });
        assert.deepEqual(leave(answer), [origin, "true"], path);
        assert.match(answer.headers.vary, /Origin/);
      }
    });

    it("exposes each header by its name", async () => {
      const exposed = async (line) =>
        (await mock.send(line, { headers: { origin } })).headers["access-control-expose-headers"];
      assert.match(await exposed("GET /open"), /x-total/);
      assert.match(await exposed("GET /locked"), /www-authenticate.*x-mock-reason/);
    });

    it("leaves alone an OPTIONS that is no preflight, and a caller that is no page", async () => {
      assert.equal((await mock.send("OPTIONS /options", { headers: { origin } })).status, 202);
      assert.deepEqual(leave(await mock.send("GET /open")), [undefined, undefined]);
    });

    it("lets no other origin read the whole contract", async () => {
      const answer = await send(mock.url, "GET /docs/openapi.json", { headers: { origin } });
      assert.deepEqual([answer.status, ...leave(answer)], [200, undefined, undefined]);
    });

    it("admits a WebSocket", async () => {
      const socket = new WebSocket(`${mock.url}/socket`, { origin });
      assert.equal(String((await once(socket, "message"))[0]), "1");
    });
  });

  describe("with --no-cors", () => {
    const mock = useMock(files, "a.json", "--no-cors");

    it("is the contract's own", async () => {
      for (const [path, from, expected] of [
        ["/open", origin, [undefined, undefined]],
        ["/missing", origin, [undefined, undefined]],
        ["/listed", origin, [undefined, undefined]],
        ["/listed", "https://app.example", ["https://app.example", "true"]],
        ["/any", origin, ["*", undefined]],
      ]) {
        assert.deepEqual(leave(await mock.send(`GET ${path}`, { headers: { origin: from } })), expected);
        assert.deepEqual(leave(await mock.send(`OPTIONS ${path}`, { headers: { origin: from, ...asks } })), expected);
      }
      const [error] = await once(new WebSocket(`${mock.url}/socket`, { origin }), "error");
      assert.match(error.message, /403/);
    });
  });
});

describe("the mock's docs page", () => {
  const idl = (path) => ({ "a.idl": `interface A { @get(path = "${path}") long find(@path string id); };` });

  describe("beside a prefix", () => {
    const mock = useMock(idl("/{id}"), "a.idl", "--prefix", "/v1");

    it("shows the contract as OpenAPI, with the mock for its server", async () => {
      const { origin: root } = new URL(mock.url);
      assert.equal(mock.docs, `the docs page is at ${root}/docs`);
      assert.match((await send(root, "GET /docs")).text, /swagger-ui-bundle\.js/);
      const { servers, paths } = (await send(root, "GET /docs/openapi.json")).body;
      assert.deepEqual([servers, Object.keys(paths)], [[{ url: "/v1" }], ["/{id}"]]);
    });
  });

  for (const [route, taken] of Object.entries({ "/{id}": "/docs", "/docs/{id}": "/docs/openapi.json" })) {
    describe(`beside ${route}`, () => {
      const mock = useMock(idl(route), "a.idl");

      it("gives way, and says so", async () => {
        assert.match(mock.docs, /^no docs page: a route of the contract takes its path/);
        assert.equal((await mock.send(`GET ${taken}`)).body, 1);
      });
    });
  }

  it("is left out where its package is not installed", async () => {
    // Outside the repository, whose `node_modules` would be found.
    const cwd = mkdtempSync(join(tmpdir(), "xidl-mock-"));
    for (const name of ["bin", "dist", "package.json"]) cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
    mkdirSync(join(cwd, "node_modules"));
    for (const name of readdirSync(join(ROOT, "node_modules")).filter((it) => it !== "swagger-ui-dist"))
      symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name));
    const mock = startNode(["bin/xidl-trait.js", "mock", join(ROOT, "specs/petstore.yaml"), "-p", "0"], { cwd });
    try {
      const [, url, docs] = await mock.until(STARTED);
      assert.match(docs, /npm install --save-dev swagger-ui-dist/);
      assert.deepEqual([(await send(url, "GET /docs")).status, (await send(url, "GET /pets")).status], [404, 200]);
    } finally {
      await mock.stop();
      rmSync(cwd, { recursive: true });
    }
  });
});
