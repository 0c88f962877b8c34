import assert from "node:assert/strict";
import { readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { startCli } from "../support/daemon.js";
import { folder, writeFiles } from "../support/scratch.js";

const api = (include) => `#include "${include}"\ninterface Shop { Item find(); };\n`;
const item = (field) => `struct Item { string ${field}; };\n`;

describe("gen --watch", () => {
  let watcher;
  afterEach(() => watcher.stop());

  /** Waits for a run that prints `pattern`, and for the watching after it. */
  const ran = async (pattern) => {
    await watcher.until(pattern);
    await watcher.until(/watching \d+ files? for changes\n/);
  };

  it("follows the spec, what it includes and the config, through errors and renames", async () => {
    const config = "lang: hir\nspecs: [api.idl]\n";
    const cwd = folder({ "api.idl": api("item.idl"), "item.idl": item("first"), "xidl-trait.config.yaml": config });
    const saveByRename = (name, text) => {
      writeFiles(cwd, { "swap~": text });
      renameSync(join(cwd, "swap~"), join(cwd, name));
    };
    const wrote = async (field) => {
      await ran(/wrote 1 file/);
      assert.match(readFileSync(join(cwd, "generated/api.hir.json"), "utf8"), new RegExp(`"${field}"`));
    };
    watcher = startCli(cwd, "gen", "--watch");
    await wrote("first");

    writeFiles(cwd, { "item.idl": item("second") });
    await wrote("second");

    saveByRename("item.idl", "struct {");
    await ran(/item\.idl:1:8: error/);
    saveByRename("item.idl", item("third"));
    await wrote("third");

    writeFiles(cwd, { "api.idl": api("new/deep/item.idl") });
    await ran(/error\[.*new.deep.item\.idl/);
    writeFiles(cwd, { "new/deep/item.idl": item("fourth") });
    await wrote("fourth");

    rmSync(join(cwd, "new"), { recursive: true });
    await ran(/error\[.*new.deep.item\.idl/);
    writeFiles(cwd, { "new/deep/item.idl": item("fifth") });
    await wrote("fifth");

    writeFiles(cwd, { "xidl-trait.config.yaml": `${config}outdir: out\n` });
    await ran(/did you mean `outDir`/);
    writeFiles(cwd, { "xidl-trait.config.yaml": `${config}outDir: out\n` });
    await ran(/wrote 1 file to out/);
  });

  it("follows a spec that is a link", async () => {
    const cwd = folder({ "real/api.idl": item("first") });
    symlinkSync("real/api.idl", join(cwd, "api.idl"));
    watcher = startCli(cwd, "api.idl", "-w", "--lang", "hir");
    await ran(/wrote 1 file/);
    writeFiles(cwd, { "real/api.idl": item("second") });
    await ran(/wrote 1 file/);
    assert.match(readFileSync(join(cwd, "generated/api.hir.json"), "utf8"), /"second"/);
  });
});
