import assert from "node:assert/strict";
import { diffContracts } from "../../dist/diff/index.js";
import { differences } from "../support/diff.js";
import { fixture } from "../support/fixture.js";
import { content, loadSpec, openapi, operation } from "../support/specs.js";

const [string, integer, boolean] = ["string", "integer", "boolean"].map((type) => ({ type }));
const list = (items, rest) => ({ type: "array", items, ...rest });
const object = (a) => ({ type: "object", properties: { a } });
const api = (fields, path = "/a") => openapi({ [path]: { post: operation("a", fields) } });
const parameter = (location, schema, rest) => ({ parameters: [{ name: "q", in: location, schema, ...rest }] });
const query = (schema, rest) => api(parameter("query", schema, rest));
const body = (mediaType) => (schema) => api({ requestBody: content(schema, mediaType) });
const form = body("application/x-www-form-urlencoded");
const breaks = async (old, next) => (await differences(old, next)).some(({ verdict }) => verdict === "breaking");

describe("diff of values that travel as text", () => {
  const PLACES = {
    "a query": query,
    "a path": (schema) => api(parameter("path", schema, { required: true }), "/a/{q}"),
    "a header": (schema) => api(parameter("header", schema)),
    "a cookie": (schema) => api(parameter("cookie", schema)),
    "a list's item": (schema) => query(list(schema)),
    "a deep object": (schema) => query(object(schema), { style: "deepObject" }),
    "a form": (schema) => form(object(schema)),
    "a multipart body": (schema) => body("multipart/form-data")(object(schema)),
    "a text body": body("text/plain"),
    "an XML body": (schema) => body("application/xml")(object(schema)),
  };
  it("takes a response that gains null for breaking, as its value may then be missing", async () => {
    const header = (schema) => ({ headers: { At: { required: true, schema } } });
    const field = (mediaType) => (schema) => content({ ...object(schema), required: ["a"] }, mediaType);
    for (const at of [
      header,
      field("application/x-www-form-urlencoded"),
      field("multipart/form-data"),
      (it) => content(it, "text/plain"),
    ]) {
      const [old, next] = [string, { type: ["string", "null"] }].map((schema) =>
        api({ responses: { 200: { description: "", ...at(schema) } } }),
      );
      assert.deepEqual([await breaks(old, next), await breaks(next, old)], [true, false]);
    }
  });

  for (const [name, at] of Object.entries(PLACES)) {
    it(`lets an integer become a string in ${name}, and not the reverse`, async () => {
      const [change, ...others] = await differences(at({ ...integer, minimum: 1 }), at(string));
      assert.deepEqual(
        [change.verdict, change.message, others],
        ["safe", "the type changed from integer to string", []],
      );
      assert.ok(await breaks(at(string), at(integer)));
    });
  }

  it("keeps them apart wherever the value is JSON", async () => {
    const inContent = (schema) => api({ parameters: [{ name: "q", in: "query", ...content(schema) }] });
    const inPart = (schema) => {
      const media = { schema: object(schema), encoding: { a: { contentType: "application/json" } } };
      return api({ requestBody: { content: { "multipart/form-data": media } } });
    };
    for (const at of [body(), inContent, inPart, (schema) => form(object(object(schema)))])
      assert.ok(await breaks(at(integer), at(string)));
  });

  it("turns that round for a response's header", async () => {
    const header = (schema) => api({ responses: { 204: { description: "", headers: { "X-A": { schema } } } } });
    assert.deepEqual(
      [await breaks(header(integer), header(string)), await breaks(header(string), header(integer))],
      [true, false],
    );
  });

  const joined = { explode: false };
  const CASES = [
    ["a string to an exploded list", query(string), query(list(string)), false],
    ["a form's string to a list", form(object(string)), form(object(list(string))), false],
    ["an integer to a joined list of strings", query(integer), query(list(string), joined), false],
    [
      "a default that moves into a list",
      query({ ...integer, default: 1 }),
      query(list(string, { default: ["1"] })),
      false,
    ],
    ["numbers to their numerals", query({ enum: [1, 2] }), query({ enum: ["1", "2"] }), false],
    ["numerals to integers", query({ enum: ["1", "2"] }), query(integer), false],
    ["a boolean to a list of words", query(boolean), query({ enum: ["true", "false", "auto"] }), false],
    ["a string that loses null", query({ type: ["string", "null"] }), query(string), false],
    ["a lone value to another delimiter", query(string), query(string, { style: "pipeDelimited" }), false],
    ["a string, which may have commas, to a joined list", query(string), query(list(string), joined), true],
    ["a string to a list of two or more", query(string), query(list(string, { minItems: 2 })), true],
    ["a list to a string", query(list(string)), query(string), true],
    ["an integer to a short string", query(integer), query({ ...string, maxLength: 2 }), true],
    ["a default that changes too", query({ ...integer, default: 1 }), query({ ...string, default: "2" }), true],
  ];
  for (const [name, old, next, expected] of CASES)
    it(`finds ${name} ${expected ? "breaking" : "safe"}`, async () => assert.equal(await breaks(old, next), expected));

  it("calls a change safe only if the router takes every query that it took", async () => {
    const scalars = [
      ...[string, integer, boolean, { type: "number" }, { ...integer, maximum: 1 }],
      ...[
        { ...string, maxLength: 1 },
        { ...string, minLength: 2 },
        { ...string, pattern: "^a" },
      ],
      ...[[1, 2], ["1", "2"], ["1", "a"], ["true"], ["a,b"], ["01"]].map((values) => ({ enum: values })),
      ...[
        ["string", "null"],
        ["integer", "null"],
        ["integer", "boolean"],
      ].map((type) => ({ type })),
    ];
    const lists = [list(string), list(integer), list({ enum: ["1", "2"] }), list(string, { minItems: 2 })];
    const fields = [
      ...[...scalars, ...lists].map((schema) => parameter("query", schema)),
      ...lists.map((schema) => parameter("query", schema, joined)),
    ];
    const paths = fields.map((it, index) => [`/${index}`, { post: operation(`a${index}`, it) }]);
    const { ask } = await fixture(openapi(Object.fromEntries(paths)))();
    const texts = ["", "1", "2", "01", "-30", "1.5", "true", "false", "null", "a", "ab", "a,b", "1,2", "1&q=2"];
    const all = [];
    for (const [index, it] of fields.entries()) {
      const taken = [];
      for (const text of texts) if ((await ask(`POST /${index}?q=${text}`)).status === 204) taken.push(text);
      all.push({ name: JSON.stringify(it), taken, hir: (await loadSpec(api(it))).hir });
    }
    const safe = all
      .flatMap((old) => all.map((next) => [old, next]))
      .filter(([old, next]) => diffContracts(old.hir, next.hir).every(({ verdict }) => verdict === "safe"));
    assert.ok(safe.length > 3 * all.length);
    const lost = safe.flatMap(([old, next]) =>
      old.taken.filter((text) => !next.taken.includes(text)).map((text) => `${text}: ${old.name} to ${next.name}`),
    );
    assert.deepEqual(lost, []);
  });
});
