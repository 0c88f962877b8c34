import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { describeContract } from "../../dist/mock/contract.js";
import { Sampler } from "../../dist/mock/sampler.js";
import { content, loadSpec, openapi, operation, ref } from "../support/specs.js";

/** The samples of a schema as a request's body and as a response's. */
async function samples(schema, schemas = {}, options = {}) {
  const responses = { 200: { description: "", ...content(schema) } };
  const post = operation("a", { requestBody: content(schema), responses });
  const { contract } = describeContract((await loadSpec(openapi({ "/a": { post } }, { schemas }))).hir);
  const { body, responses: described } = contract.operations.a;
  return [body, described[200]].map((holder) => new Sampler(contract).sample(holder.content[0].schema, options));
}

const sample = async (...args) => (await samples(...args))[1];
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const string = { type: "string" };

describe("the sampler", () => {
  it("gives a branch none of the other branches' properties", async () => {
    const oneOf = [object({ kind: { const: "bug" } }), object({ kind: { const: "wish" }, votes: { type: "integer" } })];
    assert.deepEqual(await sample({ oneOf }), { kind: "bug" });
  });

  const ajv = new Ajv2020({ strict: false, formats: fullFormats });
  const formats = Object.keys(fullFormats).filter((name) => !/^(int\d+|float|double|binary)$/.test(name));
  const HARD = {
    "every string format": object(Object.fromEntries(formats.map((format) => [format, { ...string, format }]))),
    "a pattern": { ...string, pattern: "^[A-Z]{3}-\\d{4}$" },
    "a pattern with character codes": { ...string, pattern: "^a\\u002F[\\u0021-\\x2c]{2}\\\\u0041$" },
    "a pattern with a length": { ...string, pattern: "^[0-9a-f]+$", minLength: 40, maxLength: 40 },
    "the empty string alone": { ...string, maxLength: 0 },
    "a narrow range": { type: "number", exclusiveMinimum: 0.1, exclusiveMaximum: 0.2 },
    "a negative multiple": { type: "integer", exclusiveMaximum: -7, multipleOf: 7 },
    "distinct objects": { type: "array", minItems: 4, uniqueItems: true, items: object({ a: string }) },
    "distinct listed values": { type: "array", minItems: 3, uniqueItems: true, items: { enum: ["a", "b", "c"] } },
    "a tuple": { type: "array", prefixItems: [string, { type: "boolean" }], items: false, minItems: 2 },
    "a list that must contain a value": { type: "array", contains: { const: 7 } },
    "a map with a least size": { type: "object", minProperties: 3, additionalProperties: { type: "integer" } },
    "a map with a rule for keys": { type: "object", minProperties: 1, propertyNames: { pattern: "^[A-Z]{2}$" } },
    "a choice of one property": {
      ...object({ a: string, b: string }, []),
      oneOf: [{ required: ["a"] }, { required: ["b"] }],
    },
    "overlapping branches": { oneOf: [{ type: "integer" }, { type: "integer", maximum: 1 }] },
    "a branch that only adds an optional property": {
      oneOf: [object({ k: string, c: string }, ["k"]), object({ k: string })],
    },
    "branches whose properties are all optional": {
      oneOf: ["a", "b", "c"].map((name) => object({ [name]: string }, [])),
    },
    "a branch that is another one closed": {
      oneOf: [{ ...object({ k: string }), additionalProperties: false }, object({ k: string })],
    },
    "branches that differ deep inside": {
      oneOf: [object({ a: object({ b: string }, []) }), object({ a: { type: "object" } })],
    },
    "overlapping branches beside shared properties": {
      ...object({ c: { type: ["string", "integer"] }, k: string }),
      oneOf: [object({ c: string }, []), object({ k: string })],
    },
    "overlapping branches in a branch": { anyOf: [{ oneOf: [object({ c: string }, []), { type: "object" }] }] },
    "a number that is no integer": { oneOf: [{ type: "integer" }, { type: "number" }] },
    "a number past another branch's bound": { oneOf: [{ type: "integer", maximum: 99 }, { type: "integer" }] },
    "a text past another branch's length": { oneOf: [{ ...string, maxLength: 50 }, string] },
    "a list past another branch's length": { oneOf: [{ type: "array", maxItems: 5 }, { type: "array" }] },
    "lists with overlapping items": { oneOf: [{ type: "array", items: string }, { type: "array" }] },
    "an intersection": { allOf: [object({ a: { type: "integer", minimum: 5 } }), object({ a: { multipleOf: 4 } })] },
    "a condition": {
      ...object({ a: { enum: [1, 2] }, b: string }, ["a"]),
      if: { required: ["a"] },
      then: { required: ["b"] },
    },
    "an exclusion": { ...string, not: { const: "text" } },
    "a property named __proto__": JSON.parse('{"type":"object","required":["__proto__"]}'),
  };
  for (const [name, schema] of Object.entries(HARD)) {
    it(`meets ${name}, the same way each time`, async () => {
      const [first, second] = await samples(schema);
      assert.notEqual(first, undefined);
      assert.ok(ajv.validate(schema, first), `${JSON.stringify(first)}: ${ajv.errorsText()}`);
      assert.deepEqual(second, first);
    });
  }

  it("uses the examples and defaults of properties, if they fit", async () => {
    const schema = object({
      a: { ...string, examples: ["Rex"] },
      b: { type: "integer", default: 20 },
      c: { type: "integer", example: "many" },
      d: { type: ["string", "null"] },
    });
    assert.deepEqual(await sample(schema), { a: "Rex", b: 20, c: 1, d: "d" });
  });

  it("passes over an example on which a pattern backtracks without end", async () => {
    const schema = { ...object({ a: { ...string, pattern: "^(a+)+$" } }), example: { a: `${"a".repeat(60)}!` } };
    assert.deepEqual(await sample(schema), { a: "a" });
  });

  it("leaves out what does not travel in the direction", async () => {
    const schema = object({ id: { ...string, readOnly: true }, secret: { ...string, writeOnly: true } });
    assert.deepEqual(await samples(schema), [{ secret: "secret" }, { id: "id" }]);
  });

  it("leaves out what is optional when it is to be lean", async () => {
    assert.deepEqual(
      await sample(object({ a: string, b: { type: "array", items: string } }, ["b"]), {}, { lean: true }),
      { b: ["b"] },
    );
  });

  it("sets the tag of a discriminated union", async () => {
    const Pet = { oneOf: [ref("Cat")], discriminator: { propertyName: "kind", mapping: { c: ref("Cat").$ref } } };
    assert.deepEqual(await sample(Pet, { Cat: object({ kind: string }) }), { kind: "c" });
  });

  it("fills the rest of an object, however long it has tried a union that has no value", async () => {
    const wide = object(Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`p${index}`, string])), []);
    const schema = object({ a: { oneOf: [wide, wide] }, b: object({ c: string }, []) }, []);
    assert.deepEqual(await sample(schema), { b: { c: "c" } });
  });

  it("ends a recursion", async () => {
    const Tree = object({ parent: ref("Tree"), children: { type: "array", items: ref("Tree") } }, ["children"]);
    assert.deepEqual(await sample(ref("Tree"), { Tree }), { parent: { children: [] }, children: [{ children: [] }] });
    const Sum = { anyOf: [object({ left: ref("Sum") }), { type: "integer" }] };
    assert.deepEqual(await sample(ref("Sum"), { Sum }), { left: 1 });
  });

  it("gives nothing where nothing fits, or where the least value is huge", async () => {
    assert.equal(await sample(ref("Loop"), { Loop: object({ next: ref("Loop") }) }), undefined);
    assert.equal(await sample({ type: "integer", minimum: 2, maximum: 1 }), undefined);
    assert.equal(await sample({ oneOf: [object({ k: string }), object({ k: string })] }), undefined);
    assert.equal(await sample({ type: "array", minItems: 1e9 }), undefined);
    assert.equal(await sample({ ...string, minLength: 1e9 }), undefined);
  });
});
