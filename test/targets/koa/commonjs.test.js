import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { node } from "../../support/process.js";
import { folder, ROOT } from "../../support/scratch.js";

const USE = `serve(createGreeterRouter({ sayHello: (name) => name }, { partial: true, security: { http_basic: () => false } }), { port: 0 })
  .then(({ url, close }) => new GreeterClient(url).sayHello("hi").then(console.log).finally(close));`;
const IMPORTS = `import { serve } from "xidl-trait/runtime";
import { createGreeterRouter, GreeterClient } from "./greeter/index.js";`;

describe("generated code in a CommonJS project", () => {
  for (const main of ["main.ts", "main.mts"]) {
    it(`serves and calls from ${main}`, async () => {
      const cwd = folder({ "package.json": { type: "commonjs" }, [main]: `${IMPORTS}\n${USE}` });
      mkdirSync(join(cwd, "node_modules"));
      symlinkSync(ROOT, join(cwd, "node_modules/xidl-trait"), "junction");
      await generate(join(ROOT, "specs/greeter.idl"), { outDir: cwd, style: "expanded" });
      const { stdout, stderr } = await node([join(ROOT, "node_modules/tsx/dist/cli.mjs"), main], { cwd });
      assert.equal(stdout, "hi\n", stderr);
    });
  }
});
