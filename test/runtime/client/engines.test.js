import assert from "node:assert/strict";
import fc from "fast-check";
import { describeContract } from "../../../dist/mock/contract.js";
import { compiledEngine } from "../../../dist/runtime/core/engines/compiled.js";
import { smallEngine } from "../../../dist/runtime/core/engines/small.js";
import { DEFAULT_LIMITS as limits } from "../../../dist/runtime/core/limits.js";
import { needsFullEngine } from "../../../dist/wire/engines.js";
import { Salter } from "../../support/salted.js";
import { CASES, schemaSpec } from "../../support/schema-cases.js";
import { array, boolean, get, integer, number, parameter, post, string } from "../../support/schemas.js";
import { loadSpec, openapi } from "../../support/specs.js";

/** Both engines for a spec, and those of its operations that are given to the small one. */
async function enginesOf(spec) {
  const { contract } = describeContract((await loadSpec(spec)).hir);
  const isHard = needsFullEngine(contract.schemas, false);
  const operations = Object.entries(contract.operations).filter(([, operation]) => !isHard(operation));
  return { engines: [smallEngine(contract), compiledEngine(contract)], operations };
}

describe("the small engine", () => {
  it("sends what the full one does, of random salted values", async () => {
    for (const drops of [false, true]) {
      const numbers = fc.sample(fc.noBias(fc.nat()), { seed: Number(drops), numRuns: 100_000 });
      const salter = new Salter((below) => numbers.pop() % below, "readOnly", drops);
      const roots = Array.from({ length: 200 }, () => salter.root());
      const paths = roots.map(({ schema }, at) => [`/${at}`, post(`take${at}`, schema)]);
      const { engines, operations } = await enginesOf(openapi(Object.fromEntries(paths), { schemas: salter.schemas }));
      assert.ok(operations.length > 30);
      for (const [name, { body }] of operations) {
        const { salted, clean } = roots[name.slice(4)].value();
        const sent = engines.map((engine) => engine.filter(body.content[0].schema, { drops }).send(salted));
        const texts = engines.map((engine) => engine.filter(body.content[0].schema, { drops }).toJson(salted));
        assert.deepEqual(texts.map(JSON.parse), [clean, clean]);
        assert.deepEqual(sent, [clean, clean]);
      }
    }
  });

  it("refuses an invalid Date, also where it has nothing to leave out", () => {
    const filter = smallEngine({ schemas: {}, operations: {} }).filter(true, {});
    assert.throws(() => filter.toJson({ at: [new Date(Number.NaN)] }), {
      pointer: "/at/0",
      message: "is an invalid Date",
    });
    assert.equal(filter.toJson({ at: [new Date(0), null] }), '{"at":["1970-01-01T00:00:00.000Z",null]}');
  });

  it("admits each valid value, and leaves it as it is", async () => {
    for (const [version, cases] of Object.entries(CASES)) {
      const { engines, operations } = await enginesOf(schemaSpec(version));
      for (const [, { path, body }] of operations) {
        const filter = engines[0].filter(body.content[0].schema ?? true, {});
        for (const value of cases[path.slice(1)].valid) {
          const results = [filter.faults(value), filter.send(value), filter.receive(value, true)];
          assert.deepEqual(results, [undefined, value, value], path);
        }
      }
    }
  });

  it("reads a header, and an empty value, as the full one does", async () => {
    const scalars = [string, integer, number, boolean, { ...string, enum: ["a", "1"] }, {}];
    const nullable = [string, integer, boolean].map(({ type }) => ({ type: [type, "null"] }));
    const schemas = [...scalars, ...nullable, ...scalars.map((it) => array(it))];
    const headers = Object.fromEntries(schemas.map((schema, at) => [`h${at}`, { schema }]));
    const parameters = schemas.map((schema, at) => parameter("query", `q${at}`, schema));
    const spec = openapi({ "/": get("read", parameters, { responses: { 204: { description: "", headers } } }) });
    const { engines, operations } = await enginesOf(spec);
    const descriptors = operations[0][1].responses[204].headers;
    const readers = engines.map((engine) => engine.headers(descriptors, { engine, limits, codecs: {} }));
    for (const [at, { name, schema }] of descriptors.entries()) {
      for (const text of ["", "a", "1", "-1.5", "007", "true", "null", "1, 2", "true,false", "9007199254740993"]) {
        const [small, full] = readers.map((list) => {
          const issues = [];
          const value = list[at]({ [name]: text }, issues, false);
          return issues.length > 0 ? issues : value;
        });
        assert.deepEqual(small, full, `${JSON.stringify(schema)}: "${text}"`);
      }
      const [small, full] = engines.map((engine) => engine.fromText("", schema, "parameter", limits));
      assert.deepEqual(small, full, JSON.stringify(schema));
    }
  });
});
