import assert from "node:assert/strict";
import { generate } from "xidl-trait";
import { asJavaScript } from "../../support/javascript.js";
import { node } from "../../support/process.js";
import { folder } from "../../support/scratch.js";
import { loadSpec } from "../../support/specs.js";

const HOOK = `
  import { writeSync } from "node:fs";
  export function load(url, context, next) {
    writeSync(1, url + "\\n");
    return next(url, context);
  }`;
const MAIN = `
  import { register } from "node:module";
  register("./hook.js", import.meta.url);
  const module = await import(process.argv[2]);
  module.createTestRouter?.({ ping() {} });`;

/** The packages and the folders of our own that importing a generated file loads. */
async function loadedBy(entry, options) {
  const { files } = await generate(await loadSpec("interface Test { void ping(); };"), options);
  const cwd = folder({ ...asJavaScript(files), "hook.js": HOOK, "main.js": MAIN });
  const { stdout, code, stderr } = await node(["main.js", `./test/${entry}.js`], { cwd });
  assert.equal(code, 0, stderr);
  const names = stdout
    .split("\n")
    .flatMap(
      (url) => /(?:.*node_modules\/|\/(?=dist\/))((?:@|dist\/)?[^/]+(?:(?<=@koa)\/router)?)/.exec(url)?.[1] ?? [],
    );
  return [...new Set(names)].sort();
}

describe("importing generated code", () => {
  const CLIENT = ["ajv-formats", "dist/runtime", "eventsource-parser"];
  const SERVER = [
    ...CLIENT,
    "@koa/router",
    "cookie",
    "fastest-levenshtein",
    "negotiator",
    "http-errors",
    "koa-compose",
    "path-to-regexp",
    "debug",
  ];

  it("loads neither got nor the compiler for a server", async () => {
    assert.deepEqual(
      (await loadedBy("index")).filter((name) => !SERVER.includes(name)),
      [],
    );
  });

  it("loads neither Koa nor the compiler for a client", async () => {
    assert.deepEqual(await Promise.all([loadedBy("client"), loadedBy("index", { server: false })]), [CLIENT, CLIENT]);
  });
});
