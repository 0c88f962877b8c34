import assert from "node:assert/strict";
import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { array, integer, number, object, string } from "../support/schemas.js";
import { faults, loadSpec, openapi, ref } from "../support/specs.js";

const others = { Text: string, Named: object({ id: string }, ["id"]) };
const withSchema = (A) => openapi({}, { schemas: { A, ...others } });

/** Each warning as its code, the start of its line, and what follows the colon in its message. */
async function warnings(A) {
  const { diagnostics } = await loadSpec(withSchema(A));
  return diagnostics.map(({ code, place, message }) => [
    code,
    /\w+/.exec(place.excerpt)[0],
    message.replace(/^.*?: /, ""),
  ]);
}

describe("a schema that no value can fit", () => {
  for (const [schema, at, why] of [
    [{ ...number, minimum: 5, maximum: 1 }, "minimum", "no number is at least 5 and at most 1"],
    [{ ...integer, exclusiveMinimum: 1, exclusiveMaximum: 2 }, "exclusiveMinimum", "no integer is above 1 and below 2"],
    [{ ...integer, format: "uint8", minimum: 256 }, "minimum", "no integer is at least 256 and at most 255"],
    [array({ ...string, minLength: 3, maxLength: 2 }), "minLength", "`minLength` is 3 and `maxLength` is 2"],
    [array(string, { minItems: 3, maxItems: 2 }), "minItems", "`minItems` is 3 and `maxItems` is 2"],
    [{ type: "object", allOf: [ref("Text")] }, "A", "it must be object and also string"],
    [{ ...integer, enum: ["a"] }, "enum", "no value of its `enum` meets its other keywords"],
    [{ ...integer, format: "int32", enum: [2 ** 40] }, "enum", "no value of its `enum` meets its other keywords"],
    [array(integer, { enum: [[1, 2]], maxItems: 1 }), "enum", "no value of its `enum` meets its other keywords"],
    [{ ...string, enum: [] }, "enum", "its `enum` is empty"],
    [{ allOf: [{ const: 1 }, { const: 2 }] }, "A", "no value of its `const` meets its other keywords"],
    [object({ a: string }, ["b"], { additionalProperties: false }), "required", "`b` is both required and forbidden"],
    [
      object({}, ["a", "b"], { maxProperties: 1 }),
      "maxProperties",
      "it requires 2 properties and `maxProperties` is 1",
    ],
    [
      { allOf: [ref("Named"), object({ id: integer })] },
      "A",
      "its parts disagree on the required `id`: it must be integer and also string",
    ],
    [object({ next: ref("A") }, ["next"]), "A", "the required `next` must hold another one without end"],
    [{ oneOf: [ref("Text"), ref("Text")] }, "oneOf", "each branch of its `oneOf` has an equal one, so none fits alone"],
  ]) {
    it(`is a warning: ${why}`, async () => {
      assert.deepEqual(await warnings(schema), [["unsatisfiable-schema", at, why]]);
    });
  }

  it("is no warning where that is meant, or where some value fits", async () => {
    for (const schema of [
      false,
      object({ gone: false }),
      { not: { ...number, minimum: 5, maximum: 1 } },
      { minimum: 5, maximum: 1 },
      { type: ["integer", "string"], minimum: 5, maximum: 1 },
      { allOf: [number, integer] },
      object({ next: { anyOf: [ref("A"), { type: "null" }] }, all: array(ref("A")) }, ["next", "all"]),
    ])
      assert.deepEqual(await warnings(schema), [], JSON.stringify(schema));
  });

  it("is reported where it starts, and in IDL too", async () => {
    assert.deepEqual(await faults("struct A {\n  @min(5) @max(1) long n;\n};\nstruct B : A { A a; };"), [
      "2:3 warning[unsatisfiable-schema]: no value can fit this schema: no integer is at least 5 and at most 1",
    ]);
  });

  it("is never claimed of one that ajv finds a value for", async () => {
    const small = fc.integer({ min: 0, max: 2 });
    const scalars = [null, true, 0, 0.5, 1, 1.5, 2, 3, -1, "", "a", "ab"];
    const kind = fc.constantFrom("integer", "number", "string", "array", "object", "null");
    const { schema } = fc.letrec((tie) => {
      const inner = fc.oneof({ maxDepth: 2 }, fc.record({ type: kind }), tie("schema"));
      const keywords = {
        type: fc.oneof(kind, fc.uniqueArray(kind, { minLength: 2, maxLength: 2 })),
        ...Object.fromEntries(
          ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "minLength", "maxLength", "maxProperties"].map(
            (key) => [key, small],
          ),
        ),
        enum: fc.subarray(scalars, { minLength: 1, maxLength: 3 }),
        required: fc.subarray(["a", "b"]),
        properties: fc.record({ a: fc.record({ type: kind }) }),
        additionalProperties: fc.boolean(),
        allOf: fc.array(inner, { minLength: 1, maxLength: 2 }),
        oneOf: fc.array(inner, { minLength: 1, maxLength: 2 }),
      };
      const entry = fc.oneof(...Object.entries(keywords).map(([key, value]) => value.map((it) => [key, it])));
      return {
        schema: fc
          .tuple(keywords.type, fc.array(entry, { maxLength: 4 }))
          .map(([type, list]) => ({ type, ...Object.fromEntries(list) })),
      };
    });
    const values = [...scalars, [], {}, ...[...scalars, [], {}].flatMap((a) => [{ a }, { b: a }, { a, b: a }])];
    const samples = fc.sample(schema, { seed: 14, numRuns: 600 });
    const named = Object.fromEntries(samples.map((sample, index) => [`S${index}`, sample]));
    // One schema on each line, so that a warning at its start is about the whole.
    const lines = Object.entries(named).map(([name, sample]) => `    ${name}: ${JSON.stringify(sample)}`);
    const text = `openapi: 3.1.0\ninfo: { title: T, version: "1" }\ncomponents:\n  schemas:\n${lines.join("\n")}`;
    const { diagnostics } = await loadSpec({ file: "test.yaml" }, { text });
    const isOuter = ({ place: { line, column } }) => {
      const before = lines[line - 5].slice(0, column);
      return before.split("{").length - before.split("}").length <= 1;
    };
    const claims = diagnostics.filter((found) => found.message.startsWith("no value can") && isOuter(found));
    const ajv = new Ajv({ strict: false });
    for (const { place, message } of claims) {
      const sample = samples[place.line - 5];
      const fits = ajv.compile(sample);
      assert.deepEqual(
        values.filter((value) => fits(value)),
        [],
        `${message} in ${JSON.stringify(sample)}`,
      );
    }
    assert.ok(claims.length > 50);
  });
});

describe("a discriminator", () => {
  it("is a warning where no branch has its property", async () => {
    const { diagnostics } = await loadSpec(
      withSchema({ oneOf: [ref("Named")], discriminator: { propertyName: "Id" } }),
    );
    assert.deepEqual(
      diagnostics.map(({ code, place, help }) => [code, place.excerpt.trim(), help]),
      [["unknown-discriminator", '"discriminator": {', "did you mean `id`?"]],
    );
  });

  it("is a warning where a branch refuses the tag that selects it", async () => {
    const discriminator = { propertyName: "kind", mapping: { cat: ref("Cat").$ref, lion: ref("Cat").$ref } };
    const schemas = { Pet: { oneOf: [ref("Cat")], discriminator }, Cat: object({ kind: { const: "cat" } }) };
    const [warning, ...others] = await faults(openapi({}, { schemas }));
    assert.match(warning, /no value can have the tag `lion`: `Cat`, which it selects, refuses it$/);
    assert.deepEqual(others, []);
  });

  it("may leave its property to the children of its parent", async () => {
    const schemas = {
      Pet: { type: "object", discriminator: { propertyName: "kind" } },
      Cat: { allOf: [ref("Pet"), object({ kind: string })] },
    };
    assert.deepEqual(await faults(openapi({}, { schemas })), []);
  });
});
