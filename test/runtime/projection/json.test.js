import assert from "node:assert/strict";
import fc from "fast-check";
import { parseJson, stringifyJson } from "../../../dist/runtime/core/encoding/json.js";
import { DEFAULT_LIMITS } from "../../../dist/runtime/core/limits.js";
import { encoderOf } from "../../../dist/runtime/core/schema/encoder.js";
import { fullEngine } from "../../../dist/runtime/core/schema/modules/all.js";
import { valueCodec } from "../../../dist/runtime/core/schema/value-codec.js";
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
  "a condition": { properties: { a: node }, if: { required: ["c"] }, else: { properties: { b: secret } } },
};

class Entity {
  constructor(fields) {
    Object.defineProperties(this, Object.getOwnPropertyDescriptors(fields));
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
      // If `toJSON` returns a `Date` or bytes, we send their usual JSON, where `JSON.stringify` would lose it.
      tie("value").map((it) => ({ toJSON: () => (it instanceof Date || it instanceof Buffer ? [it] : it) })),
    ),
  };
});

const codecOf = (Node, rules) =>
  valueCodec(fullEngine({ schemas: { Node } }).node(node), { subject: "it", ...rules }, "body");

function outcome(work) {
  try {
    return work();
  } catch (error) {
    return `! ${error.message}`;
  }
}

/** Makes the plain data that `JSON.stringify` sees, with copies of all objects and lists. */
const reparsed = (value) => parseJson(stringifyJson(value), true, DEFAULT_LIMITS);

describe("JSON that is encoded", () => {
  it("is that of JSON.stringify where the schema leaves nothing out", () => {
    const codec = codecOf({ properties: { a: node }, items: node });
    const agrees = (value) => {
      const text = outcome(() => codec.toJson(value));
      if (!text.endsWith("is an invalid Date"))
        assert.equal(
          text,
          outcome(() => stringifyJson(value)),
        );
    };
    fc.assert(fc.property(anything, agrees), { seed: 1, numRuns: 2000 });
  });

  for (const [name, Node] of Object.entries(SCHEMAS)) {
    it(`has nothing that a second pass would remove, under ${name}`, () => {
      for (const drops of [false, true]) {
        const codec = codecOf(Node, { drops });
        const isFiltered = (value) => {
          const text = outcome(() => codec.toJson(value));
          // Bytes are written whole.
          if (text.startsWith("!") || /"Buffer"/.test(text)) return;
          const sent = reparsed(codec.encode(value));
          assert.equal(codec.toJson(sent), stringifyJson(sent));
        };
        fc.assert(fc.property(anything, isFiltered), { seed: 1, numRuns: 500 });
      }
    });
  }

  it("copies only the objects that lose something", () => {
    const rows = [{ a: [{ c: 1 }] }, { a: [], b: "secret" }];
    const list = fullEngine({ schemas: { Node: SCHEMAS["a list"] } }).node(node);
    const encode = encoderOf(list, { drops: false, copies: false });
    const sent = encode(rows);
    assert.deepEqual(sent, [{ a: [{ c: 1 }] }, { a: [] }]);
    assert.deepEqual([sent[0] === rows[0], sent[1] === rows[1], sent[1].a === rows[1].a], [true, false, true]);
    assert.equal(encode(sent), sent);
  });

  it("gives the other formats nothing that JSON would not have", () => {
    const row = { b: "secret" };
    const hidden = Object.defineProperty({}, "a", { value: [row] });
    const value = [Object.create({ a: [row] }), hidden, { a: Object.assign([], { meta: row }) }];
    const codec = codecOf(SCHEMAS["a list"]);
    const sent = codec.encode(value);
    assert.deepEqual([sent[0].a, sent[1].a, Object.keys(sent[2].a)], [undefined, undefined, []]);
    assert.equal(codec.toJson(value), '[{},{},{"a":[]}]');
  });

  it("does not call the toJSON of what another toJSON has returned", () => {
    const inner = Object.defineProperty({ c: 1 }, "toJSON", { value: () => ({ b: "secret" }) });
    const list = Object.assign([], { toJSON: () => [{ b: "secret" }] });
    const codec = codecOf(SCHEMAS["a list"]);
    assert.equal(codec.toJson([{ toJSON: () => inner }, { a: { toJSON: () => list } }]), '[{"c":1},{"a":[]}]');
  });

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
