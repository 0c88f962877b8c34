import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { tsImport } from "tsx/esm/api";
import { generate } from "xidl-trait";
import { fixture, typed } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { listen } from "../../support/module.js";
import { CASES, schemaSpec } from "../../support/schema-cases.js";
import { answer, binary, boolean, get, integer, object, parameter, post, string } from "../../support/schemas.js";
import { folder, ROOT, writeFiles } from "../../support/scratch.js";
import { content, loadSpec, openapi, operation, ref } from "../../support/specs.js";
import { COMPILERS, typecheck } from "../../support/typecheck.js";

const messages = openapi(
  {
    "/ranges": get("ranges", [parameter("query", "from", { ...integer, format: "int64", default: 0 })], {
      responses: { 404: answer(integer), "4XX": answer(string), default: answer(boolean) },
    }),
    "/upload": {
      post: operation("upload", {
        security: [{ basic: [] }, { key: [] }],
        requestBody: {
          required: true,
          content: { "multipart/form-data": { schema: object({ file: binary }, ["file"]) }, "application/pdf": {} },
        },
        responses: { 200: answer(binary, "image/*") },
      }),
    },
  },
  { securitySchemes: { basic: { type: "http", scheme: "basic" }, key: { type: "apiKey", in: "query", name: "k" } } },
);

const CHAT = `interface Chat {
  @bidi_stream void talk(string text, out string reply);
  @server_stream string watch();
  @get(path = "/{id}") @http_bearer int32 find(int32 id, @optional string lang);
};`;

const HOSTILE = 'takes */* and ${x} `\\` "\u2028 */ throw 1; /* @ts-ignore §0§ $& </script>';
const NAMES = [
  "GetJobResponse",
  "Date",
  "Record",
  "job_id",
  "JobId",
  "Promise",
  "class",
  "1st",
  "__proto__",
  "State",
  "runtime",
  "types",
  "Bytes",
  "HttpError",
  "TestApi",
  "日本",
];
const description = HOSTILE;
const hostile = openapi(
  {
    "/job": get("getJob", [parameter("query", HOSTILE, { enum: [HOSTILE], default: HOSTILE }, { description })], {
      summary: HOSTILE,
      tags: [HOSTILE],
      security: [{ [HOSTILE]: [HOSTILE] }],
      responses: {
        200: { description, ...content(object(Object.fromEntries(NAMES.map((name) => [name, ref(name)])))) },
      },
    }),
    ...Object.fromEntries(
      ["constructor", "then", "new", "delete", "get_job", "1", HOSTILE].map((id, index) => [
        `/${index}`,
        {
          post: {
            ...post(id, string).post,
            parameters: ["class", "options", "a-b", "aB"].map((name) => parameter("query", name, string)),
          },
        },
      ]),
    ),
  },
  {
    schemas: Object.fromEntries(
      NAMES.map((name) => [name, object({ [HOSTILE]: { ...string, description } }, [], { description })]),
    ),
    securitySchemes: { [HOSTILE]: { type: "oauth2", flows: {}, description } },
  },
  { info: { title: HOSTILE, version: "1" }, servers: [{ url: `/${HOSTILE}` }] },
);

/** Assigns each case's values to the type that its handler gets. */
function assignments(version, module) {
  const lines = Object.entries(CASES[version]).flatMap(([name, { valid, invalid = [] }]) => {
    const assign = (value) => `(${JSON.stringify(value)}) satisfies types.Take${name}Request["body"];`;
    return [...valid.map(assign), ...invalid.map((value) => `// @ts-expect-error\n${assign(value)}`)];
  });
  return `import type * as types from "./${module}/types.js";\n${lines.join("\n")}\n`;
}

describe("generated types", () => {
  const outDir = folder();
  const swagger = createRequire(import.meta.url).resolve("@readme/oas-examples/3.0/json/petstore.json");

  before(async () => {
    for (const [name, spec, options] of [
      ["Petstore", { file: join(ROOT, "specs/petstore.yaml") }],
      ["Swagger", { file: swagger }],
      ["Messages", messages, { int64: "bigint" }],
      ["Chat", CHAT],
      ["Expanded", CHAT, { style: "expanded" }],
      ["Test", hostile],
      ["Spread", hostile, { style: "expanded" }],
      ["Empty", openapi({})],
      ["Newer", schemaSpec("3.2.0")],
      ["Older", schemaSpec("3.0.3")],
    ])
      await generate(await loadSpec(spec, { name }), { outDir, name, ...options });
    cpSync(new URL("usage", import.meta.url), outDir, { recursive: true });
    writeFiles(outDir, { "newer.ts": assignments("3.2.0", "newer"), "older.ts": assignments("3.0.3", "older") });
  });

  for (const compiler of COMPILERS) {
    it(`admit what fits the contract and refuse what does not, under ${compiler}`, async () => {
      assert.equal(await typecheck(outDir, compiler), "");
    });
  }

  it("keep a spec's text as text", async () => {
    const { client, calls } = await fixture(hostile)(
      { getJob: (request) => ({ status: 200, body: { JobId: request.query } }) },
      { security: { [HOSTILE]: (_, { scopes }) => scopes[0] === HOSTILE } },
    );
    assert.deepEqual((await client.getJob({}, { auth: { [HOSTILE]: "t" } })).body, { JobId: { [HOSTILE]: HOSTILE } });
    await client.thenOperation({ body: "a" });
    assert.equal(calls[0].name, "thenOperation");
  });

  it("have names that hide no global, whatever the order of the spec", async () => {
    const namesIn = async (names) => {
      const schemas = Object.fromEntries(names.map((name) => [name, { const: name }]));
      const { files } = await generate(await loadSpec(openapi({ "/": get("getJob") }, { schemas })));
      const { filecontent } = files.find(({ filename }) => filename.endsWith("types.ts"));
      return Object.fromEntries(
        [...filecontent.matchAll(/type (\S+) = "(.*)";/g)].map(([, name, source]) => [source, name]),
      );
    };
    const expected = {
      GetJobResponse: "GetJobResponse",
      Date: "DateModel",
      Record: "RecordModel",
      job_id: "JobId2",
      JobId: "JobId",
    };
    for (const names of [NAMES.slice(0, 5), NAMES.slice(0, 5).reverse()])
      assert.deepEqual(await namesIn(names), expected);
  });

  it("serve the Swagger Petstore with real handlers", async () => {
    const { router } = await tsImport(join(outDir, "swagger-petstore.ts"), import.meta.url);
    const { url } = await listen(router);
    const headers = { authorization: "Bearer t", api_key: "k" };
    const ask = async (line, message) => {
      const { status, body } = await send(url, line.replace(" ", " /v2"), {
        ...message,
        headers: { ...headers, ...message?.headers },
      });
      return [status, body];
    };
    const rex = { name: "Rex", photoUrls: [], status: "sold" };
    await ask("POST /pet", typed("application/xml", "<Pet><name>Tom</name><photoUrl/><status>sold</status></Pet>"));
    await ask("POST /pet/1", typed("application/x-www-form-urlencoded", "name=Rex"));
    assert.deepEqual(await ask("GET /pet/findByStatus?status=sold"), [200, [{ id: 1, ...rex }]]);
    assert.deepEqual(await ask("GET /store/inventory"), [200, { sold: 1 }]);
    assert.match((await ask("GET /pet/1", { headers: { accept: "application/xml" } }))[1], /<Pet><id>1<\/id><name>Rex/);
    assert.deepEqual(await ask("POST /store/order", { json: { petId: 1 } }), [200, { id: 2, petId: 1 }]);
    await ask("POST /user/createWithList", { json: [{ username: "ann", password: "p" }] });
    assert.deepEqual(await ask("GET /user/login?username=ann&password=p"), [200, "ann"]);
    await ask("DELETE /pet/1");
    assert.deepEqual(await ask("GET /pet/1"), [404, ""]);
  });
});
