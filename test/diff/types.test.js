import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { differences } from "../support/diff.js";
import { content, openapi, operation, ref } from "../support/specs.js";

const string = { type: "string" };
const integer = { type: "integer" };
const object = (properties, required, rest) => ({ type: "object", properties, required, ...rest });
const closed = { additionalProperties: false };
const open = (...values) => ({ ...string, "x-extensible-enum": values });
const tagged = (...names) => ({ oneOf: names.map(ref), discriminator: { propertyName: "kind" } });
const SCHEMAS = { Cat: object({ kind: string, lives: integer }, ["kind"]), Dog: object({ kind: string }, ["kind"]) };

/** A contract that sends and receives `T`. */
function echo(T, schemas = SCHEMAS, mediaType = undefined) {
  const body = content(ref("T"), mediaType);
  const post = operation("echo", { requestBody: body, responses: { 200: { description: "", ...body } } });
  return openapi({ "/echo": { post } }, { schemas: { ...schemas, T } });
}

/** Which of the two messages a change breaks, and what is said of it. */
async function judge(old, next) {
  const found = await differences(old, next);
  const breaks = (message) => found.some(({ verdict, path }) => verdict === "breaking" && path.startsWith(message));
  const lines = found.map(({ path, message }) => `${path.replace(/^.*?body/, "body")}: ${message}`);
  return { breaks: ["request", "response"].filter(breaks).join(" and ") || "nothing", lines: [...new Set(lines)] };
}

describe("diff of types", () => {
  // A type, a wider one, and what is said of the widening.
  const WIDENINGS = [
    [{ enum: ["a"] }, { enum: ["a", "b"] }, 'body: the value "b" was added'],
    [{ ...string, enum: ["a"] }, string, 'body: the list of values ["a"] was removed'],
    [{ const: "a" }, { oneOf: [{ const: "a" }, { const: "b" }] }, 'body: the value "b" was added'],
    [string, { type: ["string", "null"] }, "body: the type changed from string to string or null"],
    [string, { anyOf: [string, integer] }, "body: the type changed from string to integer or string"],
    [object({ a: string }), {}, "body: the type changed from object to any"],
    [integer, { type: "number" }, "body: the type changed from integer to number"],
    [{ ...integer, format: "int32" }, { ...integer, format: "int64" }, 'body: format changed from "int32" to "int64"'],
    [{ ...integer, maximum: 5 }, { ...integer, maximum: 6 }, "body: the maximum changed from 5 to 6"],
    [
      { type: "number", exclusiveMinimum: 0 },
      { type: "number", minimum: 0 },
      "body: the minimum changed from 0 (exclusive) to 0",
    ],
    [{ ...integer, multipleOf: 4 }, { ...integer, multipleOf: 2 }, "body: multipleOf changed from 4 to 2"],
    [{ ...string, maxLength: 5 }, string, "body: maxLength 5 was removed"],
    [{ ...string, minLength: 5 }, { ...string, minLength: 1 }, "body: minLength changed from 5 to 1"],
    [{ ...string, pattern: "a" }, string, 'body: pattern "a" was removed'],
    [{ ...string, not: { const: "a" } }, string, "body: not was removed"],
    [{ type: "array", uniqueItems: true }, { type: "array" }, "body: uniqueItems true was removed"],
    [
      { type: "array", items: { enum: [1] } },
      { type: "array", items: { enum: [1, 2] } },
      "body[]: the value 2 was added",
    ],
    [
      { type: "array", prefixItems: [{ const: 1 }] },
      { type: "array", prefixItems: [{ enum: [1, 2] }] },
      "body[0]: the value 2 was added",
    ],
    [object({ "a b": string }, ["a b"]), object({ "a b": string }), 'body["a b"]: the property became optional'],
    [{ allOf: [ref("Cat"), { required: ["lives"] }] }, ref("Cat"), "body.lives: the property became optional"],
    [object({}, [], closed), object({}), "body: other properties are now allowed"],
    [
      { type: "object", additionalProperties: integer },
      { type: "object" },
      "body.*: the type changed from integer to any",
    ],
    [tagged("Cat"), tagged("Cat", "Dog"), "body<Dog>: the variant was added"],
    [ref("Cat"), { anyOf: [ref("Dog"), ref("Cat")] }, "body<Dog>: the variant was added"],
    [
      { oneOf: [ref("Cat"), ref("Dog")] },
      { anyOf: [ref("Cat"), ref("Dog")] },
      "body: a value that fits several variants is now allowed",
    ],
  ];
  for (const [narrow, wide, line] of WIDENINGS) {
    it(`breaks responses with "${line}", and requests with the reverse`, async () => {
      assert.deepEqual(await judge(echo(narrow), echo(wide)), { breaks: "response", lines: [line] });
      assert.equal((await judge(echo(wide), echo(narrow))).breaks, "request");
    });
  }

  const BOTH = "request and response";
  const OTHERS = [
    [object({}), object({ a: string }), "nothing", "body.a: an optional property was added"],
    [object({}), object({ a: string }, ["a"]), "request", "body.a: a required property was added"],
    [
      object({}),
      object({ a: { ...string, readOnly: true } }, ["a"]),
      "nothing",
      "body.a: a required property was added",
    ],
    [object({}, [], closed), object({ a: string }, [], closed), "response", "body.a: an optional property was added"],
    [object({ a: string }), object({}), BOTH, "body.a: the property was removed"],
    [
      object({ a: string }),
      object({ a: { ...string, writeOnly: true } }),
      "response",
      "body.a: the property was removed",
    ],
    [string, integer, BOTH, "body: the type changed from string to integer"],
    [{ ...string, pattern: "a" }, { ...string, pattern: "b" }, BOTH, 'body: pattern changed from "a" to "b"'],
    [{ ...integer, default: 1 }, { ...integer, default: 2 }, "request", "body: the default changed from 1 to 2"],
    [open("a", "b"), open("a"), "request", 'body: the value "b" was removed'],
    [open("a"), open("a", "b"), "nothing", 'body: the value "b" was added'],
    [
      open({ value: "a" }, { value: "b" }),
      open({ value: "a", description: "" }),
      "request",
      'body: the value "b" was removed',
    ],
    [
      { type: "array", items: { allOf: [open("a", "b")] } },
      { type: "array", items: open("a") },
      "request",
      'body[]: the value "b" was removed',
    ],
    [string, open("a"), "request", 'body: x-extensible-enum ["a"] was added'],
    [open("a"), string, "nothing", 'body: x-extensible-enum ["a"] was removed'],
    [{ ...string, enum: ["a"] }, open("a"), "response", 'body: the list of values ["a"] was removed'],
    [
      { anyOf: [ref("Cat")] },
      { anyOf: [ref("Cat"), { ...SCHEMAS.Cat, required: ["kind", "lives"] }] },
      "nothing",
      "body<object 2>: the variant was added, and its values fit another",
    ],
    [string, { ...string, deprecated: true }, "nothing", "body: it is now deprecated"],
    [
      { ...integer, not: { enum: [1] } },
      { ...integer, not: { enum: [1, 2] } },
      BOTH,
      "body(not): the value 2 was added, which cannot be judged here",
    ],
  ];
  for (const [old, next, breaks, line] of OTHERS) {
    it(`breaks ${breaks} with "${line}"`, async () => {
      assert.deepEqual(await judge(echo(old), echo(next)), { breaks, lines: [line] });
    });
  }

  it("sees no change in another way to write the same", async () => {
    const SAME = [
      [ref("Cat"), SCHEMAS.Cat],
      [SCHEMAS.Cat, { allOf: [ref("Dog"), object({ lives: integer })], description: "A cat." }],
      [SCHEMAS.Cat, { ...SCHEMAS.Cat, type: undefined }],
      [tagged("Cat", "Dog"), tagged("Dog", "Cat")],
      [{ type: ["string", "integer", "null"] }, { oneOf: [{ type: "null" }, integer, string] }],
      [{ enum: ["a", "b"] }, { anyOf: [{ const: "b" }, { const: "a" }] }],
      [
        { ...integer, exclusiveMinimum: 0 },
        { ...integer, minimum: 1 },
      ],
      [
        { ...integer, format: "uint8" },
        { ...integer, format: "uint8", minimum: 0, maximum: 255 },
      ],
      [string, { ...string, minLength: 0, xml: { name: "a" } }],
    ];
    for (const [old, next] of SAME) assert.deepEqual((await judge(echo(old), echo(next))).lines, []);
  });

  it("sees no change in a branch of anyOf that repeats another", async () => {
    const list = (name) => object({ next: ref(name), pet: ref(name === "List" ? "Cat" : "Tom") });
    const Tom = { allOf: [object({ lives: integer }), ref("Dog")] };
    const schemas = { ...SCHEMAS, Tom, List: list("List"), Chain: list("Chain") };
    const anyOf = (...branches) => ({ anyOf: branches });
    const SAME = [
      [ref("Cat"), anyOf(ref("Cat"), ref("Tom"))],
      [anyOf(ref("Cat"), string), anyOf(SCHEMAS.Cat, string, ref("Cat"))],
      [ref("List"), anyOf(ref("Chain"), ref("List"))],
      [{ ...string, maxLength: 2 }, anyOf({ ...string, maxLength: 2 }, { ...string, maxLength: 2, title: "Short" })],
      [string, anyOf({ ...string, format: "uuid" }, string)],
      [anyOf(string, { enum: ["a"] }), anyOf(string, { enum: ["a", "b"] })],
    ];
    for (const [one, other] of SAME) {
      assert.deepEqual((await judge(echo(one, schemas), echo(other, schemas))).lines, []);
      assert.deepEqual((await judge(echo(other, schemas), echo(one, schemas))).lines, []);
    }
    const deeper = { ...schemas, Tom: object({ kind: string, lives: string }, ["kind"]) };
    assert.equal((await judge(echo(ref("List"), deeper), echo(SAME[2][1], deeper))).breaks, "response");
    assert.equal((await judge(echo(ref("Cat"), schemas), echo({ oneOf: SAME[0][1].anyOf }, schemas))).breaks, BOTH);
  });

  it("warns of a property that begins to travel the other way too", async () => {
    const found = async (flag) =>
      (await differences(echo(object({ a: { ...string, [flag]: true } })), echo(object({ a: string })))).map(
        ({ verdict, path, message }) => `${verdict}: ${path}: ${message}`,
      );
    const added = "an optional property was added: it is no longer";
    assert.deepEqual(await found("writeOnly"), [`warning: response 200 body.a: ${added} writeOnly`]);
    assert.deepEqual(await found("readOnly"), [`warning: request body.a: ${added} readOnly`]);
  });

  it("doubts a new branch of oneOf that an old value may fit as well", async () => {
    assert.equal((await judge(echo(ref("Cat")), echo({ oneOf: [ref("Cat"), ref("Dog")] }))).breaks, BOTH);
    const [a, b] = ["a", "b"].map((tag) => object({ tag: { const: tag } }, ["tag"]));
    assert.equal((await judge(echo(a), echo({ oneOf: [a, b] }))).breaks, "response");
  });

  it("minds the XML layout in XML bodies", async () => {
    const xml = (rest) => echo(object({ a: { ...string, ...rest } }), {}, "application/xml");
    assert.equal((await judge(xml({}), xml({ xml: { attribute: true } }))).breaks, BOTH);
  });

  it("reports a change in a recursive type once, at the shortest path", async () => {
    const tree = (leaf) => echo(object({ children: { type: "array", items: ref("T") }, leaf }));
    assert.deepEqual((await judge(tree({ const: 1 }), tree({ enum: [1, 2] }))).lines, [
      "body.leaf: the value 2 was added",
    ]);
  });

  it("takes any change for breaking where unions multiply beyond its limit", async () => {
    const choice = (index) => ({ anyOf: [{ required: [`a${index}`] }, { required: [`b${index}`] }] });
    const huge = (rest) => echo({ type: "object", allOf: Array.from({ length: 20 }, (_, n) => choice(n)), ...rest });
    assert.deepEqual((await judge(huge({}), huge({}))).lines, []);
    assert.equal((await judge(huge({ maxProperties: 99 }), huge({}))).breaks, BOTH);
  });

  it("calls a change safe only if a validator agrees", async () => {
    const small = fc.integer({ min: 0, max: 3 });
    const scalars = [null, true, 0, 1, 1.5, 2, 3, 4, "", "a", "ab", "abcd"];
    const values = [...scalars, [], [1, 1], [1, "a"], {}, ...scalars.flatMap((value) => [[value], { a: value }])];
    const record = (model) => fc.record(model, { requiredKeys: ["type"], noNullPrototype: true });
    const { schema } = fc.letrec((tie) => ({
      schema: fc.oneof(
        { maxDepth: 2 },
        record({ type: fc.constantFrom("integer", "number"), minimum: small, exclusiveMaximum: small }),
        record({ type: fc.constantFrom("string", ["string", "null"]), minLength: small, maxLength: small }),
        fc.subarray(scalars, { minLength: 1 }).map((list) => ({ enum: list })),
        record({ type: fc.constant("array"), items: tie("schema"), maxItems: small, uniqueItems: fc.boolean() }),
        fc.tuple(tie("schema"), fc.subarray(["a"])).map(([a, required]) => object({ a }, required)),
        fc
          .tuple(fc.constantFrom("anyOf", "oneOf", "allOf"), tie("schema"), tie("schema"))
          .map(([key, ...list]) => ({ [key]: list })),
      ),
    }));
    const related = fc.tuple(schema, schema, fc.constantFrom("anyOf", "oneOf", "allOf", undefined));
    const ajv = new Ajv2020({ strict: false });
    const property = fc.asyncProperty(related, async ([old, other, key]) => {
      const next = key ? { [key]: [other, old] } : other;
      const [before, after] = [ajv.compile(old), ajv.compile(next)];
      const { breaks } = await judge(echo(old, {}), echo(next, {}));
      if (!breaks.includes("request"))
        assert.deepEqual(
          values.filter((it) => before(it) && !after(it)),
          [],
        );
      if (!breaks.includes("response"))
        assert.deepEqual(
          values.filter((it) => after(it) && !before(it)),
          [],
        );
      assert.deepEqual(await differences(echo(next, {}), echo(next, {})), []);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
