import assert from "node:assert/strict";
import fc from "fast-check";
import { stringifyJson } from "../../../dist/runtime/core/encoding/json.js";
import { fullEngine } from "../../../dist/runtime/core/schema/modules/all.js";
import { fixture } from "../../support/fixture.js";
import { array, gives, integer, object, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const secret = { ...string, writeOnly: true };
const node = { $ref: "Node" };
const SCHEMAS = {
  "an object": { type: "object", properties: { a: node, b: secret, '"\n': node } },
  "a map": { properties: { b: secret }, patternProperties: { "^c": secret }, additionalProperties: node },
  "a closed object": { properties: { a: node, c: {}, ["__proto__"]: node }, additionalProperties: false },
  "a list": { type: "array", items: { properties: { a: node, b: secret } } },
  "a tuple": { prefixItems: [secret, node, secret, {}], items: node, properties: { a: node } },
  "a union": { anyOf: [object({ a: node, b: secret }, ["a"]), array(node), string] },
  "a condition": { properties: { a: node }, if: { required: ["c"] }, else: { properties: { b: secret } } },
};

class Entity {
  constructor(fields) {
    Object.assign(this, fields);
  }
}
Entity.prototype.inherited = 1;

const key = fc.oneof(fc.constantFrom("a", "b", "c", "0", '"\n', "__proto__", "toJSON", "é"), fc.string());
const units = fc.constantFrom("a", '"', "\\", "\n", "\0", "\x1f", "\x7f", "é", "\u2028", "😀", "\ud800", "\udfff");
const { value: anything } = fc.letrec((tie) => {
  const fields = fc.array(fc.tuple(key, tie("value")), { maxLength: 5 }).map(Object.fromEntries);
  return {
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        fc.string({ unit: units, maxLength: 4 }),
        fc.double(),
        fc.bigInt(),
        fc.date(),
        fc.constantFrom(null, undefined, true, false, -0, () => {}, Symbol("a"), Object("a"), Object(1), Buffer.of(1)),
      ),
      fields,
      fields,
      fields.map((it) => new Entity(it)),
      fields.map((it) => Object.assign(Object.create(null), it)),
      fc.array(tie("value"), { maxLength: 6 }),
      tie("value").map((it) => ({ toJSON: () => it })),
    ),
  };
});

function outcome(work) {
  try {
    return work();
  } catch (error) {
    return [error.pointer, error.message];
  }
}

describe("JSON that is written by a plan", () => {
  for (const [name, Node] of Object.entries(SCHEMAS)) {
    it(`is that of the copy, to the letter, under ${name}`, () => {
      for (const [drops, int64] of [[false], [true, "bigint"]]) {
        const filter = fullEngine({ schemas: { Node }, operations: {}, int64 }).filter(node, { drops });
        const agrees = (value) =>
          assert.deepEqual(
            outcome(() => filter.toJson(value)),
            outcome(() => stringifyJson(filter.send(value))),
          );
        fc.assert(fc.property(anything, agrees), { seed: 1, numRuns: 500 });
      }
    });
  }

  const start = fixture(openapi({ "/rows": gives("rows", array(object({ id: integer, password: secret }))) }));

  it("keeps each value with its key, however the keys vary from row to row", async () => {
    const clean = Array.from({ length: 3000 }, (_, id) =>
      id % 3 === 0 ? { id, [`k${id % 400}`]: "v" } : { [`${"long".repeat(20)}${id % 2}`]: "", id },
    );
    const body = clean.map((row, id) => (id % 2 ? { password: "x", ...row } : { ...row, password: "x" }));
    const { ask } = await start({ rows: () => ({ status: 200, body }) });
    assert.equal((await ask("GET /rows")).text, JSON.stringify(clean));
  });

  it("does not read a property that is left out", async () => {
    const row = Object.defineProperty({ id: 1 }, "password", { enumerable: true, get: assert.fail });
    const { ask } = await start({ rows: () => ({ status: 200, body: [row] }) });
    assert.equal((await ask("GET /rows")).text, '[{"id":1}]');
  });
});
