import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DiagnosticError, generate, load } from "xidl-trait";
import { node } from "../support/process.js";
import { folder } from "../support/scratch.js";

describe("the library", () => {
  const root = folder({
    "my-shop.idl": '#include "item.idl"\ninterface Shop { Item find(); };',
    "item.idl": "struct Item {};",
  });
  const spec = join(root, "my-shop.idl");

  it("loads a contract as plain JSON, with its name and its files", async () => {
    const { hir, ...rest } = await load(spec);
    assert.deepEqual(rest, { input: spec, name: "MyShop", diagnostics: [], files: [spec, join(root, "item.idl")] });
    assert.deepEqual(JSON.parse(JSON.stringify(hir)), hir);
  });

  it("throws every fault as one DiagnosticError", async () => {
    const error = await load("a.idl", { text: "struct A { B b; C c; };" }).catch((thrown) => thrown);
    assert.ok(error instanceof DiagnosticError);
    assert.deepEqual(
      error.diagnostics.map(({ place }) => place.column),
      [12, 17],
    );
    assert.match(error.message, /^a.idl:1:12: error/);
  });

  it("generates from a path, a loaded contract or a HIR, and writes nothing without outDir", async () => {
    const loaded = await load(spec);
    for (const source of [spec, loaded, loaded.hir]) {
      const { files, changes } = await generate(source, { client: true });
      assert.deepEqual(
        files.map(({ filename }) => filename),
        ["index", "types", "schemas", "client"].map((name) => `my-shop/${name}.ts`),
      );
      assert.deepEqual(changes, []);
    }
    assert.equal(readdirSync(root).length, 2);
  });

  it("tells what it did, or under check what it would do", async () => {
    const outDir = folder();
    const path = join(outDir, "my-shop.hir.json");
    const changes = async (check) => (await generate(spec, { lang: "hir", outDir, check })).changes;
    assert.deepEqual(await changes(true), [{ path, action: "create" }]);
    assert.deepEqual(await changes(false), [{ path, action: "create" }]);
    assert.deepEqual(await changes(true), [{ path, action: "keep" }]);
  });

  it("refuses an option that it does not know, or a wrong value", async () => {
    await assert.rejects(generate(spec, { outdir: "x" }), { name: "TypeError", message: /did you mean `outDir`/ });
    await assert.rejects(generate(spec, { int64: "long" }), { message: "`int64` should be number or bigint" });
  });

  it("can be required from CommonJS", async () => {
    const script = 'require("xidl-trait").load("my-shop.idl").then(({ name }) => console.log(name));';
    const { stdout } = await node([join(folder({ "main.cjs": script }), "main.cjs")], { cwd: root });
    assert.equal(stdout, "MyShop\n");
  });
});
