import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { load } from "xidl-trait";
import { cli } from "../support/process.js";
import { folder } from "../support/scratch.js";

const STORED = fileURLToPath(new URL("stored/shared", import.meta.url));

describe("a stored contract with shared and unused parts", () => {
  for (const file of ["shared.hir.json", "shared.idl", "openapi.json", "openapi-3.0.yaml"]) {
    it(`still opens whole: ${file}`, async () => {
      const stored = JSON.parse(readFileSync(join(STORED, "shared.hir.json"), "utf8"));
      assert.deepEqual((await load(join(STORED, file))).hir, stored);
    });
  }

  it("still has a config file that updates and writes OpenAPI, and a list of accepted breaks", async () => {
    const cwd = folder({ "empty.idl": "struct Nothing {};" });
    cpSync(STORED, cwd, { recursive: true });
    assert.equal((await cli(cwd, "gen")).stdout, "wrote 1 file to out\nopenapi-3.0.yaml is up to date\n");
    const { code, stdout } = await cli(cwd, "diff", "shared.idl", "empty.idl", "--accept", "breaks.yaml");
    assert.deepEqual(
      [code, stdout.match(/accepted: \w+ \/posts/g)],
      [0, ["accepted: GET /posts", "accepted: POST /posts"]],
    );
  });
});
