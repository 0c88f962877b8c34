import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { generate, load } from "xidl-trait";
import { diffContracts } from "../../dist/diff/index.js";
import { changeLines } from "../support/diff.js";
import { ROOT } from "../support/scratch.js";
import { content, loadSpec, openapi, operation } from "../support/specs.js";

const string = { type: "string" };
const oauth = (tokenUrl) => ({ type: "oauth2", flows: { password: { tokenUrl, scopes: { r: "", w: "" } } } });
const SCHEMES = {
  key: { type: "apiKey", in: "header", name: "X-Key" },
  twin: { type: "apiKey", in: "header", name: "x-key" },
  oauth: oauth("https://example.com/token"),
};
const api = (fields, path = "/a", securitySchemes = SCHEMES) =>
  openapi({ [path]: { post: operation("a", fields) } }, { securitySchemes });
const parameter = (name, location, rest) => ({ parameters: [{ name, in: location, schema: string, ...rest }] });
const query = (rest) => parameter("q", "query", rest);
const answers = (responses) => ({
  responses: Object.fromEntries(Object.entries(responses).map(([key, rest]) => [key, { description: "", ...rest }])),
});
const media = (...names) => ({ content: Object.fromEntries(names.map((name) => [name, { schema: string }])) });
const [JSON_TYPE, TEXT] = ["application/json", "text/plain"];

describe("diff of operations", () => {
  const list = { schema: { type: "array", items: string } };
  const CASES = [
    [{}, { operationId: "b" }, `safe: the operation's id changed from "a" to "b"`],
    [{}, { deprecated: true }, "safe: it is now deprecated"],
    [{}, { summary: "New words.", tags: ["t"] }],
    [{}, query(), "safe: request query q: an optional parameter was added"],
    [{}, query({ required: true }), "breaking: request query q: a required parameter was added"],
    [query(), {}, "breaking: request query q: the parameter was removed"],
    [query({ required: true }), query(), "safe: request query q: the parameter became optional"],
    [query(list), query({ ...list, explode: false }), "breaking: request query q: explode changed from true to false"],
    [query(), query({ explode: false })],
    [parameter("X-A", "header"), parameter("x-a", "header")],
    [{}, { requestBody: { ...media(TEXT), required: true } }, "breaking: request body: a required body was added"],
    [
      { requestBody: media(JSON_TYPE, TEXT) },
      { requestBody: media(JSON_TYPE) },
      'breaking: request body: the media type "text/plain" was removed',
    ],
    [{}, answers({ 204: {}, 404: {} }), "safe: response 404: the response was added"],
    [{}, answers({ 204: {}, 202: {} }), "breaking: response 202: the response was added"],
    [answers({ 204: {}, 404: {} }), {}, "safe: response 404: the response was removed"],
    [
      answers({ default: content(string) }),
      answers({ 404: content({ type: "integer" }), default: content(string) }),
      "safe: response 404: the response was added",
      "breaking: response 404 body: the type changed from string to integer",
    ],
    [
      answers({ 200: media(JSON_TYPE) }),
      answers({ 200: media(JSON_TYPE, TEXT) }),
      'safe: response 200 body: the media type "text/plain" was added',
    ],
    [
      answers({ 200: media(TEXT) }),
      answers({ 200: media(JSON_TYPE, TEXT) }),
      'breaking: response 200 body: the media type "application/json" was added, and is sent by default',
    ],
    [
      answers({ 204: { headers: { ETag: { schema: string, required: true } } } }),
      answers({ 204: { headers: { ETag: { schema: string } } } }),
      "breaking: response 204 header ETag: the header became optional",
    ],
    [{}, { security: [{ key: [] }] }, "breaking: security: it changed from none to key in header x-key"],
    [{ security: [{ key: [] }] }, {}, "warning: security: it changed from key in header x-key to none"],
    [
      { security: [{ oauth: ["r", "w"] }] },
      { security: [{ oauth: ["r"] }] },
      "warning: security: it changed from oauth2 [r, w] to oauth2 [r]",
    ],
    [
      { security: [{ oauth: [], key: [] }] },
      { security: [{ oauth: [] }] },
      "warning: security: it changed from oauth2 and key in header x-key to oauth2",
    ],
    [
      { security: [{ oauth: [] }] },
      { security: [{ oauth: [] }, { key: [] }] },
      "warning: security: it changed from oauth2 to oauth2 or key in header x-key",
    ],
    [{}, { "x-xidl-cors": true }, 'warning: cors: the allowed origins changed from [] to ["*"]'],
    [{ security: [{ key: [] }] }, { security: [{ twin: [] }] }],
    [
      { security: [{ oauth: ["r"] }] },
      { security: [{ oauth: ["r", "w"] }] },
      "breaking: security: it changed from oauth2 [r] to oauth2 [r, w]",
    ],
    [
      { security: [{ oauth: ["r"] }] },
      { security: [{ oauth: ["r"] }, {}] },
      "warning: security: it changed from oauth2 [r] to oauth2 [r] or none",
    ],
  ];
  for (const [old, next, ...lines] of CASES) {
    it(lines.join("; ") || `sees no change in ${JSON.stringify(next)}`, async () => {
      const found = await changeLines(api(old), api(next));
      assert.deepEqual(
        found.map((line) => line.replace("POST /a: ", "")),
        lines,
      );
    });
  }

  it("knows an operation by its route, whatever its variables are called", async () => {
    const at = (name) => api(parameter(name, "path", { required: true }), `/a/{${name}}`);
    assert.deepEqual(await changeLines(at("x"), at("y")), [
      'safe: POST /a/{y}: request path y: the name changed from "x" to "y"',
    ]);
    assert.deepEqual(await changeLines(api({}), api({}, "/b")), [
      "breaking: POST /b: the operation moved from POST /a",
    ]);
    assert.deepEqual(await changeLines(api({}), api({ operationId: "b" }, "/b")), [
      "breaking: POST /a: the operation was removed",
      "safe: POST /b: the operation was added",
    ]);
  });

  it("warns of a new operation that waives the contract's security", async () => {
    const locked = (contract) => ({ ...contract, security: [{ key: [] }] });
    const added = (fields) => changeLines(locked(openapi({}, { securitySchemes: SCHEMES })), locked(api(fields)));
    assert.deepEqual(await added({}), ["safe: POST /a: the operation was added"]);
    for (const security of [[], [{ key: [] }, {}]])
      assert.deepEqual(await added({ security }), [
        "warning: POST /a: the operation was added, and needs no credentials",
      ]);
  });

  it("minds an open list of values in Swagger 2.0 and in IDL", async () => {
    const swagger = (values) => ({
      swagger: "2.0",
      info: { title: "A", version: "1" },
      paths: {
        "/a": {
          post: operation("a", { parameters: [{ name: "q", in: "query", ...string, "x-extensible-enum": values }] }),
        },
      },
    });
    const idl = async (values) =>
      (await generate(await loadSpec(swagger(values)), { lang: "idl" })).files[0].filecontent;
    for (const write of [swagger, idl])
      assert.deepEqual(await changeLines(await write(["a", "b"]), await write(["a"])), [
        'breaking: POST /a: request query q: the value "b" was removed',
      ]);
  });

  it("turns the directions round for a webhook", async () => {
    const hook = (values) => {
      const body = content({ enum: values });
      return openapi({}, undefined, {
        webhooks: { sold: { post: operation("sold", { requestBody: body, ...answers({ 200: body }) }) } },
      });
    };
    assert.deepEqual(await changeLines(hook([1]), hook([1, 2])), [
      "breaking: webhook POST sold: request body: the value 2 was added",
      "safe: webhook POST sold: response 200 body: the value 2 was added",
    ]);
  });

  it("minds servers and token URLs", async () => {
    const at = (url) => ({ ...api({ security: [{ oauth: [] }] }, "/a", { oauth: oauth(url) }), servers: [{ url }] });
    assert.deepEqual(await changeLines(at("/v1"), at("/v2")), [
      'breaking: servers: the server "/v1" was removed',
      'safe: servers: the server "/v2" was added',
      'breaking: POST /a: security: oauth: password tokenUrl changed from "/v1" to "/v2"',
    ]);
  });

  it("minds IDL's routes, origins, streams and constants", async () => {
    const old = `const long MOST = 1;
      interface A { @cors @get("/a") @get("/c") void a(); @server_stream sequence<long> b(); };`;
    const next = `const long MOST = 2;
      interface A { @cors("https://a.example") @get("/a") void a(); @get sequence<long> b(); };`;
    assert.deepEqual(await changeLines(old, next), [
      "breaking: const MOST: the value changed from 1 to 2",
      'breaking: GET /a: cors: the allowed origins changed from ["*"] to ["https://a.example"]',
      "breaking: GET /c: the route was removed",
      'breaking: GET /b: response 200 body: the media type "application/x-ndjson" was removed',
      'safe: GET /b: response 200 body: the media type "application/json" was added',
    ]);
  });
});

describe("diff of a contract against its own round trip", () => {
  const examples = join(ROOT, "node_modules/@readme/oas-examples");
  const inFolder = (path) =>
    readdirSync(path)
      .filter((name) => /\.(json|yaml|idl)$/.test(name))
      .map((name) => join(path, name));
  const specs = [join(ROOT, "specs"), join(examples, "3.0/json"), join(examples, "3.1/json")].flatMap(inFolder);
  for (const lang of ["openapi", "idl"]) {
    it(`finds no change through --lang ${lang}`, async () => {
      for (const spec of specs) {
        const source = await load(spec, { inferIds: true });
        const [{ filename, filecontent }] = (await generate(source, { lang })).files;
        const back = await load(filename, { text: filecontent });
        assert.deepEqual(diffContracts(source.hir, back.hir), [], spec);
      }
    });
  }
});
