import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cli, spawnCli } from "../support/process.js";
import { folder, writeFiles } from "../support/scratch.js";
import { openapi, operation } from "../support/specs.js";

const IDL = "struct Item { long id; };\ninterface Shop { Item find(); };\n";

describe("gen", () => {
  it("is the default command, and --check names each stale, missing and left-over file", async () => {
    const cwd = folder({ "shop.idl": IDL });
    assert.deepEqual(await spawnCli(cwd, "shop.idl"), {
      code: 0,
      stdout: "wrote 5 files to generated/shop\n",
      stderr: "",
    });
    const module = join(cwd, "generated/shop");
    const read = (name) => readFileSync(join(module, name), "utf8");
    const edits = {
      "types.ts": `${read("types.ts")}// edited\n`,
      "old.ts": read("index.ts"),
      "server.ts": read("server.ts").replaceAll("\n", "\r\n"),
      "mine.ts": "export {};\n",
    };
    writeFiles(module, edits);
    rmSync(join(module, "client.ts"));

    assert.deepEqual(await spawnCli(cwd, "gen", "shop.idl", "--check"), {
      code: 1,
      stdout: "",
      stderr: `stale: generated/shop/types.ts
missing: generated/shop/client.ts
left over: generated/shop/old.ts
  help: run the same command without --check, and commit the result
`,
    });
    for (const [name, text] of Object.entries(edits)) assert.equal(read(name), text);
    assert.equal(existsSync(join(module, "client.ts")), false);
    assert.equal((await cli(cwd, "shop.idl")).stdout, "wrote 2 files to generated/shop (3 unchanged, 1 removed)\n");
  });

  it("reports the faults of all specs in one run, exits 1 and writes nothing", async () => {
    const specs = { "good.idl": IDL, "bad.yaml": "a: [\n", "anonymous.json": openapi({ "/a": { get: operation() } }) };
    const cwd = folder(specs);
    const { code, stdout, stderr } = await cli(cwd, ...Object.keys(specs), "missing.yaml");
    assert.deepEqual([code, stdout, readdirSync(cwd).length], [1, "", 3]);
    assert.deepEqual(stderr.match(/^\S+ error\[.*?\]/gm), [
      "bad.yaml:2:1: error[bad-yaml]",
      "anonymous.json:9:7: error[missing-operation-id]",
      "missing.yaml:1:1: error[unreadable-file]",
    ]);
    assert.doesNotMatch(stderr, /^\s+at /m);
  });

  it("does all that the config file lists, with paths from the file's folder", async () => {
    const config =
      "outDir: out\nspecs:\n  - input: shop.idl\n    targets: [{ lang: hir }, { lang: openapi, format: yaml }]\n";
    const root = folder({ "api/shop.idl": IDL, "api/xidl-trait.config.yaml": config });
    const api = join(root, "api");
    assert.equal((await cli(api, "gen")).stdout, "wrote 2 files to out\n");
    assert.deepEqual(readdirSync(join(api, "out")), ["openapi.yaml", "shop.hir.json"]);
    const elsewhere = await cli(root, "--config", "api/xidl-trait.config.yaml", "--check");
    const overridden = await cli(root, "-c", "api/xidl-trait.config.yaml", "--lang", "hir", "-o", "here");
    const without = await cli(api, "shop.idl", "--no-config", "--lang", "hir");
    assert.deepEqual(elsewhere, { code: 0, stdout: "2 files up to date in api/out\n", stderr: "" });
    assert.equal(overridden.stdout, "wrote 1 file to here\n");
    assert.equal(without.stdout, "wrote 1 file to generated\n");
  });

  it("exits 1 on a fault in the config file", async () => {
    const { code, stderr } = await cli(folder({ "xidl-trait.config.yaml": "spec: [a.idl]\n" }), "gen");
    assert.equal(code, 1);
    assert.match(stderr, /^xidl-trait.config.yaml:1:1: error\[unknown-key\].*did you mean `specs`\?\n$/s);
  });

  it("keeps the named tags and operations, with only the types that they need", async () => {
    const more = "struct A {}; struct B {}; struct C {};\ninterface Other { A a(); B b(); C c(); };";
    const cwd = folder({ "shop.idl": IDL + more });
    await cli(
      cwd,
      "shop.idl",
      "-l",
      "hir",
      "--include-tag",
      "Shop",
      "--include-operation",
      "a",
      "--include-operation",
      "c",
    );
    const { types, groups } = JSON.parse(readFileSync(join(cwd, "generated/shop.hir.json"), "utf8"));
    assert.deepEqual(
      types.map(({ name }) => name),
      ["Item", "A", "C"],
    );
    assert.deepEqual(
      groups.flatMap(({ operations }) => operations.map(({ id }) => id)),
      ["Shop.find", "Other.a", "Other.c"],
    );
    const { code, stderr } = await cli(cwd, "shop.idl", "--include-tag", "Shpo");
    assert.deepEqual(
      [code, stderr],
      [1, "error[unknown-tag]: shop.idl has no tag `Shpo`\n  help: did you mean `Shop`?\n"],
    );
  });
});
