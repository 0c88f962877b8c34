import assert from "node:assert/strict";
import { describeClients } from "../../support/deployments.js";
import { fixture, typed } from "../../support/fixture.js";
import { CASES, schemaSpec } from "../../support/schema-cases.js";
import { answer, array, integer, object, parameter, post, string } from "../../support/schemas.js";
import { openapi, ref } from "../../support/specs.js";

describe("a schema", () => {
  for (const [version, cases] of Object.entries(CASES)) {
    const start = fixture(schemaSpec(version));
    for (const [name, { valid, invalid = [], unchecked = [] }] of Object.entries(cases)) {
      it(`${name} in ${version} admits just its values`, async () => {
        const { handed, ask } = await start();
        for (const json of valid) assert.deepEqual(await handed(`POST /${name}`, { json }), { body: json });
        for (const json of [...invalid, ...unchecked])
          assert.equal((await ask(`POST /${name}`, { json })).status, 400, JSON.stringify(json));
      });
    }
  }

  it("with a discriminator reports only the faults of the tagged branch", async () => {
    const { ask, refusal } = await fixture(schemaSpec("3.2.0"))();
    const { details } = (await ask("POST /Pay", { json: { kind: "card", number: 1 } })).body;
    assert.deepEqual(details, [{ in: "body", pointer: "/number", message: "must be string" }]);
    assert.equal(await refusal("POST /Pay", { json: { kind: "x" } }), '400 body /kind must be one of "card", "Cash"');
  });
});

const echoing = (id, schema, rest) => post(id, schema, undefined, { responses: { 200: answer(schema) }, ...rest });

describe("readOnly and writeOnly values", () => {
  const User = object({
    id: { ...integer, readOnly: true },
    password: { ...string, writeOnly: true },
    friends: array(ref("User")),
  });
  const start = fixture(openapi({ "/": echoing("save", { oneOf: [ref("User"), string] }) }, { schemas: { User } }));

  it("are dropped on the way in and on the way out, at any depth", async () => {
    const stored = { id: 1, password: "p", friends: [{ id: 2, password: "q" }] };
    let handed;
    const { ask } = await start({
      save({ body }) {
        handed = body;
        return { status: 200, body: stored };
      },
    });
    const { body } = await ask("POST /", { json: { ...stored, id: "not even checked" } });
    assert.deepEqual(handed, { password: "p", friends: [{ password: "q" }] });
    assert.deepEqual([body, stored.password], [{ id: 1, friends: [{ id: 2 }] }, "p"]);
  });

  it("are not sent where only a condition declares them", async () => {
    const schema = {
      ...object({ kind: string }),
      if: { required: ["kind"] },
      then: { properties: { pin: { writeOnly: true } } },
    };
    const save = ({ body }) => ({ status: 200, body: { ...body, seen: body.pin } });
    const { ask } = await fixture(openapi({ "/": echoing("save", schema) }))({ save });
    assert.deepEqual((await ask("POST /", { json: { kind: "a", pin: 1 } })).body, { kind: "a", seen: 1 });
  });

  it("are not sent from a class, a toJSON, or a value that fits no branch", async () => {
    const user = { id: 1, password: "p" };
    for (const body of [
      Object.assign(new (class {})(), user),
      { toJSON: () => user },
      { ...user, friends: 1 },
      { friends: { toJSON: () => [user] } },
    ]) {
      const { ask } = await start({ save: () => ({ status: 200, body }) });
      assert.doesNotMatch((await ask("POST /", { json: "" })).text, /password/);
    }
  });
});

describeClients("--int64 bigint", () => {
  const int64 = { ...integer, format: "int64" };
  const schema = object({ id: int64, ids: array({ ...integer, format: "uint64" }), n: integer, text: string });
  const parameters = [parameter("path", "id", int64), parameter("query", "from", { ...int64, default: 5 })];
  const start = fixture(openapi({ "/{id}": echoing("save", schema, { parameters }) }), { int64: "bigint" });
  const json = (text) => typed("application/json", text);

  it("keeps every digit, in both directions", async () => {
    let handed;
    const save = (request) => {
      handed = request;
      return { status: 200, body: request.body };
    };
    const { ask, client } = await start({ save }, { validateResponses: true });
    const text = '{"id":-9223372036854775808,"ids":[1,18446744073709551615],"n":3,"text":"9007199254740995"}';
    const body = { id: -(2n ** 63n), ids: [1n, 2n ** 64n - 1n], n: 3, text: "9007199254740995" };
    assert.equal((await ask("POST /9007199254740995", json(text))).text, text);
    assert.deepEqual(handed, { path: { id: 9007199254740995n }, query: { from: 5n }, body });
    assert.deepEqual((await client.save({ path: { id: 1n }, body })).body, body);
  });

  it("finds a long integer inside a constant", async () => {
    const { ask } = await fixture(openapi({ "/": post("one", { const: { a: 1e17 } }) }), { int64: "bigint" })();
    for (const [digits, status] of Object.entries({ 100000000000000000: 204, "100000000000000001": 400 }))
      assert.equal((await ask("POST /", json(`{"a":${digits}}`))).status, status);
  });

  it("passes over a long string of escapes", async () => {
    const text = '"'.repeat(500_000);
    const { ask } = await start({ save: ({ body }) => ({ status: 200, body }) });
    const { body } = await ask("POST /1", { json: { text, id: 2 ** 52 } });
    assert.ok(body.text === text && body.id === 2 ** 52);
  });

  it("refuses what is out of range, or not exact", async () => {
    const { refusal } = await start();
    for (const text of [
      '{"id":9223372036854775808}',
      '{"ids":[-1]}',
      '{"n":9007199254740995}',
      '{"id":1e18}',
      '{"id":"1"}',
      '{"text":9007199254740995}',
    ])
      assert.match(await refusal("POST /1", json(text)), /^400 body \//, text);
  });
});

describe("validation", () => {
  it("takes nested unions in linear time", async () => {
    const branch = (name) => object({ next: ref("Node"), [name]: integer }, [name]);
    const start = fixture(
      openapi({ "/": post("deep", ref("Node")) }, { schemas: { Node: { anyOf: [branch("a"), branch("b")] } } }),
    );
    let json = { a: "wrong" };
    for (let level = 0; level < 100; level++) json = { a: 1, b: 1, next: json };
    assert.equal((await (await start()).ask("POST /", { json })).status, 400);
  });

  it("can leave formats alone", async () => {
    const start = fixture(openapi({ "/": post("mail", { ...string, format: "email" }) }));
    assert.deepEqual(await (await start({}, { validateFormats: false })).handed("POST /", { json: "x" }), {
      body: "x",
    });
  });
});
