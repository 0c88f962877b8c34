import assert from "node:assert/strict";
import { send } from "../../support/http.js";
import { serveSpec } from "../../support/module.js";
import { loadSpec, operation } from "../../support/specs.js";

const swagger = (fields, rest) => ({
  swagger: "2.0",
  info: { title: "T", version: "1" },
  paths: { "/a": { post: operation("a", fields) } },
  ...rest,
});
const list = (place, collectionFormat) => ({
  name: "n",
  in: place,
  type: "array",
  items: { type: "integer" },
  collectionFormat,
});

async function serving(spec, options) {
  const seen = [];
  const { url, client } = await serveSpec(spec, { a: (request) => seen.push(request) && { status: 204 } }, options);
  return { url, client, seen };
}

describe("Swagger 2.0", () => {
  for (const [format, query] of [
    [undefined, "n=1,2"],
    ["ssv", "n=1%202"],
    ["tsv", "n=1%092"],
    ["pipes", "n=1|2"],
    ["multi", "n=1&n=2"],
  ]) {
    it(`reads ?${query} under the collectionFormat ${format ?? "that is the default"}`, async () => {
      const { url, seen } = await serving(swagger({ parameters: [list("query", format)] }));
      await send(url, `POST /a?${query}`);
      assert.deepEqual(seen[0].query.n, [1, 2]);
    });
  }

  it("takes a body in the media types that the document or the operation consumes", async () => {
    const parameters = [{ name: "b", in: "body", required: true, schema: { $ref: "#/definitions/N" } }];
    const definitions = { N: { type: "integer", "x-nullable": true } };
    const { url } = await serving(
      swagger({ parameters, consumes: ["application/vnd.a+json"] }, { definitions, consumes: ["application/json"] }),
    );
    const status = async (type, body) =>
      (await send(url, "POST /a", { body, headers: { "content-type": type } })).status;
    assert.deepEqual(
      [
        await status("application/vnd.a+json", "null"),
        await status("application/vnd.a+json", '"1"'),
        await status("application/json", "1"),
      ],
      [204, 400, 415],
    );
  });

  it("takes formData as a form", async () => {
    const { url, seen } = await serving(swagger({ parameters: [list("formData")] }));
    await send(url, "POST /a", { body: "n=1,2", headers: { "content-type": "application/x-www-form-urlencoded" } });
    assert.deepEqual(seen[0].body.n, [1, 2]);
  });

  it("takes a file as a part of multipart", async () => {
    const { url, seen } = await serving(
      swagger({ parameters: [{ name: "f", in: "formData", type: "file", required: true }] }),
    );
    const body = new FormData();
    body.set("f", new File(["abc"], "a.txt"));
    await fetch(`${url}/a`, { method: "POST", body });
    assert.deepEqual([seen[0].body.f.name, seen[0].body.f.size], ["a.txt", 3]);
  });

  it("gives servers, schemes and response types as OpenAPI 3 has them", async () => {
    const securityDefinitions = {
      b: { type: "basic" },
      o: { type: "oauth2", flow: "application", tokenUrl: "/t", scopes: {} },
    };
    const responses = { 200: { description: "d", schema: { type: "file" } } };
    const { hir } = await loadSpec(
      swagger(
        { responses, produces: ["image/png"] },
        { host: "a.example", basePath: "/v1", schemes: ["https"], securityDefinitions },
      ),
    );
    assert.deepEqual(hir.servers, [{ url: "https://a.example/v1" }]);
    assert.deepEqual(hir.securitySchemes, [
      { name: "b", kind: "http", scheme: "basic" },
      { name: "o", kind: "oauth2", extras: { flows: { clientCredentials: { tokenUrl: "/t", scopes: {} } } } },
    ]);
    const [{ mediaType, codec }] = hir.groups[0].operations[0].responses[0].content;
    assert.deepEqual([mediaType, codec], ["image/png", "binary"]);
  });
});
