import assert from "node:assert/strict";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { DATED } from "../../support/dated.js";
import { importSpec } from "../../support/module.js";
import { folder, ROOT } from "../../support/scratch.js";
import { loadSpec } from "../../support/specs.js";
import { convert } from "../../support/trips.js";
import { COMPILERS, typecheck } from "../../support/typecheck.js";

const PETSTORE = { file: join(ROOT, "specs/petstore.yaml") };

/** What each compiler says of some files beside a generated module. */
async function complaints(loaded, options, files) {
  const generated = (await generate(loaded, { name: "Test", ...options })).files;
  const all = { ...Object.fromEntries(generated.map((file) => [file.filename, file.filecontent])), ...files };
  return Promise.all(COMPILERS.map((compiler) => typecheck(folder(all), compiler)));
}

const NONE = COMPILERS.map(() => "");

describe("the compiler", () => {
  const MISTAKES = [
    ["{ listPets: () => ({ status: 404 }) }, options", /Type '404' is not assignable to type '200'\.$/],
    ["{ getPetById: async () => ({ status: 418 }) }, options", /Type '418' is not assignable to type '200 \| 404'\.$/],
    ["{ getPetByID: () => ({ status: 404 }) }, options", /'getPetByID' does not exist .* 'getPetById'\?$/],
    ["{}, { partial: true, security: { apikey: () => true } }", /'apikey' does not exist .* 'api_key'\?$/],
    ["{}, { security: options.security }", /missing the following properties .*: listPets/],
  ];

  it("names a wrong status, a misspelt handler and a misspelt scheme", async () => {
    const head = `import { createPetsRouter } from "./test/index.js";
      export const options = { partial: true, security: { api_key: () => true } } as const;`;
    const files = MISTAKES.map(([text], index) => [`m${index}.ts`, `${head}\ncreatePetsRouter(${text});`]);
    for (const output of await complaints(await loadSpec(PETSTORE), {}, Object.fromEntries(files))) {
      const errors = output.trim().split(/\n(?=\S)/);
      assert.equal(errors.length, MISTAKES.length, output);
      for (const [index, [, expected]] of MISTAKES.entries()) assert.match(errors[index], expected);
    }
  });

  it("has a Date for each date-time under --dates date", async () => {
    const use = `import type { FindRequest, FindResponse, Instant, Loose, Mixed, MixedInput, Visit } from "./test/index.js";
      const at: Instant = new Date();
      export const visit: Visit = { at, day: "2024-05-17", again: [at] };
      export const mixed: (Mixed & MixedInput)[] = [
        { until: at, either: at, stamp: at, byName: { at }, event: { kind: "a", at }, narrowed: { at }, text: at },
        { chosen: { kind: "a", at }, matched: { xAt: at } },
        { until: null, either: "", stamp: "", event: { kind: "b", at: "" }, fixed: "2000-01-01T00:00:00Z" },
      ];
      export const loose: Loose = { at: "" };
      export const dates = ({ path, query }: FindRequest): Date[] => [path.at, query.from];
      export const found: FindResponse = { status: 204, headers: { "X-At": at } };
      // @ts-expect-error: text is no Date
      export const wrong: Visit = { at: "2024-05-17T09:30:00Z" };
      // @ts-expect-error: the default is no date, so it is not filled in
      export const to = ({ query }: FindRequest): Date => query.to;`;
    assert.deepEqual(await complaints(await loadSpec(DATED), { dates: "date" }, { "use.ts": use }), NONE);
  });

  it("has a type for each exception, also after a trip, and no other name moves", async () => {
    const loaded = await loadSpec(`
      @http(404) exception NotFound { uint32 id; };
      @http(409) exception Taken { string owner; };
      @http(409) exception Locked { uint32 until; };
      @http(400) exception FindRequest { string why; };
      module shop { struct Gone { long a; }; module old { @http(410) exception Gone { string since; }; }; };
      interface Shop { shop::Gone find(long id) raises (NotFound, Taken, Locked, FindRequest, shop::old::Gone); };`);
    const use = `import type * as api from "./test/index.js";
      const bodies: [api.NotFound, api.Taken, api.Locked, api.FindRequestBody, api.ShopOldGone, api.Gone] =
        [{ id: 1 }, { owner: "" }, { until: 1 }, { why: "" }, { since: "" }, { a: 1 }];
      export const results: api.FindResponse[] = [{ status: 404, body: bodies[0] }, { status: 409, body: bodies[2] }];
      export const request: api.FindRequest = { body: { id: 1 } };
      export const fields: Record<string, unknown> = bodies[0];`;
    for (const contract of [loaded, await convert(loaded, "openapi")])
      assert.deepEqual(await complaints(contract, {}, { "use.ts": use }), NONE);
  });
});

describe("a router under partial", () => {
  let create;
  before(async () => {
    const { createPetsRouter } = await importSpec(PETSTORE);
    create = (api, options) => createPetsRouter(api, { partial: true, security: { api_key: () => true }, ...options });
  });

  async function warningsOf(api) {
    const messages = [];
    const note = ({ message }) => messages.push(message);
    process.on("warning", note);
    try {
      assert.ok(create(api).routes());
      await new Promise(setImmediate);
    } finally {
      process.off("warning", note);
    }
    return messages;
  }

  it("warns of a misspelt handler", async () => {
    for (const name of ["getPetByID", "get_pet_by_id", "getPetsById", "getPteById"])
      assert.deepEqual(await warningsOf({ [name]() {} }), [
        `methods may be misspelt: ${name} (did you mean getPetById?)`,
      ]);
  });

  it("does not start with a misspelt scheme", () => {
    const security = { apikey: () => true };
    assert.throws(() => create({}, { security }), /for: api_key \(it has apikey, which is no scheme\)$/);
  });

  it("names the typo in its error, where the method is required", () => {
    assert.throws(
      () => create({ listPet() {} }, { partial: false }),
      /methods are missing .*; methods may be misspelt: listPet \(did you mean listPets\?\)$/,
    );
  });

  it("starts with a similar name that is deliberate, and reads no method's source", async () => {
    class Pets {
      deletePet() {
        return this.listPet();
      }
      listPet() {}
    }
    const { deletePet, listPet } = Pets.prototype;
    deletePet.toString = () => assert.fail("read");
    for (const api of [new Pets(), { deletePet, listPet }])
      assert.deepEqual(await warningsOf(api), ["methods may be misspelt: listPet (did you mean listPets?)"]);
  });

  it("says nothing of private methods, getters, other names and the methods of other groups", async () => {
    class Pets {
      _addPet() {}
      loadPet() {}
      placeOrder() {}
      get addPets() {
        return assert.fail("read");
      }
    }
    assert.deepEqual(await warningsOf(new Pets()), []);
    assert.deepEqual(await warningsOf({ setPetById() {}, getPetById2() {} }), []);
  });
});
