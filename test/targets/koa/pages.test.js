import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleForPage } from "../../support/bundle.js";
import { importSpec, listen, writeSpec } from "../../support/module.js";
import { cli, node } from "../../support/process.js";
import { object, post, string } from "../../support/schemas.js";
import { folder, ROOT } from "../../support/scratch.js";
import { openapi } from "../../support/specs.js";
import { TRACKER } from "../../support/tracker.js";
import { COMPILERS, typecheck } from "../../support/typecheck.js";

const PAGE = { client: true, transport: "fetch" };
const SHOP = `
  struct Pet { string petName; };
  struct Order { string orderNumber; };
  interface Base { string version(); };
  interface Pets : Base { Pet findPet(@query string id); @bidi_stream void talk(string text, out string reply); };
  interface Orders {
    @Produces("application/xml") Order findOrder(@query string id);
    @server_stream sequence<octet> download();
    @http_basic @deprecated void cancel(@cookie string session);
  };
  struct OrdersClient { string name; };`;

describe("a client for a page", () => {
  it("is at most 21.5 kB for 20 JSON operations, and has neither eval nor the validator", async () => {
    const path = await writeSpec(TRACKER, PAGE);
    const { size, first, later } = await bundleForPage('export { TestClient } from "./test/index.ts";', path);
    assert.ok(size <= 21_500, `${size} bytes`);
    assert.doesNotMatch(first + later, /\beval\(|\bFunction\(|"node:/);
    assert.deepEqual(
      [first, later].map((code) => code.includes("must match pattern")),
      [false, true],
    );
  });

  it("grows by at most 3 kB for a keyword that is a module of the engine", async () => {
    const sizeWith = async (schema) => {
      const spec = openapi({ "/": post("take", object({ a: schema })) });
      const path = await writeSpec(spec, { ...PAGE, dates: "date" });
      return (await bundleForPage('export { TestClient } from "./test/index.ts";', path)).size;
    };
    const plain = await sizeWith(string);
    for (const schema of [
      { patternProperties: { "^a": string } },
      { unevaluatedProperties: false },
      { if: { required: ["a"] }, then: { required: ["b"] } },
      { anyOf: [object({ a: string }), object({ b: string })] },
      { ...string, format: "date-time" },
    ]) {
      const added = (await sizeWith(schema)) - plain;
      assert.ok(added <= 3000, `${added} bytes for ${JSON.stringify(schema)}`);
    }
  });

  it("compiles with no types of Node's, and Vite builds it", async () => {
    const main = `import { HttpError, OrdersGroupClient, PetsClient, TestClient } from "./test/index.js";
      const options = { fetch, init: { credentials: "include" } } as const;
      const orders = new OrdersGroupClient("/api", options);
      orders.download().then(({ body }) => body.getReader());
      orders.cancel({}, { auth: { http_basic: { username: "a", password: "b" } } });
      console.log(HttpError, new PetsClient("").version(), new TestClient(location.origin));
      // @ts-expect-error: that is an option of the other transport
      new TestClient("", { got: {} });`;
    const index = '<script type="module" src="main.ts"></script>';
    const path = await writeSpec(SHOP, PAGE, { "main.ts": main, "index.html": index });
    const options = { module: "esnext", moduleResolution: "bundler", lib: ["es2022", "dom"], types: [] };
    for (const compiler of COMPILERS) {
      const files = await typecheck(path, compiler, { ...options, skipLibCheck: false, listFiles: true });
      assert.doesNotMatch(files, /error TS|@types.node|node_modules.(@koa|koa|got)/);
    }
    const { code, stdout, stderr } = await node([join(ROOT, "node_modules/vite/bin/vite.js"), "build"], { cwd: path });
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stdout + stderr, /externalized/);
  });
});

for (const transport of ["got", "fetch"]) {
  describe(`a group's client on ${transport}`, () => {
    it("has its own and its inherited methods, and takes no name that a type has", async () => {
      const { createTestRouter, PetsClient, OrdersGroupClient } = await importSpec(SHOP, { name: "Test", transport });
      const giving = (body) => () => ({ status: 200, body });
      const api = { version: giving("1"), findPet: giving({ petName: "a" }), findOrder: giving({ orderNumber: "7" }) };
      const { url } = await listen(createTestRouter(api, { partial: true, security: { http_basic: () => true } }));
      const [pets, query] = [new PetsClient(url), { id: "1" }];
      const results = [pets.version(), pets.findPet({ query }), new OrdersGroupClient(url).findOrder({ query })];
      assert.deepEqual(
        (await Promise.all(results)).map(({ body }) => body),
        ["1", { petName: "a" }, { orderNumber: "7" }],
      );
      assert.equal(pets.findOrder, undefined);
    });

    it("brings no other group's operations, schemas or codecs into a bundle", async () => {
      const path = await writeSpec(SHOP, { client: true, transport });
      const { outputFiles } = await build({
        stdin: { contents: 'export { PetsClient } from "./test/index.ts";', resolveDir: path },
        ...{ bundle: true, minify: true, platform: "node", external: ["got"], write: false },
      });
      const marks = ["findPet", "petName", "findOrder", "orderNumber", "xmlns"];
      assert.deepEqual(
        marks.filter((mark) => outputFiles[0].text.includes(mark)),
        ["findPet", "petName"],
      );
    });
  });
}

describe("--types", () => {
  it("writes the types alone, which import nothing at run time and need no types of Node's", async () => {
    for (const flag of ["--types", "--ts"]) {
      const cwd = folder({ "shop.idl": `const long MOST = 3;${SHOP}` });
      assert.equal((await cli(cwd, "gen", "shop.idl")).code, 0);
      assert.equal((await cli(cwd, "gen", "shop.idl", flag)).code, 0);
      const path = join(cwd, "generated/shop");
      assert.deepEqual(readdirSync(path), ["index.ts", "types.ts"]);
      for (const name of readdirSync(path))
        assert.doesNotMatch(readFileSync(join(path, name), "utf8"), /^(import|export) (?!type).*"xidl-trait/m);
      const options = { lib: ["es2022", "dom"], types: [], skipLibCheck: false };
      assert.equal(await typecheck(path, "typescript", options), "");
    }
  });
});
