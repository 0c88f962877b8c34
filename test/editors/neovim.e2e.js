import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { folder, ROOT, writeFiles } from "../support/scratch.js";

describe("Neovim, set up with the lines in the docs", () => {
  it("shows faults as they are typed, jumps, renames and formats", async function () {
    this.timeout(120_000);
    const cwd = join(folder(), "my project, é");
    writeFiles(cwd, {
      "init.lua": /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/editors.md"), "utf8"))[1],
      "api.idl": '#include "types.idl"\n@http_bearer interface Shop { /* é😀 */ @get("/{id}") Pett find(long id); };\n',
      "types.idl": "/// An animal.\nstruct Pet { sequence<Pet> young; };\n",
      "api.yaml": "openapi: 3.1.0\ncomponents:\n  schemas:\n    A: { $ref: '#/nowhere' }\n",
    });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(ROOT, join(cwd, "node_modules/xidl-trait"));
    const script = join(ROOT, "test/editors/neovim.lua");
    const home = Object.fromEntries(
      ["CONFIG", "CACHE", "DATA", "STATE"].map((it) => [`XDG_${it}_HOME`, join(cwd, ".home")]),
    );
    const args = ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", script];
    const { stdout } = await promisify(execFile)("nvim", args, {
      cwd,
      env: { ...process.env, ...home },
      timeout: 110_000,
    });

    const { hover, ...seen } = JSON.parse(stdout);
    assert.deepEqual(seen, {
      // Neovim counts bytes.
      opened: ["2:58 unknown-name"],
      outline: ["Shop"],
      completes: true,
      definition: "types.idl:2 Pet",
      references: 3,
      api: '#include "types.idl"\n@http_bearer\ninterface Shop {\n    /* é😀 */ @get("/{id}")\n    Animal find(long id);\n};',
      types: "/// An animal.\nstruct Animal { sequence<Animal> young; };",
      unsaved: ["5:5 unknown-name"],
      openapi: ["4:16 dangling-ref"],
    });
    assert.match(hover, /GET \/\{id\}\nsecurity: http_bearer/);
  });
});
