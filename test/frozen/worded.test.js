import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "xidl-trait";
import { ROOT } from "../support/scratch.js";

const HERE = join(ROOT, "test/frozen");

describe("a stored contract with the rarer annotations and extensions", () => {
  for (const file of [
    "worded.idl",
    ...["worded.hir.json", "worded.idl", "openapi.json"].map((name) => `stored/worded/${name}`),
  ]) {
    it(`still opens whole: ${file}`, async () => {
      const stored = JSON.parse(readFileSync(join(HERE, "stored/worded/worded.hir.json"), "utf8"));
      assert.deepEqual((await load(join(HERE, file))).hir, stored);
    });
  }
});
