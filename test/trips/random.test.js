import assert from "node:assert/strict";
import fc from "fast-check";
import { randomIdl } from "../support/random-idl.js";
import { randomDocument } from "../support/random-openapi.js";
import { loadSpec } from "../support/specs.js";
import { runsOf } from "../support/sweeps.js";
import { convert, tripFault } from "../support/trips.js";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runsOf(100)) };

/** Checks the contracts that the reader accepts, which must be most of them. */
async function forEachContract(contracts, check) {
  let refused = 0;
  const property = fc.asyncProperty(contracts, async (spec) => {
    const loaded = await loadSpec(spec, { inferIds: true }).catch((error) => assert.ok(error.diagnostics, error));
    if (loaded) await check(loaded);
    else refused++;
  });
  await fc.assert(property, runs);
  assert.ok(refused < runs.numRuns / 2, `${refused} were refused`);
}

describe("a random contract", () => {
  it("in OpenAPI comes back from IDL as it was", () =>
    forEachContract(randomDocument, async (loaded) => assert.equal(await tripFault(loaded, "idl"), undefined)));

  it("in IDL comes back from OpenAPI as it was", () =>
    forEachContract(randomIdl, async (loaded) => assert.equal(await tripFault(loaded, "openapi"), undefined)));

  it("reads the same from YAML output as from JSON output", () =>
    forEachContract(randomDocument, async (loaded) => {
      assert.deepEqual((await convert(loaded, "openapi", { format: "yaml" })).hir, loaded.hir);
    }));
});
