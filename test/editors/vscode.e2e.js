import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { promisify } from "node:util";
import { tsImport } from "tsx/esm/api";
import { folder, ROOT, writeFiles } from "../support/scratch.js";

const EXTENSION = join(ROOT, "editors/vscode");
const SCRIPT = "node_modules/xidl-trait/bin/xidl-trait.js";

const run = (command, ...args) =>
  promisify(execFile)(command, args, { cwd: EXTENSION }).catch((error) => assert.fail(error.message + error.stdout));

describe("the VS Code extension", () => {
  describe("as a package", () => {
    const unpacked = folder();
    const read = (path) => readFileSync(join(unpacked, "extension", path), "utf8");
    let names;
    let manifest;
    before(async function () {
      this.timeout(300_000);
      await run("npm", "ci", "--include=dev", "--no-audit", "--no-fund");
      await run("npm", "run", "check");
      await run("npm", "run", "package");
      const unzip =
        "import sys, zipfile; z = zipfile.ZipFile('xidl-trait.vsix'); z.extractall(sys.argv[1]); print(*z.namelist())";
      names = (await run("python3", "-c", unzip, unpacked)).stdout.trim().split(" ");
      manifest = JSON.parse(read("package.json"));
    });

    it("holds what its manifest names, the licences and the README, and nothing else", () => {
      const { languages, grammars } = manifest.contributes;
      const files = [
        manifest.main,
        languages[0].configuration,
        grammars[0].path,
        "package.json",
        "LICENSE.txt",
        "dist/notices.txt",
        "readme.md",
      ];
      assert.deepEqual(
        names.toSorted(),
        ["[Content_Types].xml", "extension.vsixmanifest", ...files.map((file) => posix.join("extension", file))].sort(),
      );
    });

    it("credits the packages in its bundle", () =>
      assert.match(read("dist/notices.txt"), /^# vscode-languageclient\n\nCopyright/m));

    it("gives `.idl` files the grammar and its comments", () => {
      const [[language], [grammar]] = [manifest.contributes.languages, manifest.contributes.grammars];
      assert.deepEqual([language.id, language.extensions, grammar.language], ["xidl", [".idl"], "xidl"]);
      assert.equal(JSON.parse(read(grammar.path)).scopeName, grammar.scopeName);
      assert.equal(JSON.parse(read(language.configuration)).comments.lineComment, "//");
    });

    it("needs no module but the editor's and Node's", () => {
      const modules = Array.from(read(manifest.main).matchAll(/\brequire\("([^"]+)"\)/g), ([, name]) => name);
      assert.deepEqual([...new Set(modules.filter((name) => !isBuiltin(name)))], ["vscode"]);
    });

    it("takes no setting from an untrusted workspace", () => {
      assert.deepEqual(
        manifest.capabilities.untrustedWorkspaces.restrictedConfigurations,
        Object.keys(manifest.contributes.configuration.properties),
      );
    });

    it("has a lock file that names no registry", () => {
      assert.doesNotMatch(readFileSync(join(EXTENSION, "package-lock.json"), "utf8"), /"resolved"/);
    });
  });

  describe("looking for the server", () => {
    let findInstallation;
    let top;
    before(async () => {
      ({ findInstallation } = await tsImport("../../editors/vscode/src/installation.ts", import.meta.url));
    });
    // Outside this repository, whose own configuration would be found on the way up.
    beforeEach(() => {
      top = mkdtempSync(join(tmpdir(), "xidl-trait-"));
    });
    afterEach(() => rmSync(top, { recursive: true }));
    const find = (folders, setting = "") =>
      findInstallation(
        folders.map((name) => join(top, name)),
        setting,
      );

    it("takes the nearest copy above the first folder that has one", () => {
      writeFiles(top, { [`b/${SCRIPT}`]: "", [`b/c/${SCRIPT}`]: "" });
      assert.deepEqual(find(["a", "b/c/d", "b"]), { script: join(top, "b/c", SCRIPT) });
    });

    it("prefers the setting, absolute or from a folder", () => {
      writeFiles(top, { [SCRIPT]: "", "b/my tools/x.js": "" });
      const script = join(top, "b/my tools/x.js");
      assert.deepEqual(find(["a", "b"], "my tools/x.js"), { script });
      assert.deepEqual(find([], script), { script });
    });

    it("reports a setting that names no file, and runs no other copy", () => {
      writeFiles(top, { [SCRIPT]: "" });
      assert.deepEqual(find(["."], "node_modules"), {
        problem:
          'xidl-trait.server.path is "node_modules", which is not a file. Point it at bin/xidl-trait.js, or clear it.',
        isExpected: true,
      });
    });

    it("expects a copy only where a project depends on it or configures it", () => {
      writeFiles(top, {
        "depends/package.json": { dependencies: { "xidl-trait": "*" } },
        "develops/package.json": { devDependencies: { "xidl-trait": "*" } },
        "configures/xidl-trait.config.yaml": "",
        "other/package.json": { dependencies: { koa: "*" } },
        "broken/package.json": "{",
      });
      const folders = ["depends/api", "develops", "configures", "other", "broken", "empty"];
      assert.deepEqual(
        folders.filter((name) => find([name]).isExpected),
        ["depends/api", "develops", "configures"],
      );
    });
  });
});
