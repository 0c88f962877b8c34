import assert from "node:assert/strict";
import fc from "fast-check";
import { describeContract } from "../../../dist/mock/contract.js";
import { compiledSet } from "../../../dist/runtime/core/values/compiled.js";
import { Matcher } from "../../../dist/runtime/core/values/matcher.js";
import { CASES, schemaSpec } from "../../support/schema-cases.js";
import { loadSpec } from "../../support/specs.js";

describe("the matcher", () => {
  for (const [version, cases] of Object.entries(CASES)) {
    it(`admits what ajv admits, for the schemas of ${version}`, async () => {
      const { contract } = describeContract((await loadSpec(schemaSpec(version))).hir);
      const set = compiledSet(contract);
      const matcher = new Matcher(set, set.checker);
      // Each schema meets the values of all.
      const values = [
        ...Object.values(cases).flatMap(({ valid, invalid = [], unchecked = [] }) => [
          ...valid,
          ...invalid,
          ...unchecked,
        ]),
        ...fc.sample(fc.jsonValue({ maxDepth: 2 }), { seed: 1, numRuns: 100 }),
      ];
      for (const [name, { body }] of Object.entries(contract.operations)) {
        const { schema = true } = body.content[0];
        for (const value of values)
          assert.equal(
            matcher.fits(schema, value),
            set.shape(schema).accepts(value),
            `${name}: ${JSON.stringify(value)}`,
          );
      }
    });
  }
});
