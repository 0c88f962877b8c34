import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BIN, node, spawnCli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";

const HOOKS = {
  "register.mjs": 'import { register } from "node:module";\nregister("./hooks.mjs", import.meta.url);',
  "hooks.mjs": `import { appendFileSync } from "node:fs";
    export function load(url, context, next) {
      appendFileSync("loaded.txt", url + "\\n");
      return next(url, context);
    }`,
};

/** The modules that a run imports, one on each line. */
async function loadedBy(...args) {
  const cwd = folder({ ...HOOKS, "a.idl": "interface A { void a(); };\ninterface B { void b(); };" });
  const result = await node(["--import", "./register.mjs", BIN, ...args], { cwd });
  return { ...result, loaded: readFileSync(join(cwd, "loaded.txt"), "utf8") };
}

describe("the command line", () => {
  it("shows every command and examples under --help, and loads no compiler for it", async () => {
    const { code, stdout, loaded } = await loadedBy("--help");
    assert.equal(code, 0);
    assert.match(stdout, /^ {2}gen .*^ {2}check .*^ {2}init .*^ {2}mock .*^ {2}diff .*^Examples:/ms);
    assert.match(loaded, /dist\/cli\/main/);
    assert.doesNotMatch(loaded, /dist\/(readers|targets|runtime|mock|diff)\/|node_modules\/(?!commander)/);
  });

  it("loads for a command only what that needs", async () => {
    const [check, diff] = await Promise.all([loadedBy("check", "a.idl"), loadedBy("diff", "a.idl", "a.idl")]);
    assert.deepEqual([check.code, diff.code], [0, 0]);
    assert.doesNotMatch(check.loaded, /dist\/(targets|runtime|mock|diff)\/|chokidar/);
    assert.doesNotMatch(diff.loaded, /typescript\/source-file|dist\/mock\/|node_modules\/(koa|ajv)/);
  });

  it("prints its version", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    assert.deepEqual(await spawnCli(ROOT, "--version"), { code: 0, stdout: `${version}\n`, stderr: "" });
  });

  const MISUSES = [
    [[], /name a spec, or list some under `specs` in xidl-trait.config.yaml/],
    [["gen", "--watch"], /name a spec/],
    [["a.idl", "--stlye", "expanded"], /unknown option '--stlye'\n\(Did you mean --style\?\)/],
    [["a.idl", "--style", "flat"], /It should be request or expanded/],
    [["a.idl", "--plugin-opt", "toc"], /It should be key=value/],
    [["a.idl", "--watch", "--check"], /cannot be used with/],
    [["chekc", "a.idl"], /unknown command 'chekc'; did you mean `check`/],
    [["diff", "a.idl"], /missing required argument 'new'/],
    [["mock", "a.idl", "--port", "80a"], /It should be a number from 0 to 65535/],
    [["mock", "a.idl", "--host", ""], /It should be an address/],
  ];
  for (const [args, message] of MISUSES) {
    it(`exits 2 on \`${args.join(" ")}\``, async () => {
      const cwd = folder();
      const { code, stdout, stderr } = await spawnCli(cwd, ...args);
      assert.deepEqual([code, stdout, readdirSync(cwd)], [2, "", []]);
      assert.match(stderr, message);
      assert.match(stderr, /--help shows the usage/);
    });
  }

  it("has every flag of every command in docs/cli.md", async () => {
    const manual = readFileSync(join(ROOT, "docs/cli.md"), "utf8");
    const pages = await Promise.all(
      ["gen", "check", "init", "mock", "diff"].map((name) => spawnCli(ROOT, name, "--help")),
    );
    const flags = new Set(pages.flatMap(({ stdout }) => stdout.match(/--[a-z\d-]+/g)));
    assert.deepEqual(
      [...flags].filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual)),
      [],
    );
  });
});
