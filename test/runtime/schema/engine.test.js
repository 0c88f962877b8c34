import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { engineFor } from "../../../dist/runtime/core/schema/engine.js";
import { fullEngine } from "../../../dist/runtime/core/schema/modules/all.js";
import { TYPE_MODULES } from "../../../dist/runtime/core/schema/modules/type-modules.js";
import { constraints, formats } from "../../../dist/runtime/core/schema/modules/validation.js";
import { schemaModules } from "../../../dist/wire/schema-modules.js";
import { RandomSchemas } from "../../support/random-schemas.js";
import { codecsOn, outcomesOf } from "../../support/schema-outcomes.js";
import { sweep } from "../../support/sweeps.js";

const seeds = (count) => [...Array(count).keys()];
const full = codecsOn((contract) => fullEngine(contract));

describe("the schema engine", () => {
  it("gives ajv's verdicts on random schemas and values", () => {
    const counts = { true: 0, false: 0 };
    const ajv = new Ajv2020({ strict: false, validateSchema: false, addUsedSchema: false, allErrors: true });
    // ajv's tracking of evaluated properties has bugs, and can throw. Those keywords have cases of their own below.
    ajv.opts.unevaluated = false;
    const checked = sweep(seeds(600));
    for (const seed of checked) {
      const random = new RandomSchemas(seed, true);
      const withoutUnevaluated = (key, value) => (key.startsWith("unevaluated") ? undefined : value);
      const text = JSON.stringify({ $defs: random.schemas, allOf: [random.root] }, withoutUnevaluated);
      const validate = ajv.compile(JSON.parse(text.replaceAll('"$ref":"', '"$ref":"#/$defs/')));
      const { $defs: schemas, allOf } = JSON.parse(text);
      const node = fullEngine({ schemas }).node({ allOf });
      // We also refuse an integer that a number cannot hold exactly.
      const values = seeds(20).map(() => JSON.parse(JSON.stringify(random.value()).replaceAll(`${2 ** 53}`, "7")));
      for (const value of values) {
        const [isValid, errors] = [validate(value), node.errors(value)];
        assert.equal(node.check(value), isValid, `seed ${seed}: ${JSON.stringify(value)}`);
        assert.ok(isValid ? errors === undefined : errors.length > 0, `seed ${seed}: ${JSON.stringify(value)}`);
        counts[isValid]++;
      }
    }
    assert.ok(Math.min(counts.true, counts.false) > 4 * checked.length, JSON.stringify(counts));
  });

  const CASES = {
    "does not count the properties of a branch that fails as evaluated": [
      {
        oneOf: [{ properties: {} }, { properties: { b: { type: "string" } }, patternProperties: { "^x": true } }],
        unevaluatedProperties: false,
      },
      { b: 1 },
      ["/b is not allowed"],
    ],
    "checks patterns beside a condition that does not hold": [
      { if: { required: ["a"] }, then: { properties: { b: true } }, patternProperties: { "^x": { type: "string" } } },
      { x1: 1 },
      ["/x1 must be string"],
    ],
    "applies `contains` to a list that is shorter than its `prefixItems`": [
      { prefixItems: [{ type: "string" }], contains: { type: "string" } },
      [],
      [" must contain at least 1 valid item(s)"],
    ],
    "does not take an upload for an object": [
      {
        properties: {
          a: { type: "object" },
          b: { required: ["url"] },
          c: { oneOf: [{ file: true }, { type: "object" }] },
        },
      },
      { a: new Blob([]), b: new Blob([]), c: new Blob([]) },
      ["/a must be object", "/b/url is required"],
    ],
    "does not take an inherited name for an evaluated one": [
      { anyOf: [{ properties: { a: true } }], unevaluatedProperties: false },
      { a: 1, constructor: 2 },
      ["/constructor is not allowed"],
    ],
  };
  for (const [name, [schema, value, expected]] of Object.entries(CASES)) {
    it(name, () => {
      const errors = fullEngine({ schemas: {} }).node(schema).errors(value);
      assert.deepEqual(
        errors.map(({ pointer, message }) => `${pointer} ${message}`),
        expected,
      );
    });
  }

  // Each line has a seed, the index of a value, its errors, and what encoding and decoding make of it. They were recorded
  // from a released server, and leave out the values for which that was wrong. Callers depend on them, so never update one.
  it("gives the recorded errors, pointers and filtered values", () => {
    const lines = readFileSync(new URL("recorded.jsonl", import.meta.url), "utf8")
      .trim()
      .split("\n");
    assert.ok(lines.length > 1000);
    const outcomes = [];
    for (const [seed, index, ...expected] of lines.map((line) => JSON.parse(line))) {
      outcomes[seed] ??= outcomesOf(seed, full);
      const { input, errors, results } = outcomes[seed][index];
      assert.deepEqual([errors, ...results], expected, `seed ${seed}: ${input}`);
    }
  });

  it("does the same with only the modules that generated code names", () => {
    const lists = new Set();
    const named = codecsOn((contract, schema) => {
      const names = schemaModules(contract.schemas)([schema]);
      lists.add(names.join());
      return engineFor(contract, {
        ...Object.fromEntries(names.map((it) => [it, TYPE_MODULES[it]])),
        constraints,
        formats,
      });
    });
    for (const seed of seeds(300)) assert.deepEqual(outcomesOf(seed, named), outcomesOf(seed, full), `seed ${seed}`);
    assert.ok(lists.has("") && lists.size > 6, [...lists].join(" | "));
  });

  it("refuses to encode a union without its module, so that nothing is sent unfiltered", () => {
    const codec = codecsOn((contract) => engineFor(contract, {}))({ schemas: {} }, { anyOf: [{ type: "object" }] }, {});
    assert.throws(() => codec.encode({}), /needs the codec "unions"/);
  });

  it("changes no value that it is given", () => {
    const freeze = (value) =>
      typeof value === "object" && value ? Object.freeze(Object.values(value).map(freeze) && value) : value;
    const frozen = (contract, schema, rules) => {
      const { encode, decode, errors } = full(contract, freeze(schema), rules);
      return { errors, encode: (value) => encode(freeze(value)), decode: (value) => decode(freeze(value), true) };
    };
    for (const seed of seeds(200)) assert.deepEqual(outcomesOf(seed, frozen), outcomesOf(seed, full), `seed ${seed}`);
  });
});
