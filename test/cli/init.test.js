import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startNode } from "../support/daemon.js";
import { send } from "../support/http.js";
import { cli, spawnCli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { openapi, operation } from "../support/specs.js";
import { typecheck } from "../support/typecheck.js";

const PETSTORE = readFileSync(join(ROOT, "specs/petstore.yaml"), "utf8");
const SHOP = `interface Orders {
  @get("/orders/{id}") string find(long id, @optional string _default);
  @http_basic @post("/new") void new(string name);
  @server_stream sequence<long> watch();
  @bidi_stream void chat(in string text, out string reply);
};`;
const TWINS = "interface Left { void add(); };\ninterface Right { @http_bearer void add(); };";
const BASED = JSON.stringify(
  openapi(
    { "/docs": { get: operation("list") }, "/new": { post: operation("add", { security: [{ basic: [] }] }) } },
    { securitySchemes: { basic: { type: "http", scheme: "basic" } } },
    { info: { title: "Tea shop REST API v2 - staging", version: "2" }, servers: [{ url: "https://tea.example/v2/" }] },
  ),
);
const KEY = { headers: { "x-api-key": "demo", authorization: `Basic ${btoa("a:b")}` } };

// The spec, the flags, a request that is open and one that is secured.
const PROJECTS = {
  "openapi-request": ["petstore.yaml", PETSTORE, [], "GET /pets/1", "DELETE /pets/1"],
  "openapi-expanded": ["petstore.yaml", PETSTORE, ["--style", "expanded"], "GET /pets/1", "DELETE /pets/1"],
  "idl-request": ["shop.idl", SHOP + TWINS, ["--server"], "POST /left/add", "POST /orders/new"],
  "idl-expanded": ["my shop.idl", SHOP, ["--style", "expanded", "-o", "src/api"], "GET /orders/1", "POST /new"],
  "odd-path": [
    "odd.json",
    BASED.replace("https://tea.example/v2/", "localhost:8080/{shop-id}/Café(1):a"),
    [],
    "GET /7/Caf%C3%A9(1):a/docs",
    "POST /7/Caf%C3%A9(1):a/new",
  ],
  copy: ["openapi.json", BASED, ["--runtime", "copy"], "GET /v2/docs", "POST /v2/new"],
};

describe("init", () => {
  let root;
  const results = {};
  before(async () => {
    const projects = Object.entries(PROJECTS);
    root = folder(Object.fromEntries(projects.map(([name, [spec, text]]) => [`${name}/${spec}`, text])));
    for (const [name, [spec, , flags]] of projects) results[name] = await cli(join(root, name), "init", spec, ...flags);
  });

  it("says what it wrote, and what to do next", () => {
    assert.deepEqual(results["openapi-request"], {
      code: 0,
      stderr: "",
      stdout: `wrote 7 files to generated/petstore
wrote xidl-trait.config.yaml
wrote src/server.ts

Next:
  npm install xidl-trait koa swagger-ui-dist
  npm install --save-dev tsx typescript @types/node
  npx tsx src/server.ts
  npx xidl-trait gen --watch
`,
    });
  });

  it("writes starters that compile", async () => assert.equal(await typecheck(root), ""));

  for (const [name, [, , , open, secured]] of Object.entries(PROJECTS)) {
    it(`writes a starter that answers 501, denies every credential, has docs and stops cleanly: ${name}`, async () => {
      const options = { cwd: join(root, name), env: { ...process.env, PORT: "0" } };
      const server = startNode(["--import", "tsx", "src/server.ts"], options);
      try {
        const [, url] = await server.until(/listening at (\S+)\n/);
        assert.equal((await send(url, open)).status, 501);
        assert.equal((await send(url, secured, KEY)).status, 401);
        assert.equal((await send(url, "GET /docs/openapi.json")).status, 200);
      } finally {
        assert.equal(await server.stop(), 0);
      }
    });
  }

  it("writes a config file with which a bare gen gives the same", async () => {
    const { code, stdout } = await cli(join(root, "idl-expanded"), "gen", "--check");
    assert.deepEqual([code, stdout], [0, "6 files up to date in src/api/my-shop\n"]);
  });

  it("names a module after the title where the file's name says nothing", async () => {
    const config = readFileSync(join(root, "copy/xidl-trait.config.yaml"), "utf8");
    assert.match(config, /- input: openapi.json\n {4}name: TeaShop\n {4}docs: true\n {4}runtime: copy\n$/);
    assert.equal((await cli(join(root, "copy"), "gen", "--check")).code, 0);
    assert.match(results.copy.stdout, /npm install --save-dev .* xidl-trait\n/);
    assert.doesNotMatch(readFileSync(join(root, "copy/src/server.ts"), "utf8"), /xidl-trait/);
  });

  it("chooses nothing against a flag, or that a later gen would undo", async () => {
    const listed = { "xidl-trait.config.yaml": "specs: [api.json]" };
    for (const [files, flags, expected] of [
      [{}, ["--name", "Mine", "--no-docs"], "wrote 5 files to generated/mine\n"],
      [{}, ["--no-config"], "wrote 5 files to generated/api\n"],
      [listed, [], "wrote 5 files to generated/api\n"],
    ]) {
      const { stdout } = await cli(folder({ "api.json": BASED, ...files }), "init", "api.json", ...flags);
      assert.ok(stdout.startsWith(expected) && !/Put this|swagger-ui/.test(stdout), stdout);
    }
  });

  it("leaves /docs to a contract that has it", async () => {
    const cwd = folder({ "a.idl": 'interface A { @get("/docs/{id}") void find(long id); };' });
    await cli(cwd, "init", "a.idl");
    assert.match(readFileSync(join(cwd, "src/server.ts"), "utf8"), /createADocsRouter\(\{ path: "\/api-docs" \}\)/);
  });

  it("overwrites nothing, and says what the config file lacks", async () => {
    const own = { "xidl-trait.config.yaml": "outDir: out # ours\n", "src/server.ts": "// ours\n" };
    const cwd = folder({ ...own, "a.idl": SHOP, "package.json": { dependencies: { koa: "3" } } });
    const { code, stdout } = await spawnCli(cwd, "init", "a.idl", "--int64", "bigint");
    assert.equal(code, 0);
    for (const [name, text] of Object.entries(own)) assert.equal(readFileSync(join(cwd, name), "utf8"), text);
    assert.match(stdout, /^wrote 6 files to out\/a\nkept xidl-trait.config.yaml, .*\nkept src\/server.ts, /);
    assert.match(stdout, /config file:\n {2}- input: a.idl\n {4}docs: true\n {4}int64: bigint\n/);
    assert.match(stdout, /npm install xidl-trait swagger-ui-dist\n/);
  });

  it("writes nothing for a broken spec", async () => {
    const cwd = folder({ "a.idl": "interface {" });
    assert.equal((await cli(cwd, "init", "a.idl")).code, 1);
    assert.deepEqual(readdirSync(cwd), ["a.idl"]);
  });
});
