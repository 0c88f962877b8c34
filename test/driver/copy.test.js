import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generate } from "xidl-trait";
import { asJavaScript } from "../support/javascript.js";
import { cli, node } from "../support/process.js";
import { install, link, project } from "../support/project.js";
import { folder, ROOT, writeFiles } from "../support/scratch.js";
import { loadSpec } from "../support/specs.js";
import { COMPILERS, typecheck } from "../support/typecheck.js";

const PLAIN = 'interface Plain { @get("/hello/{name}") string hello(string name); };';
const SECURED = "interface Secured { @http_bearer string whoami(); };";
const WIDE = `struct Note { string text; };
  interface Wide {
    @http_basic @Consumes("application/xml") @Produces("application/msgpack") Note convert(@flatten Note note);
    @Consumes("multipart/form-data") void upload(string name, @format("binary") string file);
    @Consumes("application/octet-stream") void store(sequence<octet> data);
    @server_stream sequence<long> watch();
    @bidi_stream void chat(in string text, out string reply);
  };`;

/** A project with the output for a spec, and with the packages that are named for it alone. */
async function copied(spec, options, files) {
  const path = project({ "package.json": { type: "module" }, ...files });
  const result = await generate(await loadSpec(spec), { runtime: "copy", outDir: path, ...options });
  link(path, [...result.packages.dependencies, ...result.packages.devDependencies]);
  return { path, ...result };
}

describe("--runtime copy", () => {
  const PAGE = { types: [], module: "preserve", lib: ["es2022", "dom", "dom.iterable"] };
  const FORMS = [
    ["a server and a client with every codec", WIDE, { docs: true }, {}],
    [
      "a server for an older target, without the DOM's types",
      WIDE,
      { server: true, importExtension: "ts" },
      { target: "es2020", lib: ["es2020"], allowImportingTsExtensions: true },
    ],
    ["a page's client", WIDE, { client: true, transport: "fetch", dates: "date", importExtension: "none" }, PAGE],
    ["types alone", WIDE, { types: true }, PAGE],
    ["JSON-RPC", PLAIN, { lang: "jsonrpc" }, {}],
  ];
  for (const [name, spec, options, flags] of FORMS) {
    it(`compiles with the packages that it names: ${name}`, async () => {
      const { path, files } = await copied(spec, options);
      assert.ok(files.every(({ filecontent }) => !filecontent.includes('from "xidl-trait')));
      for (const compiler of COMPILERS) assert.equal(await typecheck(path, compiler, flags), "");
    });
  }

  it("serves and calls where xidl-trait is not installed", async () => {
    const main = `import { SignJWT } from "jose";
      import { createTestDocsRouter, createTestRouter, TestClient } from "./test/index.js";
      import { serve } from "./xidl-runtime/index.js";
      import { jwtVerifier } from "./xidl-runtime/jwt.js";
      const key = new Uint8Array(32);
      const security = { http_bearer: jwtVerifier({ issuer: "a", audience: "b", key }) };
      const router = createTestRouter({ whoami: (_, { user }) => ({ status: 200, body: user.sub }) }, { security });
      const { url, close } = await serve([router, createTestDocsRouter()], { port: 0 });
      const token = new SignJWT({ iss: "a", aud: "b", sub: "me" }).setProtectedHeader({ alg: "HS256" });
      const client = new TestClient(url, { auth: { http_bearer: await token.setExpirationTime("1h").sign(key) } });
      console.log((await client.whoami()).body, (await fetch(url + "/docs/swagger-ui.css")).status);
      await close();`;
    const { path, files } = await copied(SECURED, { docs: true }, { "main.js": main });
    writeFiles(path, asJavaScript(files));
    const lacking = await node([join(path, "main.js")]);
    assert.match(lacking.stderr, /Cannot find package 'jose'/);
    link(path, ["jose"]);
    assert.deepEqual(await node([join(path, "main.js")], { cwd: "/" }), { code: 0, stdout: "me 200\n", stderr: "" });
  });

  it("leaves a JSON API with under 10 MB of packages", async () => {
    const { packages } = await generate(await loadSpec(SECURED), { runtime: "copy" });
    const installed = new Set();
    const add = (name, from) => {
      const path = join(from, "node_modules", name);
      if (!existsSync(path)) return add(name, dirname(from));
      if (installed.has(path)) return;
      installed.add(path);
      for (const next of Object.keys(JSON.parse(readFileSync(join(path, "package.json"))).dependencies ?? {}))
        add(next, path);
    };
    for (const name of packages.dependencies) add(name.replace(/@\d+$/, ""), ROOT);
    const files = [...installed].flatMap((path) =>
      readdirSync(path, { recursive: true }).map((name) => join(path, name)),
    );
    const bytes = [...new Set(files)].reduce((sum, file) => sum + statSync(file).size, 0);
    assert.ok(installed.size > 40 && bytes < 10_000_000, `${installed.size} packages, ${bytes} bytes`);
  });

  it("works under Jest in CommonJS mode, with no setting", async function () {
    this.timeout(90_000);
    const test = `import { createTestDocsRouter, createTestRouter, HttpError, TestClient, type TestApi } from "./test/index.js";
      import { admit, fetchFrom, serve } from "./xidl-runtime/index.js";
      import { jwtVerifier } from "./xidl-runtime/jwt.js";
      declare function test(name: string, run: () => Promise<void>): void;
      declare function expect(value: unknown): { toEqual(other: unknown): void };
      const api: Partial<TestApi<object, string>> = {
        convert: ({ body }, { user }) => ({ status: 200, body: { text: body.text + user } }),
        upload() { throw new HttpError(409, "no room"); },
        watch: () => ({ status: 200, body: (async function* () { yield 1; })() }),
      };
      const router = createTestRouter(api, { partial: true, security: { http_basic: ({ username }) => admit(username) } });
      const auth = { http_basic: { username: "!", password: "" } };
      test("verifies", async () => {
        const verify = jwtVerifier({ issuer: "a", audience: "b", key: "c".repeat(32) });
        expect(await verify("token", { scopes: [], koa: undefined as never })).toEqual(admit({ exp: 1, aud: "b" }));
      });
      test("calls", async () => {
        const { url, close } = await serve([router, createTestDocsRouter()], { port: 0 });
        for (const client of [new TestClient(url, { auth, validateResponses: true }), new TestClient(url, { auth, fetch: fetchFrom(router) })]) {
          expect((await client.convert({ body: { text: "hi" } })).body).toEqual({ text: "hi!" });
          const refused = client.upload({ body: { name: "a", file: new File(["x"], "a.txt") } });
          expect(await refused.catch((error: Error) => error.message)).toEqual("no room");
          for await (const item of (await client.watch()).body) expect(item).toEqual(1);
        }
        expect((await fetch(url + "/docs/swagger-ui.css", { method: "HEAD" })).status).toEqual(200);
        await close();
      });`;
    const { path } = await copied(
      WIDE,
      { transport: "fetch", docs: true },
      { "package.json": {}, "api.check.ts": test },
    );
    const flags = { noEmit: false, outDir: "dist", verbatimModuleSyntax: false };
    assert.equal(await typecheck(path, "typescript", flags), "");
    writeFiles(path, {
      "api.test.js": 'require("./dist/api.check.js");',
      // Stands in for a jose that has a CommonJS build.
      "node_modules/jose/index.js":
        "exports.jwtVerify = async () => ({ payload: { exp: 1, aud: 'b' }, protectedHeader: {} });",
    });
    const jest = join(ROOT, "node_modules/jest/bin/jest.js");
    const { code, stderr } = await node([jest, "--cacheDirectory", join(path, "cache")], { cwd: path });
    assert.equal(code, 0, stderr);
    assert.match(stderr, /2 passed/);
  });

  it("names what is needed, and the commands for what the project lacks", async () => {
    const manifest = { dependencies: { koa: "3", ajv: "8" }, devDependencies: { cookie: "1", "@types/node": "22" } };
    const cwd = folder({ "plain.idl": PLAIN, "package.json": manifest });
    const { stdout } = await cli(cwd, "gen", "plain.idl", "--server", "--runtime", "copy");
    assert.equal(
      stdout.replace(/\d+ files/, "N files"),
      `wrote N files to generated/plain, generated/xidl-runtime
the copy of the runtime needs @koa/router@15, ajv-formats@3, cookie@1, fastest-levenshtein@1, koa@3, negotiator@1
  npm install @koa/router@15 ajv-formats@3 cookie@1 fastest-levenshtein@1 negotiator@1
  npm install --save-dev @types/koa@3 @types/negotiator@0
`,
    );
  });

  it("says that it cannot run on a project's older router", async () => {
    const dependencies = { "@koa/router": "^12.0.1", koa: "^2.16.0", ajv: "8.20.0" };
    const cwd = folder({ "plain.idl": PLAIN, "package.json": { dependencies } });
    const { stdout } = await cli(cwd, "gen", "plain.idl", "--server", "--runtime", "copy");
    assert.deepEqual(stdout.match(/this project has .*/g), [
      "this project has @koa/router@12: upgrade it, or generate without --runtime copy to keep it",
    ]);
  });

  it("is guarded by --check, serves the modules of other runs, and sheds what none needs", async () => {
    const outDir = folder({ "xidl-runtime/got/mine.ts": "// mine" });
    const run = async (spec, name, more) =>
      (await generate(await loadSpec(spec), { name, outDir, runtime: "copy", ...more })).changes
        .filter(({ action }) => action !== "keep")
        .map(({ action, path }) => `${action} ${path.slice(outDir.length + 1)}`);
    const has = (name) => existsSync(join(outDir, "xidl-runtime", name));
    await run(WIDE, "A");
    await run(PLAIN, "B", { server: true });
    assert.deepEqual([await run(WIDE, "A", { check: true }), has("core/codecs/xml.ts")], [[], true]);

    writeFileSync(join(outDir, "xidl-runtime/core/limits.ts"), "// Generated by xidl-trait, and edited");
    rmSync(join(outDir, "xidl-runtime/index.ts"));
    assert.deepEqual(await run(WIDE, "A", { check: true }), [
      "update xidl-runtime/core/limits.ts",
      "create xidl-runtime/index.ts",
    ]);

    await run(PLAIN, "A", { server: true });
    assert.deepEqual(["core/codecs", "jwt.ts", "got/caller.ts", "got/mine.ts"].map(has), [false, false, false, true]);
    assert.equal(await typecheck(outDir), "");
    await assert.rejects(run(PLAIN, "XidlRuntime"), /would both write/);
  });

  it("takes no order from a contract's text", async () => {
    const order = 'import { xml } from "../xidl-runtime/v1/xml.js";';
    const names = async (text) =>
      (await generate(await loadSpec(`/**\n${text}\n*/ ${PLAIN}`), { runtime: "copy" })).files.map((it) => it.filename);
    assert.deepEqual(await names(order), await names("Nothing."));
  });
});

describe("a package that is optional and missing", () => {
  const USES = [
    [
      "jose",
      'import { jwtVerifier } from "xidl-trait/runtime/jwt"; jwtVerifier({ issuer: "a", audience: "b", key: "c".repeat(32) });',
    ],
    ["swagger-ui-dist", 'import { createTestDocsRouter } from "./test/index.js"; createTestDocsRouter();'],
  ];
  for (const [name, use] of USES) {
    it(`is an error at start that names the command: ${name}`, async () => {
      const { files } = await generate(await loadSpec(PLAIN), { docs: true, server: true });
      const cwd = project({
        "package.json": { type: "module" },
        ...asJavaScript(files),
        "main.js": `${use} console.log("on");`,
      });
      install(cwd);
      link(cwd, ["@koa/router", "ajv-formats", "cookie", "eventsource-parser", "fastest-levenshtein", "negotiator"]);
      const { code, stdout, stderr } = await node(["main.js"], { cwd });
      assert.deepEqual([code, stdout], [1, ""]);
      assert.ok(stderr.includes(`which is not installed; run: npm install ${name}\n`), stderr);
      link(cwd, [name]);
      assert.equal((await node(["main.js"], { cwd })).stdout, "on\n");
    });
  }
});
