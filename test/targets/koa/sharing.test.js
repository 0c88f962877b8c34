import assert from "node:assert/strict";
import { generate } from "xidl-trait";
import { operationOf } from "xidl-trait/runtime";
import { bundleForPage } from "../../support/bundle.js";
import { hoversIn } from "../../support/hover.js";
import { compileSpec, serveSpec, writeSpec } from "../../support/module.js";
import { answer, binary, get, integer, object, parameter, string } from "../../support/schemas.js";
import { sharedContract } from "../../support/shared-contract.js";
import { loadSpec, openapi, ref } from "../../support/specs.js";
import { ALL_COMPILERS, typecheck } from "../../support/typecheck.js";

const textOf = async (spec) =>
  (await generate(await loadSpec(spec), { name: "Test" })).files.map(({ filecontent }) => filecontent).join("");

/** How many lines differ between two outputs that have the same number of them. */
function changedLines(before, after) {
  const [old, now] = [before.split("\n"), after.split("\n")];
  assert.equal(now.length, old.length);
  return old.filter((line, index) => line !== now[index]).length;
}

/** A document as a bundler leaves it: with a copy in place of each reference to anything but a schema. */
function dereferenced(document) {
  const copy = (_, value) => {
    const [, section, name] = /^#\/components\/(?!schemas)(\w+)\/(.*)/.exec(value?.$ref) ?? [];
    return section ? document.components[section][name] : value;
  };
  return JSON.parse(JSON.stringify({ ...document, components: { schemas: document.components.schemas } }, copy));
}

describe("what 650 operations share", () => {
  const EDITS = [
    ...["RateLimit-Limit", "PageSize", "NotFound", "Note", "text"].map((name) => [`[${name}] This`, `[${name}] That`]),
    ['"default":20', '"default":30'],
    ['"burst":50', '"burst":60'],
  ];
  for (const [form, document] of Object.entries({
    components: sharedContract(),
    copies: dereferenced(sharedContract()),
  })) {
    it(`is written once, so an edit changes at most 20 lines, given as ${form}`, async () => {
      const before = await textOf(document);
      for (const [old, now] of EDITS) {
        const after = await textOf(JSON.parse(JSON.stringify(document).replaceAll(old, now)));
        const count = changedLines(before, after);
        assert.ok(count > 0 && count <= 20, `${count} lines change for ${old}`);
      }
    });
  }
});

describe("a shared part", () => {
  const SHARED = sharedContract(20);

  it("has the descriptors that a part in place has", async () => {
    const operationsOf = async (spec) =>
      (await import(new URL("schemas.js", await compileSpec(spec)))).contract.operations;
    const alone = await operationsOf(dereferenced(sharedContract(2)));
    const { thing0, thing1, thing3 } = await operationsOf(SHARED);
    assert.deepEqual({ thing0, thing1 }, alone);
    assert.equal(thing1.body, thing3.body);
    assert.equal(thing0.responses[200].headers[0], thing1.responses[404].headers[0]);
  });

  it("works for each operation that has it", async () => {
    const reply = ({ query }, { koa }) => ({
      status: 404,
      headers: { "RateLimit-Limit": query.size },
      body: { message: `${operationOf(koa).name} ${operationOf(koa).extensions["x-limits"].plan}` },
    });
    const { client } = await serveSpec(SHARED, { thing0: reply, thing1: reply }, { partial: true });
    for (const [name, more] of Object.entries({ thing0: {}, thing1: { body: {} } })) {
      const { headers, body } = await client[name]({ path: { id: "a" }, ...more });
      assert.deepEqual([headers["RateLimit-Limit"], body.message], [20, `${name} standard`]);
    }
  });

  it("is in a group's bundle only if the group uses it", async () => {
    const path = await writeSpec(SHARED, { client: true, transport: "fetch" });
    const bundle = async (name) => (await bundleForPage(`export { ${name} } from "./test/index.ts";`, path)).first;
    const [reading, writing] = [await bundle("Group0Client"), await bundle("Group1Client")];
    assert.match(reading, /RateLimit-Limit/);
    assert.doesNotMatch(reading, /properties:\{text:|things1\//);
    assert.match(writing, /properties:\{text:/);
  });

  const USE = `import { type Thing0Request, type Thing1Args, type Thing1Request, TestClient } from "./test/index.js";
    import type * as api from "./test/index.js";
    export const records = ({ query, headers }: Thing0Request): Record<string, string | number>[] => [query, headers];
    export const inferred = ({ query, body }: Thing1Request) => ({ query, body, size: query.size });
    export const args: Thing1Args = { path: { id: "" }, headers: { "X-Trace": "" }, body: { text: "" } };
    export async function read() {
      const result = await new TestClient("").thing0({ path: { id: "" } });
      const limit: number | undefined = result.headers["RateLimit-Limit"];
      const fields: Record<string, unknown> = result;
      return result.status === 200 ? [limit, fields] : { result, text: result.body.message };
    }
    // @ts-expect-error: no such header
    export const extra: api.Thing0Response = { status: 404, headers: { "RateLimit-Limit": 1, other: 1 }, body: { message: "" } };
    // @ts-expect-error: the name of a shared part is private
    export type Private = api.PageSizeParameter;`;

  for (const compiler of ALL_COMPILERS) {
    it(`has the type of a part in place, also in declaration files, under ${compiler}`, async () => {
      const path = await writeSpec(SHARED, {}, { "use.ts": USE });
      const emitting = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: ".", outDir: "out" };
      assert.equal(await typecheck(path, compiler, emitting), "");
    });

    it(`neither takes nor hides a name of the contract, under ${compiler}`, async () => {
      const names = ["Status", "Bytes", "GoneResponse", "SizeParameter"];
      const schemas = Object.fromEntries(names.map((name) => [name, { const: name }]));
      const body = object(Object.fromEntries(names.map((name) => [name, ref(name)])), names);
      const responses = {
        Gone: { ...answer(body), content: { ...answer(body).content, ...answer(binary, "image/png").content } },
      };
      const item = (id) =>
        get(id, [{ $ref: "#/components/parameters/Size" }], {
          responses: { 200: { $ref: "#/components/responses/Gone" } },
        });
      const spec = openapi(
        { "/a": item("a"), "/b": item("b") },
        { schemas, responses, parameters: { Size: parameter("query", "size", integer) } },
      );
      const use = `import type * as api from "./test/index.js";
        const body = { ${names.map((name) => `${name}: "${name}" satisfies api.${name}`)} } as const;
        export const result: api.AResponse = { status: 200, contentType: "application/json", body };`;
      assert.equal(await typecheck(await writeSpec(spec, {}, { "use.ts": use }), compiler), "");
    });
  }

  it("keeps its doc comment on the property", async () => {
    const hover = hoversIn(await writeSpec(SHARED, {}, { "use.ts": USE }), "use.ts");
    assert.match(hover("size });"), /^\[PageSize\]/);
    assert.match(hover('"RateLimit-Limit"]'), /^\[RateLimit-Limit\]/);
  });

  it("keeps its name when a namesake is no longer shared", async () => {
    const specWith = (counts) => {
      const uses = Object.entries(counts).flatMap(([kind, count]) =>
        Array.from({ length: count }, (_, index) => [
          `/${kind}${index}`,
          get(kind + index, [parameter("query", "id", string, { description: `The id of one ${kind}, as listed.` })]),
        ]),
      );
      return openapi(Object.fromEntries(uses));
    };
    const namesIn = async (counts) => (await textOf(specWith(counts))).match(/(?<=^type )\w+Parameter\w*/gm);
    assert.deepEqual(await namesIn({ cat: 8, dog: 9, pet: 10 }), [
      "IdParameterOfCat0",
      "IdParameterOfDog0",
      "IdParameter",
    ]);
    assert.deepEqual(await namesIn({ cat: 7, dog: 9, pet: 10 }), ["IdParameterOfDog0", "IdParameter"]);
  });
});
