import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { withPath, writeExecutable } from "../support/plugin.js";
import { node } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { loadSpec } from "../support/specs.js";

const IDL = "interface A { attribute long x; void ping(); }; interface B : A {};";

async function run(script, options) {
  const path = folder();
  const source = `#!${process.execPath}\nimport { PluginError, servePlugin } from "xidl-trait/plugin";\n${script}`;
  writeExecutable(path, "xidl-sdk", source);
  return withPath(path, async () => generate(await loadSpec(IDL), { lang: "sdk", ...options }));
}

describe("the protocol's bindings", () => {
  it("are what specs/ipc.idl generates", async () => {
    const outDir = join(ROOT, "src/plugin/generated");
    const { changes } = await generate(join(ROOT, "specs/ipc.idl"), { lang: "jsonrpc", outDir, check: true });
    assert.deepEqual(
      changes,
      [{ path: join(outDir, "ipc.jsonrpc.ts"), action: "keep" }],
      "they are stale: run xidl-trait gen specs/ipc.idl --lang jsonrpc -o src/plugin/generated",
    );
  });
});

describe("servePlugin", () => {
  const LIST = `async (hir, invocation) => [{
    filename: "a.json",
    filecontent: JSON.stringify([hir.groups.map((group) => group.operations.length), invocation]),
  }]`;

  it("gives a function the expanded HIR, the input and the options", async () => {
    const { files } = await run(`servePlugin(${LIST});`, { pluginOpt: { a: "1" } });
    assert.deepEqual(JSON.parse(files[0].filecontent), [[3, 3], { input: "test.idl", options: { a: "1" } }]);
  });

  it("can ask for interfaces as declared, and serves TCP", async () => {
    const { files } = await run(`servePlugin(${LIST}, { expandInterface: false });`, { pluginTransport: "tcp" });
    assert.deepEqual(JSON.parse(files[0].filecontent), [[1, 0], { input: "test.idl", options: {} }]);
  });

  it("shows the stack of what is thrown, unless it is a PluginError", async () => {
    const message = "error[plugin-error]: xidl-sdk could not answer generate: no (code -32000)";
    await assert.rejects(run(`servePlugin(() => { throw new PluginError("no"); });`), { message });
    await assert.rejects(run(`servePlugin(() => { throw new RangeError("no"); });`), /\| RangeError: no\n.*xidl-sdk:3/);
  });

  it("tells whoever starts a plugin by hand how to use it", async () => {
    const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    const { code, stderr } = await node([join(ROOT, bin["xidl-markdown"])]);
    assert.equal(stderr, "This is a plugin, which xidl-trait starts: run xidl-trait gen <spec> --lang markdown\n");
    assert.equal(code, 2);
  });
});
