import assert from "node:assert/strict";
import { describeWire } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { content, openapi, operation } from "../../support/specs.js";

const required = (name, place, type = "string") => ({ name, in: place, required: true, schema: { type } });
const start = fixture(
  openapi(
    {
      "/rest": { get: operation("plain") },
      "/rest?method=photos.list": { get: operation("list") },
      "/rest?acl&page={page}": { get: operation("acl") },
      "/detect": { post: operation("fromUrl", { requestBody: content({ type: "string" }) }) },
      "/detect#text": { post: operation("fromText", { requestBody: content({ type: "string" }, "text/plain") }) },
      "/keyed": { get: operation("keyed", { parameters: [required("key", "query")], security: [{ key: [] }] }) },
      "/sized": {
        post: operation("sized", {
          parameters: [required("Content-Length", "header", "integer")],
          requestBody: content({ type: "string" }),
        }),
      },
    },
    { securitySchemes: { key: { type: "apiKey", in: "query", name: "key" } } },
  ),
);
const options = { security: { key: (value) => value === "k" }, client: { auth: { key: "k" } } };

describeWire("what real specs declare", () => {
  it("a query in the path tells routes of one shape apart, and the client sends it", async () => {
    const { client, call, calls } = await start({}, options);
    for (const target of ["/rest?method=photos.list", "/rest?acl", "/rest?method=other"]) await call(`GET ${target}`);
    for (const name of ["list", "acl", "plain"]) await client[name]();
    assert.deepEqual(
      calls.map(({ name }) => name),
      ["list", "acl", "plain", "list", "acl", "plain"],
    );
  });

  it("the body's media type tells them apart", async () => {
    const { client, calls } = await start({}, options);
    for (const name of ["fromText", "fromUrl"]) await client[name]({ body: "x" });
    assert.deepEqual(
      calls.map(({ name }) => name),
      ["fromText", "fromUrl"],
    );
  });

  it("a key that is a parameter too is sent once", async () => {
    const { client, calls } = await start({}, options);
    await client.keyed({ query: { key: "ignored" } });
    assert.deepEqual(calls[0].request, { query: { key: "k" } });
  });

  it("a Content-Length parameter is the body's true length", async () => {
    const { client, calls } = await start({}, options);
    await client.sized({ headers: { "Content-Length": 1 }, body: "abc" });
    assert.deepEqual(calls[0].request, { headers: { "Content-Length": 5 }, body: "abc" });
  });
});
