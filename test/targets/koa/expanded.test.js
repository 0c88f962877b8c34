import assert from "node:assert/strict";
import { describeClients } from "../../support/deployments.js";
import { all, fixture } from "../../support/fixture.js";
import { answer, integer, object, parameter, string } from "../../support/schemas.js";
import { content, openapi, operation } from "../../support/specs.js";

const style = "expanded";

/** An API whose `name` notes its arguments, less the context, and gives `result`. */
function noting(name, result) {
  const seen = [];
  const method = (...values) => {
    assert.ok(values.pop().signal instanceof AbortSignal);
    seen.push(values);
    return result;
  };
  return { seen, api: { [name]: method } };
}

describeClients("--style expanded from IDL", () => {
  const start = fixture(
    `
    @http(404) exception Missing { string what; };
    interface Users {
      @get(path = "/users/{id}") string find(@optional string lang, uint32 id);
      @get void traced(@header @rename("X-Trace") string trace, @cookie string sid);
      @post string create(string name, @header string tenant, @query boolean dry, @optional uint8 age, out uint32 id);
      @post void touch(@optional string note);
      @get @http_bearer string me();
      @get void ping();
      @get string tagged(@header out string etag);
      @get string risky() raises (Missing);
      @server_stream sequence<uint8> count(uint8 to);
    };`,
    { style },
  );
  const security = { http_bearer: () => true };

  for (const [name, values, line, message, result, wire] of [
    ["find", ["en", 7], "GET /users/7?lang=en", {}, "ann", '"ann"'],
    ["find", [undefined, 7], "GET /users/7", {}, "", '""'],
    ["traced", ["t", "s"], "GET /traced", { headers: { "x-trace": "t", cookie: "sid=s" } }, undefined, ""],
    [
      "create",
      ["ann", "t", true, 3],
      "POST /create?dry=true",
      { headers: { tenant: "t" }, json: { name: "ann", age: 3 } },
      { return: "ok", id: 1 },
      '{"return":"ok","id":1}',
    ],
    ["touch", [undefined], "POST /touch", {}, undefined, ""],
    ["ping", [], "GET /ping", {}, undefined, ""],
    ["tagged", [], "GET /tagged", {}, { headers: { etag: "1" }, body: "a" }, '"a"'],
    ["risky", [], "GET /risky", {}, { status: 404, body: { what: "it" } }, '{"what":"it"}'],
  ]) {
    it(`passes ${line} as ${name}(${values})`, async () => {
      const { seen, api } = noting(name, result);
      const { ask, client } = await start(api, { security });
      assert.equal((await ask(line, message)).text, wire);
      assert.deepEqual(await client[name](...values), result);
      assert.deepEqual(seen, [values, values]);
    });
  }

  it("passes auth before the context", async () => {
    const { seen, api } = noting("me", "ann");
    const { client } = await start(api, { security });
    assert.deepEqual([await client.me({ auth: { http_bearer: "t" } }), seen], ["ann", [[{ http_bearer: "t" }]]]);
    await assert.rejects(client.me(), { code: 401 });
  });

  it("keeps the request object for a stream", async () => {
    const { client } = await start({ count: ({ query }) => ({ status: 200, body: [query.to] }) }, { security });
    assert.deepEqual(await all((await client.count({ query: { to: 3 } })).body), [3]);
  });
});

describeClients("--style expanded from OpenAPI", () => {
  it("has the parameters in order, with their defaults, and then the body", async () => {
    const parameters = [parameter("query", "a.b", { ...integer, default: 1 }), parameter("path", "id", integer)];
    const pet = object({ name: string });
    const put = operation("put", { parameters, requestBody: content(pet), responses: { 201: answer(pet) } });
    const { seen, api } = noting("put", { name: "b" });
    const { client } = await fixture(openapi({ "/{id}": { put } }), { style })(api);
    assert.deepEqual(
      [await client.put(undefined, 7, { name: "a" }), await client.put(2, 7)],
      [{ name: "b" }, { name: "b" }],
    );
    assert.deepEqual(seen, [
      [1, 7, { name: "a" }],
      [2, 7, undefined],
    ]);
  });
});
