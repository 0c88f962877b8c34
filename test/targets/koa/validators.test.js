import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import { FormApi } from "@tanstack/form-core";
import fc from "fast-check";
import { bundleForPage } from "../../support/bundle.js";
import { send } from "../../support/http.js";
import { compileSpec, listen, writeSpec } from "../../support/module.js";
import { cli, node } from "../../support/process.js";
import { CASES, schemaSpec } from "../../support/schema-cases.js";
import { array, integer, object, post, string } from "../../support/schemas.js";
import { folder } from "../../support/scratch.js";
import { openapi, ref } from "../../support/specs.js";
import { COMPILERS, typecheck } from "../../support/typecheck.js";

const SCHEMAS = {
  Size: { ...string, enum: ["small", "large"] },
  Tag: object({ name: { ...string, minLength: 1, maxLength: 20 }, weight: { ...integer, minimum: 0 } }, ["name"]),
  Pet: object(
    {
      id: { ...integer, format: "int64", readOnly: true },
      name: { ...string, minLength: 2 },
      size: ref("Size"),
      tags: array(ref("Tag")),
      born: { ...string, format: "date-time" },
      pin: { ...string, writeOnly: true },
    },
    ["id", "name", "pin"],
  ),
  // No operation uses the rest.
  Signup: object({ email: { ...string, format: "email" }, password: { ...string, writeOnly: true } }, [
    "email",
    "password",
  ]),
  Folder: object({ files: array(ref("Leaf")) }),
  Leaf: object({ parent: ref("Folder"), at: { ...string, format: "date-time" } }),
  Scores: { type: "object", additionalProperties: array(integer) },
  PetSchema: object({ unrelatedMark: string }),
};
const SPEC = openapi({ "/pets": post("addPet", ref("Pet")) }, { schemas: SCHEMAS });

async function load(spec = SPEC, options = {}) {
  const url = await compileSpec(spec, { name: "Test", validators: true, ...options });
  const file = options.lang === "jsonrpc" ? "test.jsonrpc.validators.js" : "validators.js";
  return { ...(await import(url)), ...(await import(new URL(file, url))) };
}

const shown = ({ issues }) => issues?.map(({ path, message }) => [...path, message]);

describe("a generated validator", () => {
  let plain;
  before(async () => {
    plain = await load();
  });

  it("returns a valid value, and lists every error of an invalid one with its path", () => {
    const { PetSchema, ValidationError } = plain;
    const pet = { id: 1, name: "Rex", tags: [{ name: "a" }], note: "undeclared" };
    assert.deepEqual([PetSchema.parse(pet), PetSchema.safeParse(pet)], [pet, { success: true, data: pet }]);
    const wrong = { name: "R", size: "huge", tags: [{ name: "a" }, { weight: -1 }] };
    assert.deepEqual(shown(PetSchema.safeParse(wrong)), [
      ["id", "is required"],
      ["name", "must have at least 2 characters"],
      ["size", 'must be one of "small", "large"'],
      ["tags", 1, "name", "is required"],
      ["tags", 1, "weight", "must be >= 0"],
    ]);
    assert.throws(
      () => PetSchema.parse(wrong),
      (error) =>
        error instanceof ValidationError &&
        error.message === "invalid Pet: /id is required (and 4 more)" &&
        error.issues[4].pointer === "/tags/1/weight",
    );
  });

  it("gives a key that looks like a number, or that has a slash, as it is", () => {
    assert.deepEqual(shown(plain.ScoresSchema.safeParse({ 0: ["a"], "a/~b": 1 })), [
      ["0", 0, "must be integer"],
      ["a/~b", "must be array"],
    ]);
  });

  it("differs for the two directions as the types do, also if no operation uses the type", () => {
    const both = { id: 1, name: "Rex", pin: "1234" };
    assert.deepEqual(plain.PetSchema.parse(both), { id: 1, name: "Rex" });
    assert.deepEqual(plain.PetInputSchema.parse(both), { name: "Rex", pin: "1234" });
    assert.deepEqual(both, { id: 1, name: "Rex", pin: "1234" });
    assert.deepEqual(shown(plain.PetInputSchema.safeParse({ name: "Rex" })), [["pin", "is required"]]);
    assert.deepEqual(shown(plain.SignupInputSchema.safeParse({ email: "a" })), [
      ["password", "is required"],
      ["email", 'must match format "email"'],
    ]);
  });

  it("takes `undefined` for a missing property, and refuses what JSON does not have", () => {
    assert.equal(plain.TagSchema.safeParse({ name: "a", weight: undefined }).success, true);
    assert.deepEqual(shown(plain.TagSchema.safeParse({ name: undefined })), [["name", "is required"]]);
    for (const weight of [Number.NaN, Number.POSITIVE_INFINITY, 1n, new Date(0), () => 1, Symbol("a")])
      assert.deepEqual(shown(plain.TagSchema.safeParse({ name: "a", weight })), [["weight", "must be integer"]]);
    assert.deepEqual(shown(plain.TagSchema.safeParse(undefined)), [["must be object"]]);
  });

  it("lists up to 100 errors, however large the value is", () => {
    const { issues } = plain.ScoresSchema.safeParse({ a: Array(50_000).fill("x") });
    assert.deepEqual([issues.length, issues.at(-1).pointer], [100, "/a/99"]);
  });

  it("gives an error for a value that is circular or too deep", () => {
    const circular = { files: [] };
    circular.files.push(...Array.from({ length: 1000 }, () => ({ parent: circular })));
    const nested = (depth) => Array.from({ length: depth }).reduce((parent) => ({ files: [{ parent }] }), {});
    const tooDeep = [["is circular, or nests deeper than 128 levels"]];
    for (const value of [circular, nested(43), nested(100_000), { undeclared: circular }])
      assert.deepEqual(shown(plain.FolderSchema.safeParse(value)), tooDeep);
    assert.equal(plain.FolderSchema.safeParse(nested(42)).success, true);
  });

  it("never throws from safeParse, whatever it is given", () => {
    const validators = Object.entries(plain).filter(([name]) => name.endsWith("Schema"));
    const key = fc.constantFrom("id", "name", "tags", "files", "parent", "at", "__proto__", "constructor", "toJSON");
    const all = { withBigInt: true, withDate: true, withMap: true, withNullPrototype: true, withSparseArray: true };
    const anything = fc.anything({ key, withTypedArray: true, withBoxedValues: true, ...all });
    const answers = (value) =>
      validators.every(([, { safeParse }]) => safeParse(value).success || safeParse(value).issues.length > 0);
    fc.assert(fc.property(anything, answers), { seed: 1, numRuns: 500 });
  });

  it("gives Dates and bigints where the flags say so, also through references", async () => {
    const { PetSchema, FolderSchema, TagSchema } = await load(SPEC, { dates: "date", int64: "bigint" });
    const at = "2024-05-17T09:30:00Z";
    assert.deepEqual(PetSchema.parse({ id: 7, name: "Rex", born: at }), { id: 7n, name: "Rex", born: new Date(at) });
    assert.equal(PetSchema.parse({ id: 2n ** 60n, name: "Rex" }).id, 2n ** 60n);
    assert.deepEqual(FolderSchema.parse({ files: [{ at }] }), { files: [{ at: new Date(at) }] });
    assert.deepEqual(TagSchema.parse({ name: "a", weight: 1n }), { name: "a", weight: 1 });
    assert.deepEqual(shown(PetSchema.safeParse({ id: 2 ** 60, name: "Rex", born: "2024-02-30T00:00:00Z" })), [
      ["id", "is beyond 2^53, where a number is no longer exact"],
      ["born", 'must match format "date-time"'],
    ]);
  });

  for (const [version, cases] of Object.entries(CASES)) {
    it(`has the server's verdicts and messages, for the schemas of ${version}`, async () => {
      const spec = structuredClone(schemaSpec(version));
      const names = Object.keys(cases);
      spec.components ??= {};
      spec.components.schemas ??= {};
      for (const [index, name] of names.entries()) {
        const media = spec.paths[`/${name}`].post.requestBody.content["application/json"];
        spec.components.schemas[`Case${index}`] = media.schema;
        media.schema = ref(`Case${index}`);
      }
      const module = await load(spec);
      const api = new Proxy({}, { get: () => () => ({ status: 204 }) });
      const { url } = await listen(module.createTestRouter(api));
      for (const [index, name] of names.entries()) {
        const validator = module[`Case${index}InputSchema`] ?? module[`Case${index}Schema`];
        for (const json of [...cases[name].valid, ...(cases[name].invalid ?? [])]) {
          const { body } = await send(url, `POST /${name}`, { json });
          const texts = (list) => list?.map(({ pointer, message }) => `${pointer} ${message}`);
          assert.deepEqual(
            texts(validator.safeParse(json).issues),
            texts(body?.details),
            `${name}: ${JSON.stringify(json)}`,
          );
        }
      }
    });
  }

  it("is written from IDL, and for JSON-RPC", async () => {
    const idl =
      "enum Color { red, green }; struct Dot { octet x; Color color; }; interface Pen { void draw(Dot dot); };";
    for (const lang of ["koa", "jsonrpc"]) {
      const { DotSchema } = await load(idl, { lang });
      assert.deepEqual(shown(DotSchema.safeParse({ x: 256, color: "red" })), [["x", "must be <= 255"]]);
    }
  });

  it("works in React Hook Form's resolver", async () => {
    const resolve = (values) => standardSchemaResolver(plain.PetInputSchema)(values, undefined, { fields: {} });
    const pet = { name: "Rex", pin: "1", tags: [{ name: "a" }] };
    assert.deepEqual(await resolve(pet), { values: pet, errors: {} });
    const { errors } = await resolve({ ...pet, name: "", tags: [{ name: "a" }, { name: "" }] });
    assert.deepEqual(
      [errors.name.message, errors.tags[1].name.message],
      ["must have at least 2 characters", "must have at least 1 character"],
    );
  });

  it("gives a form the errors of a nullable object's fields, however the union is written", async () => {
    const [tag, none] = [ref("Tag"), { type: "null" }];
    const Form = object({ a: { oneOf: [tag, none] }, b: { anyOf: [none, tag] }, c: { anyOf: [tag, none] } });
    const { FormSchema } = await load(openapi({}, { schemas: { Tag: SCHEMAS.Tag, Form } }));
    const resolve = (it) => standardSchemaResolver(FormSchema)({ a: it, b: it, c: it }, undefined, { fields: {} });
    const { errors } = await resolve({});
    assert.deepEqual(
      Object.values(errors).map(({ name }) => name.message),
      Array(3).fill("is required"),
    );
    assert.deepEqual((await resolve(null)).errors, {});
  });

  it("works in TanStack Form", async () => {
    const submitted = [];
    const form = new FormApi({
      defaultValues: { name: "Rex", pin: "1", tags: [{ name: "" }] },
      validators: { onSubmit: plain.PetInputSchema },
      onSubmit: ({ value }) => submitted.push(value),
    });
    form.mount();
    await form.handleSubmit();
    assert.deepEqual([Object.keys(form.state.errorMap.onSubmit), submitted], [["tags[0].name"], []]);
    form.reset({ name: "Rex", pin: "1", tags: [] });
    await form.handleSubmit();
    assert.equal(submitted.length, 1);
  });
});

describe("validators.ts", () => {
  it("has types that Standard Schema's consumers infer, with no types of Node's", async () => {
    const main = `import type { StandardSchemaV1 } from "@standard-schema/spec";
      import { FormApi } from "@tanstack/form-core";
      import type { Pet, PetInput, SignupInput } from "./test/index.js";
      import { type JsonOf, PetInputSchema, PetSchema, SignupInputSchema } from "./test/validators.js";
      export const standard: StandardSchemaV1<JsonOf<Pet>, Pet> = PetSchema;
      export const input: StandardSchemaV1.InferInput<typeof PetSchema> = { id: 1, name: "a", born: "2024" };
      export const signup: SignupInput = SignupInputSchema.parse({});
      const defaultValues: JsonOf<PetInput> = { name: "", pin: "" };
      new FormApi({ defaultValues, validators: { onChange: PetInputSchema } });
      const result = PetSchema.safeParse({});
      export const first: Date | string | undefined = result.success ? result.data.born : result.issues[0]?.message;
      // @ts-expect-error: a response has no pin
      PetSchema.parse({}).pin;
      // @ts-expect-error: the id is a bigint
      export const id: number = PetSchema.parse({}).id;`;
    const path = await writeSpec(
      SPEC,
      { types: true, validators: true, dates: "date", int64: "bigint" },
      { "main.ts": main },
    );
    for (const compiler of COMPILERS)
      assert.equal(await typecheck(path, compiler, { lib: ["es2022", "dom"], types: [] }), "");
  });

  it("puts only what one validator reaches into a bundle, which has no eval", async () => {
    const path = await writeSpec(SPEC, { validators: true });
    const bundleOf = (name) => bundleForPage(`export { ${name} } from "./test/validators.ts";`, path);
    const [tag, pet] = [await bundleOf("TagSchema"), await bundleOf("PetSchema")];
    const marks = ["weight", '"large"', "unrelatedMark", "parent:", "must match format"];
    assert.deepEqual(
      [tag, pet].map(({ first }) => marks.filter((mark) => first.includes(mark))),
      [["weight"], ["weight", '"large"', "must match format"]],
    );
    assert.ok(tag.size <= 10_000, `${tag.size} bytes`);
    assert.doesNotMatch(pet.first + pet.later, /\beval\(|\bFunction\(|"node:/);
  });

  it("changes no other file but for more Input types, and is not exported by index.ts", async () => {
    const [without, given] = [await writeSpec(SPEC, {}), await writeSpec(SPEC, { validators: true })];
    const read = (path, name) => readFileSync(join(path, "test", name), "utf8");
    const changed = readdirSync(join(without, "test")).filter((name) => read(without, name) !== read(given, name));
    assert.deepEqual(changed, ["types.ts"]);
    assert.equal(read(given, "types.ts").replace(/\/\*\* \{@link Signup\}[^}]*\}\n\n/, ""), read(without, "types.ts"));
  });

  it("compiles for JSON-RPC under --types, where a method raises an exception", async () => {
    const idl = "exception Full { long size; }; interface Box { void put() raises (Full); };";
    assert.equal(await typecheck(await writeSpec(idl, { lang: "jsonrpc", types: true, validators: true })), "");
  });

  it("compiles for a contract without named types", async () => {
    assert.equal(await typecheck(await writeSpec("interface Shop { void ping(); };", { validators: true })), "");
  });

  it("runs from a copy of the runtime under --types, which needs a package only for formats", async () => {
    const cwd = folder({ "shop.idl": "struct Dot { octet x; };" });
    const { code, stdout } = await cli(cwd, "gen", "shop.idl", "--types", "--validators", "--runtime", "copy");
    assert.equal(code, 0);
    assert.match(stdout, /needs no package/);
    assert.equal(await typecheck(cwd, "typescript", { lib: ["es2022", "dom"], types: [] }), "");
    const script =
      'import("./generated/shop/validators.ts").then((it) => console.log(it.DotSchema.safeParse({}).issues[0].pointer))';
    assert.equal((await node(["--import", "tsx", "-e", script], { cwd })).stdout, "/x\n");
  });
});
