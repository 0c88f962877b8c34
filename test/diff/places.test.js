import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { toChanges } from "../../dist/cli/changes.js";
import { CHANGE_IDS } from "../../dist/diff/ids.js";
import { diffContracts } from "../../dist/diff/index.js";
import { load, placesOf } from "../../dist/driver/load.js";
import { ROOT } from "../support/scratch.js";

// Each case is two contracts in one text: `⟦old¦new⟧` is an edit, and `«` stands where the change is placed.

const HEAD = 'openapi: 3.1.0\ninfo: { title: A, version: "1" }\n';
const DONE = 'responses: { 204: { description: "" } }';
const SCHEMES =
  "components: { securitySchemes: { a: { type: http, scheme: basic }, b: { type: http, scheme: bearer } } }";
const paths = (items, rest = "") => `${HEAD}paths: { ${items} }\n${rest}`;
const post = (fields, rest) => paths(`/a: { post: { operationId: a, ${fields} } }`, rest);
const taking = (fields, rest) => post(`${DONE}, ${fields}`, rest);
const query = (fields) => taking(`parameters: [{ name: q, in: query, ${fields} }]`);
const answer = (fields, rest) => post(`responses: { 200: { description: "", ${fields} } }`, rest);
const schema = (text, others = "") =>
  taking(
    `requestBody: { content: { application/json: { schema: ${text} } } }`,
    `components: { schemas: { ${others} } }`,
  );
const ref = (name) => `{ $ref: "#/components/schemas/${name}" }`;
const idl = (text) => `${text} interface A { void a(T t); };`;
const MANY = Array.from({ length: 13 }, (_, n) => `{ anyOf: [{ required: [a${n}] }, { required: [b${n}] }] }`);
/** With these, the views work on a copy of each type around. */
const SECRETS = "id: { readOnly: true }, key: { writeOnly: true }";

const CASES = [
  ["operation-added", paths(`⟦¦/a: { «get: { operationId: a, ${DONE} } }⟧`)],
  ["operation-removed", paths(`⟦/a: { «get: { operationId: a, ${DONE} } }¦⟧`)],
  ["operation-moved", paths(`/a: { ⟦get¦«put⟧: { operationId: a, ${DONE} } }`)],
  ["operation-renamed", paths(`/a: { get: { operationId: ⟦a¦«b⟧, ${DONE} } }`)],
  ["server-added", paths("", "servers: [{ url: /a }⟦¦, «{ url: /b }⟧]")],
  ["server-removed", paths("", "servers: [{ url: /a }⟦, «{ url: /b }¦⟧]")],
  ["callback-url-changed", taking(`callbacks: { c: { "{$request.query.⟦a¦b⟧}": { «post: { ${DONE} } } } }`)],
  ["constant-added", "const long A = 1; ⟦¦const long «B = 1;⟧"],
  ["constant-removed", "const long A = 1; ⟦const long «B = 1;¦⟧"],
  ["constant-changed", "const long «A = ⟦1¦2⟧;"],
  ["security-tightened", taking("⟦¦«security: [{ a: [] }]⟧", SCHEMES)],
  ["security-weakened", taking("⟦«security: [{ a: [] }]¦⟧", SCHEMES)],
  ["security-weakened", taking("⟦¦«security: []⟧", `${SCHEMES}\nsecurity: [{ a: [] }]`)],
  ["security-replaced", taking("", `${SCHEMES}\n«security: [{ ⟦a¦b⟧: [] }]`)],
  [
    "security-url-changed",
    paths(
      `/a: { get: { operationId: a, security: [{ o: [] }], ${DONE} } }`,
      "components: { securitySchemes: { o: { type: oauth2, flows: { password: { scopes: {}, tokenUrl: ⟦/a¦«/b⟧ } } } } }",
    ),
  ],
  ["security-replaced", taking("security: [{ a: [] }]", SCHEMES.replace("basic", "⟦basic¦«digest⟧"))],
  ["origins-changed", taking("«x-xidl-cors: [https://⟦a¦b⟧.example]")],
  ["deprecation-added", taking("⟦¦deprecated: «true⟧")],
  ["deprecation-removed", query("⟦deprecated: «true¦⟧")],
  ["parameter-added", taking("parameters: [⟦¦«{ name: q, in: query }⟧]")],
  ["parameter-removed", taking("parameters: [⟦«{ name: q, in: query }¦⟧]")],
  ["parameter-required", query("⟦¦required: «true⟧")],
  ["parameter-optional", query("required: ⟦true¦«false⟧")],
  [
    "parameter-renamed",
    paths(`"/{⟦x¦y⟧}": { get: { operationId: a, parameters: [{ in: path, name: ⟦x¦«y⟧ }], ${DONE} } }`),
  ],
  ["style-changed", query("schema: { type: array }, ⟦¦explode: «false⟧")],
  ["body-added", taking("⟦¦«requestBody: { content: { text/plain: {} } }⟧")],
  ["body-removed", taking("⟦«requestBody: { content: { text/plain: {} } }¦⟧")],
  ["body-required", taking("requestBody: { content: { text/plain: {} }, ⟦¦required: «true⟧ }")],
  ["body-optional", taking("«requestBody: { content: { text/plain: {} }, ⟦required: true¦⟧ }")],
  [
    "response-added",
    post('responses: { 204: { description: "" }, ⟦¦«404: { $ref: "#/x-gone" }⟧ }', 'x-gone: { description: "" }'),
  ],
  ["response-removed", post('responses: { 204: { description: "" }, ⟦«404: { description: "" }¦⟧ }')],
  ["header-added", answer("headers: { ⟦¦«ETag: {}⟧ }")],
  ["header-removed", answer("headers: { ⟦«ETag: {}¦⟧ }")],
  ["header-required", answer("headers: { ETag: { ⟦¦required: «true⟧ } }")],
  ["header-optional", answer("headers: { «ETag: { ⟦required: true¦⟧ } }")],
  ["media-type-added", answer("content: { text/csv: {}, ⟦¦«application/json: {}⟧ }")],
  ["media-type-removed", answer("content: { ⟦«text/csv: {},¦⟧ application/json: {} }")],
  ["framing-changed", answer("content: { «application/json: { ⟦¦x-xidl-codec: binary⟧ } }")],
  ["encoding-changed", answer("content: { multipart/form-data: { ⟦¦«encoding: { a: { explode: false } }⟧ } }")],
  ["xml-changed", answer("content: { application/xml: { schema: { type: object, ⟦¦«xml: { name: a }⟧ } } }")],
  ["property-added", schema(ref("T"), `T: { properties: { ${SECRETS}, ⟦¦«a: {}⟧ } }`)],
  ["property-removed", schema(`{ properties: { ${SECRETS}, ⟦«a: { properties: { ${SECRETS} } }¦⟧ } }`)],
  ["property-required", schema(ref("T"), `T: { required: [id, ⟦¦«a⟧], properties: { ${SECRETS}, a: {} } }`)],
  ["property-optional", schema("{ required: [⟦a¦⟧], properties: { «a: {} } }")],
  ["property-exposed", schema("{ properties: { «a: { ⟦readOnly: true¦⟧ } } }")],
  ["other-properties-changed", schema("{ type: object, ⟦additionalProperties: «false¦⟧ }")],
  ["type-changed", schema(ref("T"), "T: { description: a, type: ⟦string¦«boolean⟧ }")],
  ["type-changed", schema("{ type: ⟦integer¦«number⟧ }")],
  [
    "type-changed",
    schema('{ items: { $ref: «"#/components/schemas/⟦A¦B⟧" } }', "A: { type: string }, B: { type: object }"),
  ],
  ["default-changed", query("schema: { default: ⟦1¦«2⟧ }")],
  ["enum-added", schema("{ type: string, ⟦¦«enum: [a]⟧ }")],
  ["enum-removed", schema("{ type: string, ⟦«enum: [a]¦⟧ }")],
  ["enum-value-added", schema("{ enum: [null, a, ⟦¦«b,⟧ c] }")],
  ["enum-value-added", schema("{ oneOf: [{ const: a }, ⟦¦{ const: «b }⟧] }")],
  ["enum-value-removed", schema("{ type: string, x-extensible-enum: [a, ⟦«b¦⟧] }")],
  [
    "variant-added",
    schema(
      `{ anyOf: [${ref("A")}, ⟦¦«${ref("B")}⟧], discriminator: { propertyName: k } }`,
      `A: { type: object }, B: { properties: { ${SECRETS} } }`,
    ),
  ],
  ["variant-removed", schema("{ type: string, anyOf: [{ format: date }, ⟦«{ format: uuid }¦⟧] }")],
  ["overlap-changed", schema("{ type: string, ⟦anyOf¦«oneOf⟧: [{ minLength: 2 }, { maxLength: 5 }] }")],
  ["large-union-changed", schema(ref("T"), `«T: { type: object, ⟦¦maxProperties: 1,⟧ allOf: [${MANY}] }`)],
  ["range-changed", schema("{ type: number, allOf: [{ maximum: 9 }, { maximum: ⟦5¦«6⟧ }] }")],
  ["size-changed", schema("{ type: string, ⟦maxLength: «5¦⟧ }")],
  [
    "size-changed",
    schema(
      ref("B"),
      `A: { additionalProperties: false, properties: { a: { type: array, minItems: ⟦1¦«2⟧, items: { properties: { ${SECRETS} } } } } }, B: { allOf: [${ref("A")}, { properties: { b: {} } }] }`,
    ),
  ],
  [
    "size-changed",
    schema(
      ref("Pet"),
      `Pet: { discriminator: { propertyName: k }, type: object, maxProperties: ⟦8¦«9⟧ }, Cat: { allOf: [${ref("Pet")}] }`,
    ),
  ],
  ["format-changed", schema("{ type: string, format: ⟦date¦«uuid⟧ }")],
  ["pattern-changed", schema("{ type: string, pattern: ⟦a¦«b⟧ }")],
  ["constraint-changed", schema("{ type: array, ⟦¦uniqueItems: «true⟧ }")],
  ["subschema-added", schema("{ type: string, ⟦¦«not: { const: a }⟧ }")],
  ["subschema-removed", schema("{ type: object, ⟦«propertyNames: { maxLength: 2 }¦⟧ }")],

  ["property-added", idl("struct T { long a; ⟦¦long «b;⟧ };")],
  ["property-removed", idl("struct B { @read_only long id; ⟦long «b;¦⟧ }; struct T : B { long a; };")],
  ["property-required", idl("struct T { ⟦@optional¦⟧ any «a; };")],
  ["type-changed", idl("struct T { ⟦long¦string⟧ «a; };")],
  ["range-changed", idl("struct T { @optional «@max(⟦1¦2⟧) long a; };")],
  ["enum-value-added", idl("enum T { a⟦¦, «b⟧ };")],
  ["variant-added", idl("union T switch (long) { case 1: long a; ⟦¦case 2: long «b;⟧ };")],
  ["parameter-added", "interface A { @get void a(⟦¦long «b⟧); };"],
];

async function read(marked, side) {
  const text = marked.replace(/⟦(.*?)¦(.*?)⟧/gs, side === "old" ? "$1" : "$2");
  const name = `${side}.${text.startsWith(HEAD) ? "yaml" : "idl"}`;
  const lines = text.slice(0, text.indexOf("«")).split("\n");
  const mark = text.includes("«") ? `${name}:${lines.length}:${lines.at(-1).length + 1}` : undefined;
  return { mark, hir: (await load(name, { text: text.replace("«", "") })).hir };
}

describe("a change's id and place", () => {
  for (const [id, marked] of CASES) {
    it(`${id} at ${/«.{0,24}/s.exec(marked)}`, async () => {
      const [old, next] = [await read(marked, "old"), await read(marked, "new")];
      const places = { old: placesOf(old.hir), new: placesOf(next.hir) };
      const changes = toChanges(diffContracts(old.hir, next.hir), places, new Map());
      const found = changes.map(({ id, place }) => `${id} ${place.file}:${place.line}:${place.column}`);
      assert.deepEqual([...new Set(found)], [`${id} ${next.mark ?? old.mark}`]);
    });
  }

  it("has a case here and a line in the docs for every id, and for no other", () => {
    const [, section] = /^## Ids$(.*?)^## /ms.exec(readFileSync(join(ROOT, "docs/diff.md"), "utf8"));
    const documented = [...section.matchAll(/^\| (`.*?) +\|/gm)].flatMap(([, cell]) => cell.match(/[a-z-]+/g));
    assert.deepEqual(documented.sort(), [...CHANGE_IDS].sort());
    assert.deepEqual([...new Set(CASES.map(([id]) => id))].sort(), [...CHANGE_IDS].sort());
  });
});
