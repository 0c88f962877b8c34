import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { generate, load } from "xidl-trait";
import { EXAMPLE_FILES } from "../support/oas-examples.js";
import { cli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { content, loadSpec, openapi, operation, ref } from "../support/specs.js";
import { validateDocument } from "../support/swagger-parser.js";
import { sweep } from "../support/sweeps.js";

async function write(loaded, openapiVersion, options) {
  const { files, diagnostics } = await generate(await loaded, { lang: "openapi", openapiVersion, ...options });
  const lacks = diagnostics.filter(({ code }) => code === "newer-openapi");
  return {
    document: JSON.parse(files[0].filecontent),
    lacks: lacks.map(({ place, message }) => `${place.line}:${place.column} ${message}`),
  };
}

describe("a schema in OpenAPI 3.0", () => {
  const text = { type: "string" };
  for (const [schema, expected, ...lost] of [
    [
      { type: ["string", "null"], enum: ["a", null] },
      { type: "string", nullable: true, enum: ["a", null] },
    ],
    [{ anyOf: [ref("B"), { type: "null" }] }, { nullable: true, allOf: [ref("B")] }],
    [{ anyOf: [{ const: 1 }, { type: "null" }] }, { enum: [1, null], nullable: true }],
    [
      { ...ref("B"), description: "d" },
      { description: "d", allOf: [ref("B")] },
    ],
    [{ type: ["string", "array"], items: text }, { anyOf: [text, { type: "array", items: text }] }],
    [{ type: "null" }, { type: "string", nullable: true, enum: [null] }],
    [{ type: "array" }, { type: "array", items: {} }],
    [
      { exclusiveMinimum: 1, maximum: 5, exclusiveMaximum: 9 },
      { minimum: 1, exclusiveMinimum: true, maximum: 5 },
    ],
    [
      { ...text, contentEncoding: "base64", examples: ["YQ=="] },
      { ...text, format: "byte", example: "YQ==" },
    ],
    [
      { type: "object", properties: { const: false }, additionalProperties: false },
      { type: "object", properties: { const: { not: {} } }, additionalProperties: false },
    ],
    [
      { ...text, examples: ["a", "b"], default: { const: 1 } },
      { ...text, example: "a", default: { const: 1 } },
      "examples",
    ],
    [{ type: "array", prefixItems: [text], items: false }, { type: "array", items: {} }, "prefixItems"],
    [
      { type: "object", patternProperties: { "^a": text }, additionalProperties: false },
      { type: "object" },
      "patternProperties",
    ],
    [
      { oneOf: [{ prefixItems: [text] }, text], not: { contains: text } },
      { anyOf: [{}, text] },
      "prefixItems",
      "contains",
    ],
    [{ if: text, then: { minLength: 1 }, "x-a": 1 }, { "x-a": 1 }, "if", "then"],
  ]) {
    it(JSON.stringify(schema), async () => {
      const { document, lacks } = await write(loadSpec(openapi({}, { schemas: { A: schema, B: text } })), "3.0");
      assert.deepEqual(document.components.schemas.A, expected);
      assert.deepEqual(
        lacks.map((lack) => /`(\w+)`/.exec(lack)[1]),
        lost,
      );
    });
  }
});

describe("--openapi-version", () => {
  const IDL = `@security_scheme("tls", type = "mutualTLS") @contract module C {};
interface A {
  @security("tls", scopes = ["admin"]) void a(@contains(string) sequence<any> list);
  @server_stream long b();
  @route("QUERY", "/c") void c();
  @webhook void d();
};`;

  it("warns of each thing that a version cannot say, at its place, and leaves nothing open", async () => {
    const { document, lacks } = await write(loadSpec(IDL), "3.0");
    assert.deepEqual(
      lacks.map((lack) => lack.replace(/;.*/, "").replace(" OpenAPI 3.0 has no", "")),
      [
        "1:1 `mutualTLS`",
        "3:45 scopes for a scheme such as `tls`",
        "3:47 `contains`",
        "4:23 `itemSchema`",
        "5:30 `query` in a path",
        "6:17 `webhooks`",
      ],
    );
    assert.deepEqual([document.openapi, document.paths["/a"].post.security], ["3.0.3", [{ tls: [] }]]);
    assert.equal((await write(loadSpec(IDL), "3.1")).lacks.length, 2);
    assert.deepEqual(await write(loadSpec(IDL), "3.2"), await write(loadSpec(IDL)));
    await assert.rejects(write(loadSpec(IDL), "3.1", { strict: true }), /error\[newer-openapi\]/);
  });

  it("takes a key of the user's for no keyword", async () => {
    const responses = {
      200: { description: "d", headers: { summary: { schema: {} } }, ...content({ example: { itemSchema: 1 } }) },
      "x-a": { summary: 1 },
    };
    const paths = { "/a": { get: operation("a", { responses }) }, "x-b": { query: 1 } };
    const { document, lacks } = await write(loadSpec(openapi(paths)), "3.0");
    assert.deepEqual([document.paths, lacks], [paths, []]);
  });

  it("is a flag, and a key of the config file with or without quotes", async () => {
    const cwd = folder({
      "api.idl": IDL,
      "xidl-trait.config.yaml": "specs: [{ input: api.idl, lang: openapi, openapiVersion: 3.0 }]",
    });
    assert.match((await cli(cwd, "gen")).stderr, /^api.idl:1:1: warning\[newer-openapi\]: OpenAPI 3.0/);
    assert.equal((await cli(cwd, "gen", "--openapi-version", "3.2")).stderr, "");
    assert.equal((await cli(cwd, "gen", "--openapi-version", "3")).code, 2);
  });

  const own = readdirSync(join(ROOT, "specs")).map((name) => join(ROOT, "specs", name));
  for (const path of [...own, ...sweep(EXAMPLE_FILES.filter((name) => name.endsWith(".json")))]) {
    it(`gives a 3.0 that swagger-parser accepts, and that reads back as itself: ${path.split(/[\\/]/).slice(-3).join("/")}`, async () => {
      const { document } = await write(load(path, { inferIds: true }), "3.0");
      await validateDocument(structuredClone(document));
      if (/[\\/]3\.0[\\/]/.test(path)) assert.deepEqual((await write(loadSpec(document), "3.0")).document, document);
    });
  }
});
