import assert from "node:assert/strict";
import { generate } from "xidl-trait";
import { fixture } from "../../support/fixture.js";
import { INHERITED, inheritanceSpec } from "../../support/producers.js";
import { answer, object, post, string } from "../../support/schemas.js";
import { folder } from "../../support/scratch.js";
import { loadSpec, openapi, ref } from "../../support/specs.js";
import { tripFault } from "../../support/trips.js";
import { typecheck } from "../../support/typecheck.js";

const USAGE = `import type { Dog, Figure, Job, Payment, Plant, Vehicle } from "./test/index.js";
export const last4 = (pay: Payment): string | undefined => (pay.kind === "Card" ? pay.last4 : undefined);
export const doors = (it: Vehicle): number | undefined => (it.$type === "car" ? it.doors : undefined);
export const acorns = (it: Plant): number | undefined => (it.kind === "oak" ? it.acorns : undefined);
export const from = (it: Job): string | undefined => (it.type === "copy" ? it.from : undefined);
export const side = (it: Figure): number | undefined => (it.$type === "square" ? it.side : undefined);
export const dog: Dog = { name: "a", bark: true, pups: [{ name: "b", bark: false }] };
// @ts-expect-error A bike has no doors.
export const misspelt = (it: Vehicle): unknown => it.$type === "bike" && it.doors;
`;

describe("inheritance as producers write it", () => {
  const start = fixture(inheritanceSpec);

  for (const [name, { valid, invalid }] of Object.entries(INHERITED)) {
    it(`admits just the values of ${name}`, async () => {
      const { handed, refusal } = await start();
      for (const json of valid) assert.deepEqual(await handed(`POST /${name}`, { json }), { body: json });
      for (const [json, why] of invalid) assert.equal(await refusal(`POST /${name}`, { json }), `400 body ${why}`);
    });
  }

  it("narrows by its tag", async () => {
    const { files } = await generate(await loadSpec(inheritanceSpec));
    const written = Object.fromEntries(files.map(({ filename, filecontent }) => [filename, filecontent]));
    assert.equal(await typecheck(folder({ ...written, "usage.ts": USAGE })), "");
  });

  it("is warned of where closed parts are merged, and stays as written in a round trip", async () => {
    const loaded = await loadSpec(inheritanceSpec);
    assert.deepEqual(
      loaded.diagnostics.map(({ code, place }) => `${code} ${place.excerpt.trim()}`),
      ["Dog", "Puppy", "Circle", "Square"].map((name) => `closed-parts "${name}": {`),
    );
    assert.equal(await tripFault(loaded, "idl"), undefined);
  });
});

describe("closed parts that are merged", () => {
  const closed = (properties, rest) => object(properties, [], { additionalProperties: false, ...rest });
  const noted = (name, rest) => ({ allOf: [ref(name), { properties: { note: string }, ...rest }] });
  const serving = (schema, schemas) =>
    fixture(
      openapi(
        { "/": post("add", schema, undefined, { responses: { 200: answer(schema), 204: { description: "" } } }) },
        { schemas },
      ),
    );

  it("keep a base's writeOnly and readOnly", async () => {
    const schemas = {
      Secret: closed({ key: string }, { writeOnly: true }),
      Stamp: closed({ at: string }, { readOnly: true }),
    };
    const body = { secret: { key: "k" }, stamp: { at: "now" } };
    const start = serving(object({ secret: noted("Secret"), stamp: noted("Stamp") }), schemas);
    assert.deepEqual((await (await start()).handed("POST /", { json: body })).body, { secret: body.secret });
    const { ask } = await start({ add: () => ({ status: 200, body }) });
    assert.deepEqual((await ask("POST /", { json: {} })).body, { stamp: body.stamp });
  });

  it("leave each base the name of its incoming view", async () => {
    const schemas = { Root: closed({ id: { ...string, readOnly: true } }), Middle: noted("Root") };
    const heir = { allOf: [ref("Middle"), closed({ more: string })] };
    const { files } = await generate(await loadSpec(openapi({ "/": post("add", heir) }, { schemas })));
    const usage = `import type { MiddleInput, RootInput } from "./test/index.js";
      export const values: [RootInput, MiddleInput] = [{}, { note: "" }];`;
    const written = Object.fromEntries(files.map((it) => [it.filename, it.filecontent]));
    assert.equal(await typecheck(folder({ ...written, "usage.ts": usage })), "");
    assert.ok(files.every(({ filecontent }) => !filecontent.includes("copied")));
  });

  it("keep null, and the patterns of each part", async () => {
    const A = closed({}, { type: ["object", "null"], patternProperties: { "^x-": string } });
    const { ask } = await serving(noted("A", { patternProperties: { "^x-": { maxLength: 1 }, ".*": {} } }), { A })();
    const bodies = [null, { "x-a": "a", note: "" }, { "x-a": {} }, { "x-a": "ab" }, { other: 1 }];
    const statuses = await Promise.all(bodies.map(async (json) => (await ask("POST /", { json })).status));
    assert.deepEqual(statuses, [204, 204, 400, 400, 400]);
  });

  it("may hold themselves, and the output stays small", async () => {
    const T = closed(Object.fromEntries([..."abcdefghi"].map((name) => [name, noted("T")])));
    const json = { a: { note: "", a: { note: "", b: { note: "" } } } };
    assert.deepEqual(await (await serving(ref("T"), { T })()).handed("POST /", { json }), { body: json });
    const { files } = await generate(await loadSpec(openapi({}, { schemas: { T } })));
    assert.ok(files.every(({ filecontent }) => filecontent.length < 10_000));
    assert.equal(await typecheck(folder(Object.fromEntries(files.map((it) => [it.filename, it.filecontent])))), "");
  });
});
