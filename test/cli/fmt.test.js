import assert from "node:assert/strict";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { cli, spawnCli } from "../support/process.js";
import { folder } from "../support/scratch.js";

const [UNTIDY, TIDY] = ["/// é\nstruct A{long a;};", "/// é\nstruct A {\n    long a;\n};\n"];

describe("fmt", () => {
  it("formats files and folders in place, after --check has named them and written nothing", async () => {
    const cwd = folder({
      "a.idl": UNTIDY,
      "specs/deep/b.idl": UNTIDY,
      "specs/c.idl": TIDY,
      "specs/node_modules/d.idl": UNTIDY,
    });
    const read = (name) => readFileSync(join(cwd, name), "utf8");
    const checked = await spawnCli(cwd, "fmt", "--check", "a.idl", "specs");
    assert.match(checked.stderr, /^not formatted: a.idl\nnot formatted: specs.deep.b.idl\n {2}help/);
    assert.deepEqual([checked.code, read("a.idl")], [1, UNTIDY]);

    assert.equal((await cli(cwd, "fmt", "a.idl", "specs")).code, 0);
    assert.deepEqual(["a.idl", "specs/deep/b.idl", "specs/node_modules/d.idl"].map(read), [TIDY, TIDY, UNTIDY]);
    assert.deepEqual(await cli(cwd, "fmt", "--check", "."), {
      code: 0,
      stdout: "3 files already formatted\n",
      stderr: "",
    });
  });

  it("leaves a file with a syntax error untouched, and goes on with the others", async () => {
    const cwd = folder({
      "bad.idl": "struct  A { long };",
      "good.idl": `#include "bad.idl"\n${UNTIDY}`,
      "api.yaml": "openapi:   3.1.0",
    });
    const { code, stdout, stderr } = await cli(cwd, "fmt", "bad.idl", "api.yaml", "gone.idl", "good.idl");
    assert.deepEqual([code, stdout], [1, "formatted good.idl\n"]);
    assert.deepEqual(stderr.match(/^\S+ error\[.*\]/gm), [
      "bad.idl:1:18: error[syntax]",
      "api.yaml:1:1: error[not-idl]",
      "gone.idl:1:1: error[unreadable-file]",
    ]);
    assert.equal(readFileSync(join(cwd, "bad.idl"), "utf8"), "struct  A { long };");
  });

  it("keeps a file's encoding, its mode, and a link to it", async () => {
    const forms = {
      "bom.idl": (text) => Buffer.from(`\ufeff${text}`),
      "le.idl": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
      "be.idl": (text) => Buffer.from(text, "utf16le").swap16(),
    };
    const cwd = folder(Object.fromEntries(Object.entries(forms).map(([name, encode]) => [name, encode(UNTIDY)])));
    chmodSync(join(cwd, "bom.idl"), 0o600);
    symlinkSync("le.idl", join(cwd, "link.idl"));
    assert.equal((await cli(cwd, "fmt", ".")).code, 0);
    for (const [name, encode] of Object.entries(forms)) assert.deepEqual(readFileSync(join(cwd, name)), encode(TIDY));
    assert.deepEqual(
      [statSync(join(cwd, "bom.idl")).mode & 0o777, lstatSync(join(cwd, "link.idl")).isSymbolicLink()],
      [0o600, true],
    );
  });
});
