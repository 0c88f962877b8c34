import assert from "node:assert/strict";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { folder } from "../support/scratch.js";
import { content, faults, loadSpec, openapi, operation, ref } from "../support/specs.js";
import { convert, tripFault } from "../support/trips.js";

const to = async (lang, spec) => (await convert(await loadSpec(spec), lang)).text;
const use = (section, name) => ({ $ref: `#/components/${section}/${name}` });
const object = (properties) => ({ type: "object", required: Object.keys(properties), properties });
const text = { type: "string" };

const COMPONENTS = {
  schemas: { Draft: text },
  parameters: { limit: { name: "page-size", in: "query", schema: { type: "integer" } } },
  headers: { Total: { required: true, schema: { type: "integer" } } },
  requestBodies: { Draft: { description: "What to post.", required: true, ...content(object({ title: text })) } },
  responses: {
    Page: {
      description: "Some.",
      headers: { "X-Total": use("headers", "Total") },
      ...content(object({ next: object({ url: text }) })),
    },
    Drafts: { description: "OK", ...content({ type: "array", items: ref("Draft") }) },
  },
};
const posting = (id, responses) =>
  operation(id, { parameters: [use("parameters", "limit")], requestBody: use("requestBodies", "Draft"), responses });
const SHARING = openapi(
  {
    "/a": { post: posting("a", { 200: use("responses", "Page") }) },
    "/b": { post: posting("b", { 201: use("responses", "Page") }) },
    "/c": { post: posting("c", { 200: use("responses", "Drafts"), 409: use("responses", "Page") }) },
  },
  COMPONENTS,
);

describe("IDL from OpenAPI", () => {
  it("declares each shared thing once, and uses it by its name", async () => {
    assert.equal(
      (await to("idl", SHARING)).replace(/^[^#]*/, ""),
      `#pragma xidlc package Test
#pragma xidlc version 1
#pragma xidl-trait openapi as-declared

typedef string Draft;
@shared("limit") @query("page-size") @optional typedef integer Limit;
@shared typedef integer Total;

/// What to post.
@shared_body("Draft")
struct DraftBody {
    string title;
};

@inline
struct PageNext {
    string url;
};

/// Some.
@shared_response
struct Page {
    @header("X-Total") Total X_Total;
    PageNext next;
};

@shared_response typedef sequence<Draft> Drafts;

@untagged
interface Operations {
    Page a(Limit page_size, DraftBody body);

    @status(201)
    Page b(Limit page_size, DraftBody body);

    Drafts c(Limit page_size, DraftBody body) raises (@http(409) Page);
};
`,
    );
    assert.equal(await tripFault(await loadSpec(SHARING), "idl"), undefined);
  });

  it("takes one edit of a shared response to all of its uses", async () => {
    const { paths, components } = JSON.parse(
      await to("openapi", (await to("idl", SHARING)).replace("string url", "boolean url")),
    );
    assert.deepEqual(paths, SHARING.paths);
    assert.equal(
      components.responses.Page.content["application/json"].schema.properties.next.properties.url.type,
      "boolean",
    );
  });

  it("names what has no name after what sets it apart", async () => {
    const tagged = (kind) => object({ kind: { const: kind } });
    const failing = (id) =>
      operation(id, { responses: { 400: { description: id, headers: { Why: { schema: text } } } } });
    const forms = {
      "application/json": { schema: object({ a: text }) },
      "application/xml": { schema: object({ b: text }) },
    };
    const spec = openapi(
      {
        "/a": {
          get: failing("first"),
          put: failing("second"),
          post: operation("add", { requestBody: { content: forms } }),
        },
      },
      {
        schemas: {
          Pet: {
            oneOf: [tagged("cat"), tagged("dog"), object({ id: text }), { ...object({ url: text }), title: "Pet" }],
          },
          Order: object({ item: object({ id: text }) }),
          OrderItem: text,
          "order-item": text,
        },
      },
    );
    assert.deepEqual((await to("idl", spec)).match(/(?<=struct |exception |typedef \w+ )\w+/g), [
      ...["PetCat", "PetDog", "PetById", "PetPet", "Pet", "OrderItemValue", "Order", "OrderItem", "OrderItemSchema"],
      ...["BadRequest", "SecondBadRequest", "AddBody", "AddBodyXml"],
    ]);
  });

  it("wraps long text between its words, and gives it back as it was", async () => {
    const summary = `${"Some words,  twice. ".repeat(20)}\n https://a.example/${"x".repeat(60)}`;
    const idl = await to("idl", openapi({ "/a": { get: operation("a", { summary }) } }));
    assert.deepEqual(
      idl.split("\n").filter(({ length }) => length > 120),
      [],
    );
    assert.equal(JSON.parse(await to("openapi", idl)).paths["/a"].get.summary, summary);
  });
});

describe("a trip keeps", () => {
  it("components that nothing uses", async () => {
    const hook = { "{$url}": { post: { responses: { 200: use("responses", "Page") } } } };
    const components = { ...COMPONENTS, callbacks: { hook }, pathItems: { spare: { get: operation("spare") } } };
    assert.deepEqual(await faults(openapi({}, components), { converting: true }), []);
    assert.deepEqual(JSON.parse(await to("openapi", await to("idl", openapi({}, components)))).components, components);
  });

  it("Swagger 2.0's unused parameters, bodies and responses", async () => {
    const parameters = { q: { name: "q", in: "query", type: "string" }, b: { name: "b", in: "body", schema: text } };
    assert.deepEqual(
      JSON.parse(await to("openapi", { swagger: "2.0", parameters, responses: { r: { description: "d" } } }))
        .components,
      {
        parameters: { q: { name: "q", in: "query", schema: text } },
        requestBodies: { b: content(text) },
        responses: { r: { description: "d" } },
      },
    );
  });

  it("exceptions that nothing raises, and the names of those that share a status", async () => {
    const idl = `@http(410) exception Gone { string since; }; @http(409) exception Sold { long price; }; @http(409) exception Held {};
      interface Shop { void buy() raises (Sold, Held); };`;
    const document = await to("openapi", idl);
    const back = await to("idl", JSON.parse(document));
    assert.match(back, /@http\(410\)\nexception Gone \{\n {4}string since;/);
    assert.match(back, /void buy\(\) raises \(Sold, Held\);/);

    const edited = JSON.parse(document);
    edited.paths["/buy"].post.responses[409].description = "Taken";
    assert.match(await to("idl", edited), /@responds\(409, "Taken", /);
  });

  it("generating as it was, whatever is wrong with an unused component", async () => {
    const parameters = {
      a: { in: "nowhere" },
      b: { name: "b", in: "query", schema: { $ref: "gone.yaml" } },
      c: { name: "c", in: "query", schema: { type: "strnig", default: 1, maxLength: 0 } },
    };
    const [plain, faulty] = await Promise.all([openapi({}), openapi({}, { parameters })].map((spec) => loadSpec(spec)));
    assert.deepEqual(faulty.diagnostics, []);
    assert.deepEqual((await generate(faulty)).files, (await generate(plain)).files);
    assert.deepEqual(
      (await faults(openapi({}, { parameters }), { converting: true })).map((it) => /\[(.*?)\]/.exec(it)[1]),
      ["not-carried", "not-carried", "unknown-type"],
    );
  });

  it("an unused component's schemas from other files, which get no name in generated code", async () => {
    const paths = { "/a": { get: operation("a") } };
    const [Flat, Loop] = ["AResponse", "Loop"].map((name) => ({
      description: "d",
      ...content({ $ref: `${name}.json` }),
    }));
    const cwd = folder({
      "test.json": openapi(paths, { responses: { Flat, Loop } }),
      "AResponse.json": text,
      "Loop.json": { items: { $ref: "#" } },
    });
    const loaded = await loadSpec({ file: join(cwd, "test.json") }, { converting: true });
    const code = async (contract) =>
      (await generate(contract)).files.map(({ filecontent }) => filecontent.replace(/.*\n/, ""));
    assert.deepEqual(await code(loaded), await code(await loadSpec(openapi(paths))));
    assert.match((await convert(loaded, "idl")).text, /exception Flat \{\n {4}@flatten string body;/);
    assert.match(
      loaded.diagnostics.map(({ message }) => message).join(),
      /^nothing uses `Loop`[^,]*, and it cannot stand alone, so it is left out$/,
    );
  });

  it("nothing unused in a part of a contract", async () => {
    const spec = openapi({ "/a": { get: operation("a") } }, COMPONENTS);
    assert.equal(
      JSON.parse((await convert(await loadSpec(spec), "openapi", { includeOperation: ["a"] })).text).components,
      undefined,
    );
  });
});

describe("sharing in IDL", () => {
  const DECLARED = "@shared_response struct R { long a; }; @shared_body struct B { long b; };\n";
  for (const [source, expected] of [
    [
      'interface I { @status(200, shared = "P") long a();\n@status(200, shared = "P") string b(); };',
      /^3:23 warning\[shared-conflict\]: .* shared as `P`/,
    ],
    [
      "@shared typedef long L; interface I { void a(@query L one);\nvoid b(@query L two); };",
      /^3:17 warning\[shared-conflict\]/,
    ],
    [
      'interface I { @request_body(shared = "B") void a(long c);\nvoid b(B whole); };',
      /^3:10 warning\[shared-conflict\]/,
    ],
    ["struct S { R r; };", /^2:12 error\[wrong-sort\]: `R` is a response, not a type/],
    ["interface I { R a(out long more); };", /^2:28 error\[output-conflict\]/],
    ['interface I { @status(200, "Mine") R a(); };', /^2:28 error.* takes the status alone/],
    ["interface I { @server_stream R a(); };", /^2:15 error\[stream-conflict\]/],
    ["interface I { void a(B b, long more); };", /^2:22 error.* a shared body needs exactly one body parameter/],
    ['interface I { @Consumes("a/b") void a(B b); };', /^2:15 warning.* no effect beside a shared body/],
    ["#pragma xidl-trait ids plain, optional absnt", /^2:31 warning\[unknown-pragma\]/],
  ]) {
    it(`reports ${expected.source.replace(/\\/g, "").slice(1)}`, async () => {
      const found = await faults(DECLARED + source);
      assert.match(found[0], expected);
      assert.equal(found.length, 1, found.join("\n"));
    });
  }

  it("keeps a shared message's media type under an interface's default, and under the xidlc dialect", async () => {
    const idl =
      '@shared_response typedef long R; @shared_body typedef long B; @request("msgpack") @response("msgpack") interface I { R a(B b); }; interface J { R b(B b); };';
    const { hir } = await loadSpec(idl, { dialect: "xidlc" });
    const messages = hir.groups.flatMap(({ operations: [{ body, responses }] }) => [body, ...responses]);
    assert.deepEqual(new Set(messages.map(({ content }) => content[0].mediaType)), new Set(["application/json"]));
  });
});
