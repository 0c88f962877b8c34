import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cli } from "../support/process.js";
import { folder, writeFiles } from "../support/scratch.js";

const FILES = {
  "shop.idl": "interface Shop { void buy(); void sell(); };",
  "zoo.idl": "interface Zoo { void feed(); };",
};

describe("a flag that has no effect", () => {
  const warnings = async (cwd, ...args) => {
    const { code, stderr } = await cli(cwd, "gen", ...args);
    assert.equal(code, 0, stderr);
    return stderr.match(/(?<=^warning\[idle-flag\]: ).*/gm) ?? [];
  };

  it("gets a warning, which --strict leaves one", async () => {
    const cwd = folder(FILES);
    assert.deepEqual(
      await warnings(cwd, "shop.idl", "--lang", "idl", "--strict", "--server", "--format", "yaml", "--int64", "bigint"),
      [
        "--server has no effect with --lang idl",
        "--format has no effect with --lang idl",
        "--int64 has no effect with --lang idl",
      ],
    );
    assert.deepEqual(await warnings(cwd, "shop.idl", "--client", "--docs", "--plugin-opt", "a=b"), [
      "--docs has no effect without the server",
      "--plugin-opt has no effect with --lang koa",
    ]);
  });

  it("gets none where one target heeds it, or in the config file", async () => {
    const config = "dates: date\nspecs: [{ input: shop.idl, targets: [{ lang: hir }, { lang: openapi }] }]";
    assert.deepEqual(await warnings(folder({ ...FILES, "xidl-trait.config.yaml": config }), "--format", "yaml"), []);
  });
});

describe("the OpenAPI of two contracts", () => {
  const toOpenApi = (cwd, ...args) => cli(cwd, "gen", "--lang", "openapi", ...args);

  it("is said to replace the other's, but not its own after an edit", async () => {
    const cwd = folder(FILES);
    await toOpenApi(cwd, "shop.idl");
    writeFiles(cwd, { "shop.idl": "interface Shop { void buy(); void lend(); };" });
    assert.equal((await toOpenApi(cwd, "shop.idl")).stderr, "");
    const { code, stderr } = await toOpenApi(cwd, "zoo.idl");
    assert.match(
      stderr,
      /^warning\[replaced-contract\]: generated.openapi.json describes "Shop", and is to be replaced by "Zoo"\n.*--out-file/,
    );
    assert.equal(code, 0);
    assert.match((await toOpenApi(cwd, "shop.idl", "--name", "Zoo", "--check")).stderr, /replaced-contract/);
  });

  it("gets a file each with --out-file, whose ending gives the syntax", async () => {
    const config =
      "lang: openapi\nspecs: [{ input: shop.idl, outFile: shop.json }, { input: zoo.idl, outFile: zoo.yaml }]";
    const cwd = folder({ ...FILES, "xidl-trait.config.yaml": config });
    assert.equal((await cli(cwd, "gen")).stderr, "");
    assert.deepEqual(readdirSync(join(cwd, "generated")), ["shop.json", "zoo.yaml"]);
    assert.match(readFileSync(join(cwd, "generated/zoo.yaml"), "utf8"), /^openapi: 3.1.0\n/);
    assert.match((await cli(cwd, "gen", "--out-file", "one.json")).stderr, /duplicate-output.*\n.*its own --out-file/);
    assert.match(
      (await cli(cwd, "gen", "shop.idl", "--out-file", "../up.json")).stderr,
      /a file's name alone; --out-dir/,
    );
  });
});
