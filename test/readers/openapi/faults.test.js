import assert from "node:assert/strict";
import { load } from "xidl-trait";
import { send } from "../../support/http.js";
import { assertFault } from "../../support/marked.js";
import { serveSpec } from "../../support/module.js";
import { faults, openapi, operation } from "../../support/specs.js";

const HEAD = "openapi: 3.0.3\ninfo: { title: T, version: '1' }\n";
const DONE = "responses: { 204: { description: d } }";
const get = (fields, path = "/a") => `${HEAD}paths:\n  ${path}:\n    get: { operationId: a, ${fields} }\n`;
const schema = (text) => `${HEAD}paths: {}\ncomponents:\n  schemas:\n    S: ${text}\n`;
const firstOperation = (hir) => hir.groups[0].operations[0];
const firstType = (hir) => hir.types[0].type;

describe("an error in OpenAPI", () => {
  for (const [filename, text, expected] of [
    ["a.yaml", "openapi: 3.1.0\ninfo: a«: b\n", "error[bad-yaml]: invalid YAML: bad indentation of a mapping entry"],
    ["a.json", '{ "openapi": "3.1.0"\n  «"info": {} }', "error[bad-json]: invalid JSON: comma expected"],
    ["a.yaml", "«name: my-package\n", "error[not-openapi]: this is not an OpenAPI document"],
    ["a.yaml", "openapi: «4.0.0\n", 'error[unknown-version]: version "4.0.0" is not supported'],
    [
      "a.yaml",
      schema('{ $ref: «"#/components/schemas/Nope" }'),
      "error[dangling-ref]: `#/components/schemas/Nope` points at nothing",
    ],
    [
      "a.yaml",
      schema('{ $ref: «"#/components/schemas/S" }'),
      "error[circular-ref]: the reference leads only back to itself",
    ],
    ["a.yaml", `${HEAD}paths:\n  /a:\n    «get: { ${DONE} }`, "error[missing-operation-id]: GET /a has no operationId"],
    [
      "a.yaml",
      get(`«securty: [{ key: [] }], ${DONE}`),
      "error[misplaced-security]: `securty` would protect nothing here",
    ],
    ["a.yaml", get(`«security: { key: [] }, ${DONE}`), "error[bad-security]: this is not a security requirement"],
  ]) {
    it(expected, () => assertFault(filename, text, expected));
  }

  it("does not hide the next", async () => {
    const spec = openapi({
      "/a": { get: operation(undefined), put: operation("b", { parameters: [{ $ref: "#/nope" }] }) },
    });
    assert.deepEqual(
      (await faults(spec)).map((fault) => /\[(.*)\]/.exec(fault)[1]),
      ["missing-operation-id", "dangling-ref"],
    );
  });

  it("is not a missing id under inferIds, which derives one", async () => {
    const { hir } = await load("a.yaml", {
      text: `${HEAD}paths:\n  /pets/{id}/photo:\n    get: { ${DONE} }`,
      inferIds: true,
    });
    assert.equal(firstOperation(hir).id, "getPetsByIdPhoto");
  });
});

describe("an ordinary mistake is a warning that says what was done:", () => {
  for (const [text, expected, part, value] of [
    [
      `${HEAD}paths:\n  /a:\n    get: { operationId: ‹a, ${DONE} }\n    put: { operationId: «a, ${DONE} }`,
      "warning[duplicate-operation-id]: `a` is used twice; this operation becomes `a_2`",
      (hir) => hir.groups[0].operations.map(({ id }) => id),
      ["a", "a_2"],
    ],
    [
      get(DONE, "«/a#Action=List"),
      "warning[path-suffix]: a path cannot have `#` in it; the route is `/a`",
      (hir) => firstOperation(hir).routes[0].path,
      "/a",
    ],
    [
      get(DONE, "«/a?x=1"),
      "warning[path-suffix]: a path cannot have `?` in it; the route is `/a`, and the client sends the query",
      (hir) => firstOperation(hir).routes[0].path,
      "/a",
    ],
    [
      get(DONE, "/{id}").replace("get:", "«get:"),
      "warning[undeclared-path-variable]: {id} has no parameter; it is read as a string",
      (hir) => firstOperation(hir).parameters[0].type,
      { kind: "string" },
    ],
    [
      get("").replace("get:", "«get:"),
      "warning[no-responses]: the operation declares no response; it may answer with any status and any JSON",
      (hir) => firstOperation(hir).responses,
      [],
    ],
    [
      get(`«sumary: s, ${DONE}`),
      "warning[unknown-field]: `sumary` is not an OpenAPI field here; it has no effect",
      (hir) => firstOperation(hir).extras,
      { sumary: "s" },
    ],
    [
      schema('{ type: string, pattern: «"(?i" }'),
      "warning[bad-pattern]: this pattern has `(?i`, which JavaScript has nothing for; it is not checked",
      (hir) => firstType(hir).pattern,
      "(?i",
    ],
    [
      schema("{ type: integer, default: «many }"),
      "warning[bad-default]: the default does not fit its schema; it is not applied",
      (hir) => firstType(hir).default,
      "many",
    ],
    [
      schema("{ properties: { a: { «required: true } } }"),
      "warning[required-on-property]: `required` belongs on the object; `a` is read as required",
      (hir) => firstType(hir).properties[0].required,
      true,
    ],
    [
      schema("{ type: integer, maximum: 100, default: «200 }"),
      "warning[bad-default]: the default does not fit its schema; it is not applied",
      (hir) => firstType(hir).default,
      200,
    ],
    [
      schema("{ type: string, format: «datetime }"),
      "warning[unknown-format]: the format `datetime` is unknown, and is not checked",
      (hir) => firstType(hir).format,
      "datetime",
    ],
    [
      schema("{ «required: [emial], properties: { email: {} } }"),
      "warning[unknown-required]: `emial` is required, but is not among the properties; it must be there, with any value",
      (hir) => firstType(hir).required,
      ["emial"],
    ],
    [
      schema("{ discriminator: { propertyName: kind, mapping: { a: «gone.yaml } }, required: [kind] }"),
      'warning[bad-mapping]: "gone.yaml" names no schema; the tag `a` is not mapped',
      (hir) => firstType(hir).discriminator,
      { property: "kind" },
    ],
    [
      schema("{ type: «int }"),
      'warning[unknown-type]: "int" is not a type; any value is accepted',
      firstType,
      { kind: "any" },
    ],
    [
      schema("{ type: string, «enum: [1, a, true] }"),
      "warning[misfit-enum]: not every value is of the type `string`; they are read as such",
      (hir) => firstType(hir).enum,
      ["1", "a", "true"],
    ],
    [
      schema("{ type: integer, «enum: ['1'] }"),
      "warning[misfit-enum]: not every value is of the type `integer`; they are read as such",
      (hir) => firstType(hir).enum,
      [1],
    ],
    [
      schema("{ type: array, «enum: [a], items: { type: string } }"),
      "warning[misfit-enum]: an array cannot be one of these values; they are read as those of its items",
      firstType,
      { kind: "array", items: { kind: "string", enum: ["a"] } },
    ],
    [
      "openapi: 3.0.3\ninfo: { title: T, version: «1.10 }\npaths: {}",
      'warning[wrong-type]: `version` should be text; it is read as "1.10"',
      (hir) => hir.info.version,
      "1.10",
    ],
  ]) {
    it(expected, async () => assert.deepEqual(part(await assertFault("a.yaml", text, expected)), value));
  }

  it("unless `strict` makes it an error", async () => {
    const spec = openapi({ "/a#b": { get: operation("a") } });
    assert.match((await faults(spec, { strict: true }))[0], /error\[path-suffix\]/);
  });

  it("two routes of one shape are told apart by their required parameters", async () => {
    const action = (name) =>
      operation(name, { parameters: [{ name: "Action", in: "query", required: true, schema: { enum: [name] } }] });
    const spec = openapi({ "/#list": { get: action("list") }, "/#drop": { get: action("drop") } });
    assert.match((await faults(spec)).join("\n"), /warning\[same-route\]: GET \/ matches the same requests as `list`/);
    const called = [];
    const record = (name) => () => called.push(name) && { status: 204 };
    const { url } = await serveSpec(spec, { list: record("list"), drop: record("drop") });
    for (const name of ["drop", "list"]) await send(url, `GET /?Action=${name}`);
    assert.deepEqual(called, ["drop", "list"]);
  });

  it("an undeclared security scheme still needs a verifier", async () => {
    const spec = openapi({ "/a": { get: operation("a", { security: [{ token: [] }] }) } });
    assert.match(
      (await faults(spec))[0],
      /warning\[unknown-scheme\]: .* it still needs a verifier, which gets the Authorization header/,
    );
    const api = { a: () => ({ status: 204 }) };
    await assert.rejects(serveSpec(spec, api), /token/);
    const { url } = await serveSpec(spec, api, { security: { token: (value) => value === "Token 1" } });
    assert.equal((await send(url, "GET /a")).status, 401);
    assert.equal((await send(url, "GET /a", { headers: { authorization: "Token 1" } })).status, 204);
  });
});

describe("full validation", () => {
  it("finds what generating does not need, at its place", async () => {
    const text = `openapi: 3.1.0\ninfo:\n  title: T\n  version: "1"\n  contact: { «phone: 1 }\npaths: {}`;
    await assertFault("a.yaml", text, "error[invalid-openapi]: `contact` may not have `phone`", { validate: true });
  });

  it("accepts what 3.1 allows and swagger-parser does not", async () => {
    const server = { url: "/{v}", variables: { v: { default: "1", description: "The version" } } };
    const links = { next: { operationId: "a", parameters: { page: 2 }, server: { url: "/" } } };
    const spec = openapi(
      {},
      { links },
      { servers: [server], info: { title: "T", version: "1", license: { name: "MIT" } } },
    );
    assert.deepEqual(await faults(spec, { validate: true }), []);
  });
});
