import assert from "node:assert/strict";
import { load } from "xidl-trait";
import { content, faults, loadSpec, openapi, operation, ref } from "../support/specs.js";
import { convert, tripFault } from "../support/trips.js";

const toOpenApi = async (spec) => JSON.parse((await convert(await loadSpec(spec), "openapi")).text);
const toIdl = async (spec) => (await convert(await loadSpec(spec), "idl")).text;
const firstOperation = ({ paths }) => Object.values(Object.values(paths)[0])[0];
const bodyOf = (message) => message.content["application/json"].schema;

describe("an edit to the OpenAPI between two IDL files wins over the extensions:", () => {
  const IDL = `
    enum Color { @rename("r") red, green };
    union Choice switch (Color) { case red: octet level; };
    @rename_all("camelCase") struct User { string first_name; char initial; };
    interface Users { @put("/users/{id}") User save(uint8 id, string name, @optional long age, out boolean created); attribute long limit; };`;
  const schemas = (document) => document.components.schemas;

  for (const [what, edit, expected] of [
    [
      "a new parameter",
      (it) => firstOperation(it).parameters.push({ name: "dry", in: "query", schema: { type: "boolean" } }),
      "@optional int32 age, @query @optional boolean dry, out boolean created",
    ],
    [
      "a field taken from a body",
      (it) => delete bodyOf(firstOperation(it).requestBody).properties.age,
      "User save(uint8 id, string name, out boolean created);",
    ],
    [
      "a field put into a response",
      (it) =>
        Object.assign(bodyOf(firstOperation(it).responses[200]).properties, { note: { type: ["string", "null"] } }),
      "@optional out string note",
    ],
    [
      "a wider range",
      (it) => Object.assign(firstOperation(it).parameters[0].schema, { maximum: 999 }),
      "@range(min = 0, max = 999) integer id",
    ],
    [
      "a narrower range",
      (it) => Object.assign(firstOperation(it).parameters[0].schema, { maximum: 9 }),
      "@max(9) uint8 id",
    ],
    [
      "another type",
      (it) => Object.assign(schemas(it).User.properties, { firstName: { type: "boolean" } }),
      "boolean first_name;",
    ],
    [
      "other values of an enum",
      (it) => Object.assign(schemas(it).Color, { enum: ["green", "blue"] }),
      "enum Color {\n    green,\n    blue\n};",
    ],
    [
      "a branch that no union has",
      (it) => schemas(it).Choice.oneOf.push({ type: "string" }),
      "@one_of(ChoiceRed, string) typedef any Choice;",
    ],
    [
      "another status",
      (it) => Object.assign(firstOperation(it), { responses: { 202: { description: "Later" } } }),
      '@status(202, "Later")',
    ],
    ["a setter that is gone", (it) => delete it.paths["/attribute/limit"].post, "readonly attribute int32 limit;"],
  ]) {
    it(what, async () => {
      const document = await toOpenApi(IDL);
      edit(document);
      const idl = await toIdl(document);
      assert.ok(idl.includes(expected), idl);
    });
  }
});

describe("a conversion", () => {
  it("shows an edit to the IDL in the OpenAPI that comes back", async () => {
    const idl = await toIdl(
      openapi(
        {},
        {
          schemas: {
            Pet: { type: "object", required: ["age"], properties: { age: { type: ["integer", "null"], minimum: 3 } } },
          },
        },
      ),
    );
    assert.match(idl, /@nullable @min\(3\) integer age;/);
    const { components } = await toOpenApi(idl.replace("@min(3) integer age;", "@min(4) integer age; string name;"));
    assert.deepEqual(components.schemas.Pet, {
      type: "object",
      required: ["age", "name"],
      properties: { age: { type: ["integer", "null"], minimum: 4 }, name: { type: "string" } },
    });
  });

  it("adds no extension to OpenAPI that came from OpenAPI", async () => {
    const paths = {
      "/b": { get: operation("b", { tags: ["x"] }) },
      "/a": { put: operation("a", { tags: ["y"], requestBody: content(ref("A")) }) },
    };
    assert.doesNotMatch(
      JSON.stringify(await toOpenApi(await toIdl(openapi(paths, { schemas: { A: { type: "string" } } })))),
      /x-xidl/,
    );
  });

  it("keeps an id whose end is an identifier and whose whole is none", async () => {
    assert.equal(await tripFault(await loadSpec(openapi({ "/a": { get: operation(".List") } })), "idl"), undefined);
  });

  it("keeps text that looks like code as text", async () => {
    const description = 'ends */ here\n#include "x"\n@no_security \\';
    const spec = openapi({ "/a": { get: operation("a", { description, summary: `${description}\r` }) } });
    assert.deepEqual(firstOperation(await toOpenApi(await toIdl(spec))), spec.paths["/a"].get);
  });

  it("does not let an extension smuggle one of our annotations into IDL", async () => {
    const spec = openapi({ "/a": { get: operation("a", { "x-xidl-annotations": [{ name: "no_security" }] }) } });
    assert.match((await faults(spec))[0], /warning\[wrong-type\]: .* it is ignored/);
    assert.doesNotMatch(await toIdl(spec), /no_security/);
  });

  for (const [spec, expected] of [
    ["@inline exception Unused {};", "1:19 warning[not-carried]: nothing raises `Unused`, so it is left out"],
    ["/// Words.\nmodule m {};", "2:8 warning[not-carried]: the documentation of a module is left out"],
    [
      openapi({}, { responses: { Spare: { $ref: "#/nowhere" } } }),
      "10:7 warning[not-carried]: the unused `Spare` is left out, for this error: `#/nowhere` points at nothing",
    ],
  ]) {
    it(`says what it cannot carry: ${expected}`, async () =>
      assert.deepEqual(await faults(spec, { converting: true }), [expected]));
  }
});

describe("OpenAPI output", () => {
  it("describes what the router does: every route, integer ranges, schemes and the error", async () => {
    const document = await toOpenApi(
      'interface A { @get("/a/{*rest}") @path("/b/{*rest}") @http_bearer void f(string rest, int8 n); };',
    );
    assert.deepEqual(Object.keys(document.paths), ["/a/{rest}", "/b/{rest}"]);
    const { parameters, security, responses } = firstOperation(document);
    assert.deepEqual(parameters[1], {
      name: "n",
      in: "query",
      required: true,
      schema: { type: "integer", format: "int8", minimum: -128, maximum: 127 },
    });
    assert.deepEqual(
      [security, document.components.securitySchemes],
      [[{ http_bearer: [] }], { http_bearer: { type: "http", scheme: "bearer" } }],
    );
    assert.equal(responses.default.$ref, "#/components/responses/xidl.Error");
    assert.deepEqual(bodyOf(document.components.responses["xidl.Error"]).required, ["code", "msg"]);
  });

  it("is 3.2 for a stream, whose items it describes", async () => {
    const document = await toOpenApi(
      'interface A { @server_stream @stream_codec("sse") boolean f(); @client_stream void g(sequence<string> lines); };',
    );
    assert.equal(document.openapi, "3.2.0");
    const events = firstOperation(document).responses[200].content["text/event-stream"].itemSchema.oneOf;
    assert.deepEqual(
      events.map(({ properties }) => properties.event.const),
      ["next", "complete", "error"],
    );
    assert.deepEqual(events[0].properties.data.contentSchema, { type: "boolean" });
    assert.deepEqual(document.paths["/g"].post.requestBody.content, {
      "application/x-ndjson": { itemSchema: { type: "string" } },
    });
  });

  it("has a WebSocket as a 101 with an extension for its messages", async () => {
    const { responses, "x-xidl-websocket": socket } = firstOperation(
      await toOpenApi("interface A { @bidi_stream void f(string a, out boolean b); };"),
    );
    assert.deepEqual(
      [Object.keys(responses), socket.receives.required, socket.sends.required],
      [["101", "default"], ["a"], ["b"]],
    );
  });

  it("states the type that 3.0 leaves implied, for an empty list of properties too", async () => {
    const document = await toOpenApi({
      openapi: "3.0.0",
      components: { schemas: { A: { properties: {} }, B: { items: {} } } },
    });
    assert.deepEqual(document.components.schemas, { A: { type: "object" }, B: { type: "array", items: {} } });
  });

  it("upgrades 3.0", async () => {
    const text =
      "openapi: 3.0.0\ncomponents: { schemas: { A: { type: number, nullable: true, minimum: 1, exclusiveMinimum: true } } }";
    const document = JSON.parse((await convert(await load("a.yaml", { text }), "openapi")).text);
    assert.deepEqual(
      [document.openapi, document.components.schemas.A],
      ["3.1.0", { type: ["number", "null"], exclusiveMinimum: 1 }],
    );
  });
});
