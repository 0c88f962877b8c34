import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { load } from "xidl-trait";
import { cli } from "../support/process.js";

const STORED = fileURLToPath(new URL("stored", import.meta.url));

describe("what the first release wrote", () => {
  for (const name of ["frozen", "library"]) {
    for (const file of [`${name}.hir.json`, `${name}.idl`, "openapi.json"]) {
      it(`still opens whole: ${name}/${file}`, async () => {
        const stored = JSON.parse(readFileSync(join(STORED, name, `${name}.hir.json`), "utf8"));
        assert.deepEqual((await load(join(STORED, name, file))).hir, stored);
      });
    }
  }

  it("still opens: a config file with every key", async () => {
    const { code, stdout } = await cli(STORED, "check");
    assert.deepEqual([code, /0 errors/.test(stdout)], [0, true]);
  });
});
