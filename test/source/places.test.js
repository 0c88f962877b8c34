import assert from "node:assert/strict";
import { generate, load } from "xidl-trait";
import { placesOf } from "../../dist/driver/load.js";

const YAML = `openapi: 3.1.0
info: { title: T, version: "1" }
tags:
  - name: pets
paths:
  /pets:
    parameters:
      - $ref: "#/components/parameters/Limit"
    post:
      operationId: add
      tags: [pets]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Pet" }
      responses:
        404:
          description: Gone
components:
  parameters:
    Limit: { name: limit, in: query, schema: { type: integer } }
  schemas:
    Pet:
      properties:
        name:
          type: [string, "null"]
          maxLength: 9`;

const IDL = `struct Pet {
  @optional
  @max_length(9)
  string name;
};
exception Gone {};
interface Pets {
  void add(
    @query long limit,
    @flatten Pet pet)
    raises (Gone);
};`;

/** The text at the place of each kind of node. */
function pointedAt({ hir }) {
  const [group] = hir.groups;
  const [operation] = group.operations;
  const [declaration] = hir.types;
  const [property] = declaration.type.properties;
  const nodes = {
    group: [group],
    operation: [operation],
    parameter: [operation.parameters[0]],
    body: [operation.body],
    content: [operation.body.content[0]],
    response: [operation.responses.at(-1)],
    declaration: [declaration],
    property: [property],
    keyword: [property.type, "maxLength"],
    absent: [property.type, "pattern"],
  };
  return Object.fromEntries(
    Object.entries(nodes).map(([kind, [node, keyword]]) => {
      const { line, excerpt, excerptOffset, length } = placesOf(hir).of(node, keyword).locate()();
      return [kind, `${line} ${excerpt.slice(excerptOffset, excerptOffset + length)}`];
    }),
  );
}

describe("the places beside a HIR", () => {
  it("lead into OpenAPI, through references", async () => {
    assert.deepEqual(pointedAt(await load("a.yaml", { text: YAML })), {
      ...{ group: "4 n", operation: "9 post", parameter: "21 Limit", body: "12 requestBody" },
      ...{ content: "14 application/json", response: "17 404", declaration: "23 Pet", property: "25 name" },
      ...{ keyword: "27 9", absent: "25 name" },
    });
  });

  it("lead into IDL", async () => {
    assert.deepEqual(pointedAt(await load("a.idl", { text: IDL })), {
      ...{ group: "7 Pets", operation: "8 add", parameter: "9 limit", body: "10 pet", content: "10 pet" },
      ...{ response: "11 Gone", declaration: "1 Pet", property: "4 name", keyword: "3 @max_length", absent: "4 name" },
    });
  });

  it("lead into a stored HIR", async () => {
    const [{ filecontent: text }] = (await generate(await load("a.idl", { text: IDL }), { lang: "hir" })).files;
    const line = text.split("\n").findIndex((it) => it.includes('"maxLength"')) + 1;
    assert.equal(pointedAt(await load("a.hir.json", { text })).keyword, `${line} 9`);
  });

  it("give a target's refusal its line, in a part of the contract too", async () => {
    const text = "interface A {\n  void f();\n  @server_stream long watch();\n};";
    const loaded = await load("a.idl", { text });
    for (const options of [{}, { includeOperation: ["watch"] }]) {
      const { diagnostics } = await generate(loaded, { lang: "jsonrpc", ...options }).catch((error) => error);
      assert.deepEqual(
        diagnostics.map(({ code, place }) => [code, place.line, place.column]),
        [["not-jsonrpc", 3, 23]],
      );
    }
  });
});
