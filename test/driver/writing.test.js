import assert from "node:assert/strict";
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { planChanges } from "../../dist/driver/output.js";
import { applyChanges } from "../../dist/driver/write.js";
import { folder, writeFiles } from "../support/scratch.js";

const IDL = "struct Item { long id; };\ninterface Shop { Item find(); };\n";

function project(files) {
  const root = folder({ "shop.idl": IDL, ...files });
  const at = (name) => join(root, name);
  return {
    root,
    at,
    read: (name) => readFileSync(at(name), "utf8"),
    list: (name = ".") => readdirSync(at(name), { recursive: true }).sort(),
    gen: (options, specs = ["shop.idl"]) => generate(specs.map(at), { outDir: at("out"), ...options }),
  };
}

const refusal = (code) => (error) => {
  assert.deepEqual([...new Set(error.diagnostics.map((diagnostic) => diagnostic.code))], [code]);
  return true;
};

describe("writing", () => {
  it("gives the same bytes in any folder", async () => {
    assert.deepEqual((await project().gen()).files, (await project().gen()).files);
  });

  it("replaces a changed file whole, with its mode, and leaves the others untouched", async () => {
    const { root, at, read, list, gen } = project();
    await gen();
    const old = read("out/shop/types.ts");
    linkSync(at("out/shop/types.ts"), at("reader"));
    chmodSync(at("out/shop/types.ts"), 0o664);
    utimesSync(at("out/shop/index.ts"), 1, 1);
    writeFiles(root, { "shop.idl": IDL.replace("id", "number") });
    await gen();
    assert.match(read("out/shop/types.ts"), /number: number/);
    // Whoever had the old file open still has all of it.
    assert.equal(read("reader"), old);
    assert.equal(statSync(at("out/shop/types.ts")).mode & 0o777, 0o664);
    assert.equal(statSync(at("out/shop/index.ts")).mtimeMs, 1000);
    assert.deepEqual(list("out/shop"), ["client.ts", "index.ts", "schemas.ts", "server.ts", "types.ts"]);
  });

  it("leaves the old output whole, and no litter, when one file cannot be written", () => {
    const { root, list, read } = project({ "a.txt": "old" });
    const files = ["a.txt", "new/b", "new/b/c"].map((filename) => ({ filename, filecontent: "new" }));
    const { changes } = planChanges([{ outDir: root, files, origin: "test", builtIn: false }], []);
    assert.throws(() => applyChanges(changes), refusal("cannot-write"));
    assert.deepEqual([list(), read("a.txt")], [["a.txt", "shop.idl"], "old"]);
  });

  it("removes stale files of its own from the module's folder, and nothing else", async () => {
    const { root, read, list, gen } = project({ "out/shop/mine.ts": "", "out/shop/notes.md": "" });
    await gen();
    writeFiles(root, { "out/other/index.ts": read("out/shop/index.ts"), "out/top.ts": read("out/shop/index.ts") });
    const before = list();
    await gen({ server: true });
    assert.deepEqual(
      list(),
      before.filter((name) => name !== "out/shop/client.ts"),
    );
  });

  it("refuses to replace a .ts or .idl file that lacks the header", async () => {
    const { read, list, gen } = project({ "out/shop/types.ts": "mine", "out/shop.idl": "mine" });
    await assert.rejects(gen(), refusal("foreign-file"));
    await assert.rejects(gen({ lang: "idl" }), refusal("foreign-file"));
    assert.deepEqual([list("out"), read("out/shop/types.ts")], [["shop", "shop.idl", "shop/types.ts"], "mine"]);
  });

  it("never replaces an input, under whatever name", async () => {
    const { root, at, gen } = project();
    await gen({ lang: "openapi" });
    symlinkSync("out", at("alias"));
    await assert.rejects(gen({ lang: "openapi" }, ["alias/openapi.json"]), refusal("output-is-input"));
    await gen({ lang: "idl" });
    writeFiles(root, { "outer.idl": '#include "out/shop.idl"\n' });
    await assert.rejects(gen({ lang: "idl", name: "Shop" }, ["outer.idl"]), refusal("output-is-input"));
  });

  it("refuses two inputs with one output", async () => {
    const { list, gen } = project({ "v2/shop.idl": IDL });
    const before = list();
    await assert.rejects(gen({}, ["shop.idl", "v2/shop.idl"]), /shop.idl and .*v2.shop.idl would both write/);
    assert.deepEqual(list(), before);
  });

  it("writes through a link to the output folder, and through none that leads out of it", async () => {
    const { at, list, gen } = project({ "real/keep": "", "elsewhere/keep": "" });
    symlinkSync("real", at("out"));
    await gen({ lang: "hir" });
    assert.deepEqual([list("real"), lstatSync(at("out")).isSymbolicLink()], [["keep", "shop.hir.json"], true]);
    symlinkSync("../elsewhere", at("real/shop"));
    await assert.rejects(gen(), refusal("bad-filename"));
    assert.deepEqual(list("elsewhere"), ["keep"]);
  });

  it("says what is in the way", async () => {
    await assert.rejects(project({ out: "" }).gen(), /a file stands where a folder is needed/);
    await assert.rejects(project({ "out/shop/index.ts/a": "" }).gen(), /index.ts: it is a folder/);
  });
});
