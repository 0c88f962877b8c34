import assert from "node:assert/strict";
import { decode } from "@msgpack/msgpack";
import { fixture } from "../../support/fixture.js";
import { answer, array, get, gives, integer, object, parameter, post, string } from "../../support/schemas.js";
import { faults, openapi, ref } from "../../support/specs.js";

const secret = { ...string, writeOnly: true };
const closed = (properties, required) => object(properties, required, { additionalProperties: false });
const email = { ...string, format: "email" };
const tag = (name) => ({ const: name });
const schemas = {
  Account: object({ email, password: secret }, ["email"]),
  Guest: object({ nick: string }),
  Token: secret,
};
const Full = closed({ id: integer, email }, ["id", "email"]);
const Brief = closed({ id: integer }, ["id"]);
const hash = "h";

// A schema, what a handler returns, what is sent under "keep", and under "drop" where that differs.
const CASES = {
  "a closed object": [closed({ id: integer }), { id: 1, hash }, { id: 1 }],
  "an object that says nothing of others": [object({ id: integer }), { id: 1, hash }, { id: 1, hash }, { id: 1 }],
  "an object that admits others": [object({ id: integer }, [], { additionalProperties: true }), { id: 1, hash }],
  "a free-form object": [object({ meta: { type: "object" }, any: {} }), { meta: { a: { hash } }, any: [{ hash }] }],
  "a name that is only required": [object({ id: integer }, ["hash"]), { id: 1, hash }],
  "patterns beside properties": [
    object({ id: integer }, [], { patternProperties: { "^x-": string } }),
    { id: 1, "x-a": "a", hash },
    { id: 1, "x-a": "a", hash },
    { id: 1, "x-a": "a" },
  ],
  "parts that are closed together": [
    { allOf: [object({ a: integer }), object({ b: integer })], unevaluatedProperties: false },
    { a: 1, b: 2, hash },
    { a: 1, b: 2 },
  ],
  "a property that is false": [{ properties: { hash: false }, additionalProperties: true }, { a: 1, hash }, { a: 1 }],
  "a property that must not be there": [{ type: "object", not: { required: ["hash"] } }, { a: 1, hash }, { a: 1 }],
  "names that are ruled out": [{ type: "object", propertyNames: { enum: ["a"] } }, { a: 1, hash }, { a: 1 }],
  "a closed tuple": [{ type: "array", prefixItems: [integer], items: false }, [1, hash], [1]],
  "secret items": [object({ codes: array(ref("Token"), { minItems: 1 }) }), { codes: [hash] }, { codes: [] }],
  "a secret position": [{ prefixItems: [secret, integer, secret] }, [hash, 1, hash], [null, 1]],
  "a map's secret values": [object({ a: integer }, [], { additionalProperties: secret }), { a: 1, hash }, { a: 1 }],
  "secret patterns": [{ type: "object", patternProperties: { "^h": secret } }, { a: 1, hash }, { a: 1 }],
  "a secret branch": [array({ oneOf: [secret, integer] }), [hash, 1], [1]],
  "a secret of the branch that a value just misses": [
    { anyOf: [ref("Account"), ref("Guest")] },
    { email: "root@localhost", password: hash },
    { email: "root@localhost" },
  ],
  "a secret of another branch": [
    { anyOf: [ref("Account"), ref("Guest")] },
    { nick: "n", password: hash },
    { nick: "n" },
  ],
  "a secret deep in another branch": [
    { oneOf: [object({ kind: tag("a"), to: ref("Account") }), object({ kind: tag("b"), to: { type: "object" } })] },
    { kind: "b", to: { a: 1, password: hash } },
    { kind: "b", to: { a: 1 } },
  ],
  "a secret of a near branch that the fitting one declares": [
    { anyOf: [ref("Account"), object({ email: string, password: string })] },
    { email: "root@localhost", password: hash },
    { email: "root@localhost" },
  ],
  "a name that is secret under another tag only": [
    { oneOf: [object({ kind: tag("a"), key: secret }), object({ kind: tag("b"), key: string })] },
    { kind: "b", key: "public" },
  ],
  "a closed branch beside an open one": [
    { anyOf: [Full, object({ id: integer })] },
    { id: 1, email: "a@b.example", hash },
    { id: 1, email: "a@b.example" },
  ],
  "the fuller of two closed branches": [
    { oneOf: [Brief, Full] },
    { id: 1, email: "a@b.example", hash },
    { id: 1, email: "a@b.example" },
  ],
  "two closed branches that exclude each other": [
    { anyOf: [closed({ a: integer }), closed({ b: integer })] },
    { a: 1, b: 2 },
    { a: 1 },
  ],
  "two open branches that both fit": [
    { anyOf: [object({ a: integer }), object({ b: integer })] },
    { a: 1, b: 2, hash },
    { a: 1, b: 2, hash },
    { a: 1, b: 2 },
  ],
  "branches that only a pattern tells apart": [
    { oneOf: ["a", "b"].map((name) => object({ id: { ...string, pattern: `^${name}` }, [name]: integer }, ["id"])) },
    { id: "b1", a: 1, b: 2 },
    { id: "b1", a: 1, b: 2 },
    { id: "b1", b: 2 },
  ],
  "lists of different closed objects": [
    { anyOf: [array(closed({ a: integer })), array(closed({ b: integer }))] },
    [{ b: 1, hash }],
    [{ b: 1 }],
  ],
  "a free-form branch": [{ anyOf: [closed({ a: integer }), { type: "object" }] }, { b: { hash } }],
  "a prohibition beside two branches that both fit": [
    { anyOf: [object({ id: integer, hash: string }), object({ id: integer })], not: { required: ["hash"] } },
    { id: 1, hash },
    { id: 1 },
  ],
  "a closed part beside two branches that both fit": [
    { ...closed({ id: integer }), anyOf: [object({ id: integer, hash: string }), object({ id: integer })] },
    { id: 1, hash },
    { id: 1 },
  ],
  "a free-form branch beside a closed one that fits": [
    { anyOf: [closed({ id: integer, to: Brief }), { type: "object" }] },
    { id: 1, to: { id: 1, hash }, hash },
    { id: 1, to: { id: 1, hash }, hash },
    { id: 1, to: { id: 1 } },
  ],
  "a free-form property beside a closed one": [
    { anyOf: [object({ meta: closed({ a: integer }) }), object({ meta: { type: "object" } })] },
    { meta: { hash } },
    { meta: { hash } },
    { meta: {} },
  ],
  "a free-form property that two fitting branches close": [
    { ...object({ to: { type: "object" } }), anyOf: [object({ to: Brief }), object({ to: Brief, id: integer })] },
    { to: { id: 1, hash } },
    { to: { id: 1 } },
  ],
  "a closed branch that a type rules out": [
    { oneOf: [closed({ id: string }), object({ id: integer })] },
    { id: 1, hash },
    { id: 1, hash },
    { id: 1 },
  ],
  "a closed branch that only a format rules out": [
    { anyOf: [closed({ email }), object({ email: string })] },
    { email: "x", hash },
    { email: "x" },
  ],
  "a name that is secret under another tag, and required here": [
    { oneOf: [object({ kind: tag("a"), key: secret }), object({ kind: tag("b") }, ["key"])] },
    { kind: "b", key: "public" },
  ],
  "what a condition forbids": [
    array({
      ...object({ open: { type: "boolean" }, hash: string }),
      if: { properties: { open: tag(true) } },
      then: { properties: { hash: false } },
    }),
    [true, false].map((open) => ({ open, hash })),
    [{ open: true }, { open: false, hash }],
  ],
  "a free-form object under a condition": [
    { type: "object", if: { required: ["a"] }, then: { properties: { b: integer } } },
    { a: 1, b: 2, hash },
  ],
};

// Values that fit no branch: what is sent, and the fault under `validateResponses`.
const FAULTY = {
  "a wrong type": [closed({ id: integer }), { id: 1.9, hash }, { id: 1.9 }, "/id must be integer"],
  "a null": [closed({ name: string }), { name: null, hash }, { name: null }, "/name must be string"],
  "a missing property": [Brief, { hash }, {}, "/id is required"],
  "a wrong type where another branch asks nothing": [
    { anyOf: [closed({ a: integer }), closed({ b: integer })] },
    { a: "x", hash },
    { a: "x" },
    "/a must be integer",
  ],
  "a bad format where a smaller branch would do": [
    { oneOf: [Full, Brief] },
    { id: 1, email: "x" },
    { id: 1 },
    "/email",
  ],
  "a wrong enum where a smaller branch would do": [
    { oneOf: [Brief, closed({ id: integer, role: { enum: ["a", "b"] } })] },
    { id: 1, role: "c" },
    { id: 1 },
    "/role",
  ],
  "a missing property where a smaller branch would do": [
    { oneOf: [Brief, closed({ id: integer, a: integer, b: integer }, ["a", "b"])] },
    { id: 1, a: 1 },
    { id: 1 },
    "/a",
  ],
  "a wrong item where a smaller list would do": [
    { anyOf: [array(Brief), array(Full)] },
    [{ id: 1, email: 5 }],
    [{ id: 1 }],
    "/0/email",
  ],
  "a value that fits no branch, of which one is secret": [array({ oneOf: [secret, integer] }), [1.5], [], "/0 fits no"],
  "a list in place of its one row": [
    ref("Account"),
    [{ email: "a", password: hash }],
    [{ email: "a" }],
    "must be object",
  ],
  "a row in place of a list": [array(ref("Account")), { email: "a", password: hash }, { email: "a" }, "must be array"],
  "an unknown tag": [
    { oneOf: [closed({ kind: tag("a"), password: secret }), closed({ kind: tag("b") })] },
    { kind: "c", password: hash, hash },
    { kind: "c" },
    "/kind",
  ],
};

const casesOf = (table) =>
  fixture(
    openapi(Object.fromEntries(Object.values(table).map(([schema], at) => [`/${at}`, gives(`give${at}`, schema)])), {
      schemas,
    }),
  );
const returning = (at, body) => ({ [`give${at}`]: () => ({ status: 200, body }) });

describe("what a handler returns", () => {
  const start = casesOf(CASES);
  Object.entries(CASES).forEach(([name, [, value, kept = value, dropped = kept]], at) => {
    it(`is cut to the contract: ${name}`, async () => {
      const before = structuredClone(value);
      for (const [undeclaredProperties, sent] of Object.entries({ keep: kept, drop: dropped })) {
        for (const validateResponses of [false, true]) {
          const { ask, errors } = await start(returning(at, value), { undeclaredProperties, validateResponses });
          assert.deepEqual([(await ask(`GET /${at}`)).text, errors], [JSON.stringify(sent), []]);
        }
      }
      assert.deepEqual(value, before);
    });
  });

  const faulty = casesOf(FAULTY);
  Object.entries(FAULTY).forEach(([name, [, value, sent, fault]], at) => {
    it(`keeps its fault for validateResponses: ${name}`, async () => {
      const options = { undeclaredProperties: "drop" };
      assert.deepEqual((await (await faulty(returning(at, value), options)).ask(`GET /${at}`)).body, sent);
      const { ask, errors } = await faulty(returning(at, value), { ...options, validateResponses: true });
      assert.equal((await ask(`GET /${at}`)).status, 500);
      assert.ok(errors[0].message.startsWith(`the response of give${at} does not fit the contract: body ${fault}`));
    });
  });
});

describe("an instance", () => {
  const User = object({ name: string, at: string }, ["name"]);
  const types = ["application/json", "application/xml", "application/msgpack"];
  const content = Object.fromEntries(types.map((type) => [type, { schema: User }]));
  const start = fixture(openapi({ "/": get("user", undefined, { responses: { 200: { description: "", content } } }) }));
  const giving = (body, options) => start({ user: () => ({ status: 200, body }) }, options);

  it("is sent as its toJSON has it, in every media type", async () => {
    const { ask } = await giving({ hash, toJSON: () => ({ name: new String("a"), at: new Date(0), run() {} }) });
    const [json, xml, packed] = await Promise.all(types.map((accept) => ask("GET /", { headers: { accept } })));
    const sent = { name: "a", at: "1970-01-01T00:00:00.000Z" };
    assert.deepEqual([json.body, decode(packed.bytes)], [sent, sent]);
    assert.match(xml.text, /<root><name>a<\/name><at>1970-01-01T00:00:00.000Z<\/at><\/root>$/);
  });

  it("is validated as it is sent, without its class's getters", async () => {
    class Row {
      get name() {
        return "a";
      }
    }
    for (const body of [new Row(), Object.defineProperty({}, "name", { value: "a" })]) {
      const { ask, errors } = await giving(body, { validateResponses: true });
      assert.equal((await ask("GET /")).status, 500);
      assert.match(errors[0].message, /body \/name is required/);
    }
  });

  it("is not read where it is left out", async () => {
    const row = { name: "a" };
    row.owner = row;
    Object.defineProperty(row, "lazy", { enumerable: true, get: () => assert.fail("read") });
    assert.deepEqual((await (await giving(row, { undeclaredProperties: "drop" })).ask("GET /")).body, { name: "a" });
  });
});

describe("text from a contract", () => {
  it("stays text", async () => {
    const names = ['"]; throw 1; //', "`${process.exit()}`", "\\", "\u2028", "__proto__", "constructor", "toJSON", ""];
    const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
    const schema = { anyOf: [closed(each(object({ ...each(integer), key: secret }))), string] };
    const paths = { "/": post("echo", schema, undefined, { responses: { 200: answer(schema) } }) };
    const echo = ({ body }) => ({ status: 200, body: { ...body, hash } });
    const { ask } = await fixture(openapi(paths))({ echo }, { undeclaredProperties: "drop", validateResponses: true });
    const { text } = await ask("POST /", { json: each({ ...each(1), key: "k", other: 1 }) });
    assert.equal(text, JSON.stringify(each(each(1))));
  });
});

describe("a header or a parameter", () => {
  const Filter = closed({ a: integer, id: { ...integer, readOnly: true }, key: secret });
  const headers = { "X-Filter": { schema: Filter }, "X-Key": { required: true, schema: secret } };
  const parameters = [parameter("query", "f", Filter, { style: "deepObject" })];
  const spec = openapi({ "/": get("find", parameters, { responses: { 204: { description: "", headers } } }) });

  it("is cut to the contract like a body", async () => {
    let url;
    const find = (_, { koa }) => {
      url = koa.url;
      return { status: 204, headers: { "X-Filter": { a: 1, key: hash, hash }, "X-Key": hash } };
    };
    const { client, ask } = await fixture(spec)({ find }, { validateResponses: true });
    await client.find({ query: { f: { toJSON: () => ({ a: 1, id: 2, hash }) } } });
    assert.equal(decodeURIComponent(url), "/?f[a]=1");
    const sent = (await ask("GET /")).headers;
    assert.deepEqual([sent["x-filter"], sent["x-key"]], ["a,1", undefined]);
  });

  it("gets a warning where all of it is writeOnly, as a body does", async () => {
    assert.match((await faults(spec)).join(), /^\d+:\d+ warning\[write-only-response\]: the response's `X-Key` is/);
    assert.match((await faults(openapi({ "/": gives("token", secret) }))).join(), /it is sent all the same$/);
  });
});
