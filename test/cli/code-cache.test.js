import assert from "node:assert/strict";
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BIN, node } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";

const dist = (path) => JSON.stringify(pathToFileURL(join(ROOT, "dist", path)).href);
const PRINTER = "node_modules/ts-morph/dist/ts-morph.js";

/** A folder with a cache home of its own, and a stand-in for ts-morph that `ask` loads as `gen` would. */
function project() {
  const cwd = folder({
    "a.idl": "interface A { void a(); };",
    "node_modules/ts-morph/package.json": "{}",
    [PRINTER]: 'exports.answer = "one";',
    "ask.mjs": `import { createRequire } from "node:module";
      import { cachePrinter } from ${dist("cli/code-cache.js")};
      cachePrinter();
      process.stdout.write(createRequire(import.meta.url)("./${PRINTER}").answer);`,
    "library.mjs": `await (await import(${dist("index.js")})).generate("a.idl");`,
  });
  const cache = join(cwd, "home/xidl-trait");
  const run = async (args, env = {}) => {
    const own = { XDG_CACHE_HOME: join(cwd, "home"), NODE_DISABLE_COMPILE_CACHE: "", ...env };
    const { code, stdout, stderr } = await node(args, { cwd, env: { ...process.env, ...own } });
    assert.deepEqual([code, stderr], [0, ""]);
    return stdout;
  };
  const entries = () => readdirSync(cache).map((name) => join(cache, name));
  return { cwd, cache, run, entries, ask: (env) => run(["ask.mjs"], env) };
}

// From Node 22.8 on, Node's own cache does this job.
("enableCompileCache" in Module ? describe.skip : describe)("the cache of the compiled printer", () => {
  it("is written by one `gen` for the user alone, and serves the next, which gives the same output", async () => {
    const { cache, run, entries } = project();
    await run([BIN, "gen", "a.idl"]);
    const files = () => entries().map((path) => statSync(path).ino);
    const written = files();
    assert.deepEqual(
      [cache, ...entries()].map((path) => statSync(path).mode & 0o777),
      [0o700, 0o600, 0o600, 0o600],
    );
    assert.match(await run([BIN, "gen", "a.idl", "--check"]), /^5 files up to date/);
    assert.deepEqual(files(), written);
  });

  it("never serves a source that has changed, even to one of the same length", async () => {
    const { cwd, ask } = project();
    assert.equal(await ask(), "one");
    writeFileSync(join(cwd, PRINTER), 'exports.answer = "two";');
    assert.equal(await ask(), "two");
  });

  it("reads a source that is not ASCII as UTF-8", async () => {
    const { cwd, ask } = project();
    writeFileSync(join(cwd, PRINTER), 'exports.answer = "é€";');
    assert.deepEqual([await ask(), await ask()], ["é€", "é€"]);
  });

  const SPOILERS = {
    "has other bytes": (path) => writeFileSync(path, readFileSync(path, "latin1").replace("one", "two"), "latin1"),
    "is cut short": (path) => writeFileSync(path, readFileSync(path).subarray(0, 50)),
    "is empty": (path) => writeFileSync(path, ""),
    "others may write": (path) => chmodSync(path, 0o666),
  };
  for (const [fault, spoil] of Object.entries(SPOILERS)) {
    it(`replaces an entry that ${fault}`, async () => {
      const { ask, entries } = project();
      await ask();
      const [entry] = entries();
      const { ino } = statSync(entry);
      spoil(entry);
      assert.equal(await ask(), "one");
      assert.deepEqual(entries(), [entry]);
      assert.notEqual(statSync(entry).ino, ino);
    });
  }

  it("is not kept in a folder that others may write, or behind a link", async () => {
    const [open, linked] = [project(), project()];
    mkdirSync(open.cache, { recursive: true });
    chmodSync(open.cache, 0o777);
    mkdirSync(join(linked.cwd, "home"));
    symlinkSync(folder(), linked.cache);
    for (const { ask, entries } of [open, linked]) assert.deepEqual([await ask(), entries()], ["one", []]);
  });

  it("is not kept in another user's home", async function () {
    if (process.geteuid() !== 0) this.skip();
    const { cwd, cache, ask } = project();
    mkdirSync(join(cwd, "home"));
    chownSync(join(cwd, "home"), 1, 1);
    assert.deepEqual([await ask(), existsSync(cache)], ["one", false]);
  });

  it("is done without, silently, where it cannot be written", async () => {
    const { cwd, ask, entries } = project();
    assert.equal(await ask({ XDG_CACHE_HOME: join(cwd, "a.idl") }), "one");
    await ask();
    const [entry] = entries();
    rmSync(entry);
    mkdirSync(entry);
    assert.deepEqual([await ask(), entries()], ["one", [entry]]);
  });

  it("is not made under NODE_DISABLE_COMPILE_CACHE, by the library, or by a run that prints no TypeScript", async () => {
    const { cache, run, ask } = project();
    await ask({ NODE_DISABLE_COMPILE_CACHE: "1" });
    await run(["library.mjs"]);
    await run([BIN, "gen", "a.idl", "--lang", "openapi"]);
    assert.equal(existsSync(cache), false);
  });
});
