import assert from "node:assert/strict";
import fc from "fast-check";
import { describeWire } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { answer, array, boolean, integer, number, object, parameter, string } from "../../support/schemas.js";
import { content, openapi, operation } from "../../support/specs.js";

const MARKS = [..."%+&=,;./?#[]{}\"'\\<> ", "%41", "%2C", "\r\n", "null", "1"];
const unit = fc.oneof(fc.constantFrom(...MARKS), fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }));
const text = fc.string({ unit, minLength: 1, maxLength: 6 });
const token = fc.stringMatching(/^[\w%+=./"-]{1,8}$/);
const double = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const list = (items) => fc.array(items, { minLength: 1, maxLength: 3 });
const record = (fields, requiredKeys) => fc.record(fields, { requiredKeys, noNullPrototype: true });

/** Schemas with their values, where strings come from `strings`. */
const kinds = (strings) => ({
  string: [string, strings],
  integer: [integer, fc.maxSafeInteger()],
  number: [number, double],
  boolean: [boolean, fc.boolean()],
  array: [array(string), list(strings)],
  object: [object({ a: string, "b c": number }), record({ a: strings, "b c": double }, ["a"])],
});
const flat = Object.entries(kinds(text));
const nested = [
  object({ ...Object.fromEntries(flat.map(([name, [schema]]) => [name, schema])), rows: array(kinds(text).object[0]) }),
  record(
    { ...Object.fromEntries(flat.map(([name, [, values]]) => [name, values])), rows: list(kinds(text).object[1]) },
    ["string"],
  ),
];

const GROUPS = { path: "path", query: "query", header: "headers", cookie: "cookies" };
const parameters = [
  ...[
    ["path", "simple"],
    ["path", "label"],
    ["path", "matrix"],
    ["query", "form"],
    ["cookie", "form"],
    ["header", "simple"],
  ].flatMap(([place, style]) =>
    // A header has no escapes, and a URL drops the segments "." and "..".
    Object.values(
      kinds(place === "header" ? token : text.filter((value) => place !== "path" || /[^.]/.test(value))),
    ).flatMap((kind) => [false, true].map((explode) => [place, { style, explode }, ...kind])),
  ),
  ["query", { style: "deepObject" }, ...nested],
  ["query", { allowReserved: true, explode: false }, ...kinds(text).array],
  ...Object.keys(GROUPS).map((place) => [place, content(nested[0]), undefined, nested[1]]),
];
const MEDIA_TYPES = ["json", "x-www-form-urlencoded", "xml", "msgpack"]
  .map((name) => `application/${name}`)
  .concat("multipart/form-data");
// XML has no name with a space in it.
const renamed = JSON.parse(JSON.stringify(nested[0]).replaceAll('"b c":{', '"b c":{"xml":{"name":"b"},'));

const start = fixture(
  openapi(
    Object.fromEntries([
      ...parameters.map(([place, rest, schema], index) => [
        `/p${index}${place === "path" ? "/{v}" : ""}`,
        { get: operation(`p${index}`, { parameters: [parameter(place, "v", schema, rest)] }) },
      ]),
      ...MEDIA_TYPES.map((type, index) => [
        `/b${index}`,
        {
          post: operation(`b${index}`, {
            requestBody: content(renamed, type),
            responses: { 200: answer(renamed, type) },
          }),
        },
      ]),
    ]),
  ),
);
const SEED = Number(process.env.SEED ?? 20_240_607);
const RUNS = Number(process.env.RUNS ?? 6);

describeWire("random values from the client", () => {
  it("reach the handler unchanged in every style", async () => {
    const { client, calls } = await start();
    for (const [index, [place, , , values]] of parameters.entries()) {
      const arrives = async (v) => {
        await client[`p${index}`]({ [GROUPS[place]]: { v } });
        assert.deepEqual(
          calls.pop().request,
          { [GROUPS[place]]: { v } },
          JSON.stringify(parameters[index].slice(0, 3)),
        );
      };
      await fc.assert(fc.asyncProperty(values, arrives), { seed: SEED + index, numRuns: RUNS });
    }
  });

  for (const [index, type] of MEDIA_TYPES.entries()) {
    it(`reach the handler and come back unchanged as ${type}`, async () => {
      let handed;
      const { client } = await start({
        [`b${index}`]({ body }) {
          handed = body;
          return { status: 200, body };
        },
      });
      const returns = async (body) =>
        assert.deepEqual([(await client[`b${index}`]({ body })).body, handed], [body, body]);
      await fc.assert(fc.asyncProperty(nested[1], returns), { seed: SEED, numRuns: 5 * RUNS });
    });
  }
});
