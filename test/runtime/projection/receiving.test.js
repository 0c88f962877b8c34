import assert from "node:assert/strict";
import { describeClients } from "../../support/deployments.js";
import { all, fixture, typed } from "../../support/fixture.js";
import { answer, array, get, gives, integer, object, parameter, post, string } from "../../support/schemas.js";
import { openapi, ref } from "../../support/specs.js";

const schemas = {
  Named: object({ name: string }, ["name"]),
  User: {
    allOf: [ref("Named")],
    ...object({
      friends: array(ref("User")),
      byRole: { type: "object", additionalProperties: ref("Named") },
      notes: { type: "object" },
      pay: { anyOf: [object({ card: integer }, ["card"]), object({ iban: string }, ["iban"])] },
    }),
  },
};
const FORM = "application/x-www-form-urlencoded";
const start = fixture(
  openapi(
    {
      "/": post("save", ref("User")),
      "/form": post("form", ref("User"), FORM),
      "/items": post("items", ref("User"), "application/x-ndjson"),
      "/find": get("find", [parameter("query", "by", ref("Named"), { style: "deepObject" })]),
      "/echo": post("echo", ref("Named"), undefined, { responses: { 200: answer(ref("Named")) } }),
      "/one": gives("one", ref("Named")),
      "/closed": post("closed", object({ name: string }, [], { additionalProperties: false })),
    },
    { schemas },
  ),
);
const DROP = { undeclaredProperties: "drop" };
const isAdmin = true;

describe('a request under undeclaredProperties: "drop"', () => {
  it("reaches the handler with the declared properties alone, at any depth", async () => {
    const user = (salt) => ({
      name: "a",
      friends: [{ name: "b", friends: [{ name: "c", ...salt }], ...salt }],
      byRole: { boss: { name: "d", ...salt } },
      notes: { isAdmin },
      pay: { card: 1, ...salt },
      ...salt,
    });
    const json = user({ isAdmin });
    assert.deepEqual((await (await start({}, DROP)).handed("POST /", { json })).body, user());
    assert.deepEqual((await (await start()).handed("POST /", { json })).body, json);
  });

  it("has nothing of a branch that it does not fit, and all of those that it does", async () => {
    const { handed } = await start({}, DROP);
    const pay = async (it) => (await handed("POST /", { json: { name: "a", pay: it } })).body.pay;
    assert.deepEqual(await pay({ card: "unchecked", iban: "x" }), { iban: "x" });
    assert.deepEqual(await pay({ card: 1, iban: "x", isAdmin }), { card: 1, iban: "x" });
  });

  it("is the same in forms, parameters and streams", async () => {
    let seen;
    const items = async ({ body }) => {
      seen = await all(body);
      return { status: 204 };
    };
    const { handed, ask } = await start({ items }, DROP);
    assert.deepEqual((await handed("POST /form", typed(FORM, "name=a&isAdmin=1"))).body, { name: "a" });
    assert.deepEqual((await handed("GET /find?by[name]=a&by[isAdmin]=1")).query, { by: { name: "a" } });
    await ask("POST /items", typed("application/x-ndjson", '{"name":"a","isAdmin":true,"__proto__":{"a":1}}\n'));
    assert.deepEqual(seen, [{ name: "a" }]);
  });

  it("is validated first", async () => {
    const { refusal } = await start({}, DROP);
    assert.equal(await refusal("POST /closed", { json: { isAdmin } }), "400 body /isAdmin is not allowed");
  });
});

describeClients("undeclaredProperties", () => {
  it("may differ between request and response", async () => {
    const echo = ({ body }) => ({ status: 200, body: { ...body, name: Object.keys(body).join(), hash: "h" } });
    const sent = async (undeclaredProperties) =>
      (await (await start({ echo }, { undeclaredProperties })).ask("POST /echo", { json: { name: "", isAdmin } })).body;
    assert.deepEqual(await sent({ request: "drop" }), { name: "name", hash: "h" });
    assert.deepEqual(await sent({ request: "keep", response: "drop" }), { name: "name,isAdmin" });
  });

  it("works in a client too", async () => {
    const one = () => ({ status: 200, body: { name: "a", added: 1 } });
    assert.deepEqual((await (await start({ one }, { client: DROP })).client.one()).body, { name: "a" });
  });

  it("is refused where it is misspelt", async () => {
    for (const undeclaredProperties of ["Drop", true, null, { responses: "drop" }, { request: "strip" }]) {
      await assert.rejects(start({}, { undeclaredProperties }), /undeclaredProperties must be/);
      await assert.rejects(start({}, { client: { undeclaredProperties } }), /undeclaredProperties must be/);
    }
  });
});
