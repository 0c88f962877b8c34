import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { BIN, node } from "../support/process.js";
import { folder } from "../support/scratch.js";

/** Runs `gen`, and returns what it left in the home and temporary folders. */
async function leftBehind(variables) {
  const cwd = folder({ "a.idl": "interface A { void ping(); };" });
  const [home, temporary] = [folder(), folder()];
  const { NODE_COMPILE_CACHE, NODE_DISABLE_COMPILE_CACHE, ...inherited } = process.env;
  const env = { ...inherited, HOME: home, XDG_CACHE_HOME: join(home, "cache"), TMPDIR: temporary, ...variables };
  const { code, stderr } = await node([BIN, "gen", "a.idl"], { cwd, env });
  assert.deepEqual([code, stderr], [0, ""]);
  return [...readdirSync(home), ...readdirSync(temporary)];
}

describe("the compile cache", () => {
  it("is Node's own, where Node has one", async () => {
    assert.deepEqual(await leftBehind({}), "enableCompileCache" in Module ? ["node-compile-cache"] : []);
  });

  it("is off under NODE_DISABLE_COMPILE_CACHE", async () => {
    assert.deepEqual(await leftBehind({ NODE_DISABLE_COMPILE_CACHE: "1" }), []);
  });
});
