import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { generate } from "xidl-trait";
import { Enums } from "../../../dist/hir/enums.js";
import { bundleForPage } from "../../support/bundle.js";
import { enumAgreement } from "../../support/enum-agreement.js";
import { asJavaScript } from "../../support/javascript.js";
import { get, integer, object, string } from "../../support/schemas.js";
import { folder, writeFiles } from "../../support/scratch.js";
import { faults, loadSpec, openapi, ref } from "../../support/specs.js";
import { convert, firstDifference } from "../../support/trips.js";
import { ALL_COMPILERS, typecheck } from "../../support/typecheck.js";

const specOf = (schemas, rest) => openapi({ "/": get("ping") }, { schemas }, rest);
const filesOf = async (loaded, options) => (await generate(loaded, { name: "Test", ...options })).files;
const enumsFile = (files) => files.find(({ filename }) => filename.endsWith("enums.ts"));

/** The exports of `enums.ts`, each as a list of keys and values. */
async function entriesOf(loaded, options) {
  const file = enumsFile(await filesOf(loaded, options));
  const module = await import(pathToFileURL(join(folder(asJavaScript([file])), file.filename.replace(/ts$/, "js"))));
  return Object.fromEntries(Object.entries(module).map(([name, members]) => [name, Object.entries(members)]));
}

const HOSTILE = '*/ throw 1; /* @ts-ignore "\u2028 ${x} §0§ $& \\';
const int64 = { ...integer, format: "int64" };

/** By name: a schema, and the members that it gives under `--int64 bigint`. */
const CASES = {
  Plain: [
    { ...string, enum: ["sold", "in-stock", "2xl", "class"] },
    { sold: "sold", in_stock: "in-stock", value_2xl: "2xl", class: "class" },
  ],
  Alike: [
    { enum: ["a-b", "a_b", "a.b", "A_B", "+1", "-1", "1"] },
    { "a-b": "a-b", a_b: "a_b", "a.b": "a.b", A_B: "A_B", "+1": "+1", "-1": "-1", value_1: "1" },
  ],
  Odd: [
    { enum: ["", " ", "<=", "日本", "__proto__", "proto", "toString"] },
    { empty: "", " ": " ", "<=": "<=", 日本: "日本", ["__proto__"]: "__proto__", proto: "proto", toString: "toString" },
  ],
  Numbers: [
    { type: "number", enum: [1, -1, 0, 1.5, 1e-7] },
    { value_1: 1, value_minus_1: -1, value_0: 0, value_1_5: 1.5, value_1e_minus_7: 1e-7 },
  ],
  Mixed: [
    { enum: [1, "1", null, "null", true, [3, 4], { a: [] }] },
    { value_1_2: 1, value_1: "1", null_2: null, null: "null", true: true, value_3_4: [3, 4], a: { a: [] } },
  ],
  Wide: [
    { ...int64, enum: [-1, 2] },
    { value_minus_1: -1n, value_2: 2n },
  ],
  WideBranches: [
    { ...int64, oneOf: [{ const: 1, title: "One" }, { const: 2 }] },
    { One: 1n, value_2: 2n },
  ],
  Repeated: [{ enum: ["a", "a"] }, { a: "a" }],
  WrongKind: [{ ...string, enum: ["a", 1, null] }, { a: "a" }],
  Nullable: [
    { type: ["string", "null"], enum: [null, "a"] },
    { a: "a", null: null },
  ],
  Level: [
    { ...integer, enum: [0, 1], "x-enum-varnames": ["LOW", "HIGH"], "x-enum-descriptions": ["Can wait", HOSTILE] },
    { LOW: 0, HIGH: 1 },
  ],
  Aliases: [
    { enum: [0, 1, 1], "x-enumNames": ["__proto__", "On", HOSTILE] },
    { ["__proto__"]: 0, On: 1, [HOSTILE]: 1 },
  ],
  NamedNull: [
    { type: ["integer", "null"], enum: [null, 0, 1], "x-enumNames": ["Unset", "Off", "On"] },
    { Off: 0, On: 1, Unset: null },
  ],
  ByValue: [
    { enum: [1, 2], "x-enumNames": { 2: "value_1" } },
    { value_1_2: 1, value_1: 2 },
  ],
  AutoRest: [
    { enum: ["r", "w"], "x-ms-enum": { name: "Mode", values: [{ value: "w", name: "Write" }] } },
    { r: "r", Write: "w" },
  ],
  Titled: [
    {
      oneOf: [
        { const: 1, title: "Not found", description: "Gone", deprecated: true },
        { enum: [2], title: "Ok" },
        { type: "null" },
      ],
    },
    { "Not found": 1, Ok: 2, null: null },
  ],
  Alias: [ref("Level"), { LOW: 0, HIGH: 1 }],
  Subset: [{ allOf: [ref("Level"), { enum: [1, 5] }] }, { HIGH: 1 }],
  OrNull: [{ anyOf: [ref("Level"), { type: "null" }] }, { LOW: 0, HIGH: 1, null: null }],
  Joined: [{ anyOf: [ref("Level"), ref("Repeated")] }, { LOW: 0, HIGH: 1, a: "a" }],
  Open: [{ anyOf: [{ enum: ["a", "b"] }, string] }, { a: "a", b: "b" }],
  Object: [{ enum: ["a"], description: HOSTILE }, { a: "a" }],
};
const NOT_ENUMS = {
  Constant: { const: "a" },
  Pet: object({ kind: { enum: ["a"] } }),
  PetOrNone: { oneOf: [ref("Pet"), { const: "none" }] },
  Scalar: { anyOf: [string, integer, { type: "null" }] },
};
const ALL = specOf({
  ...Object.fromEntries(Object.entries(CASES).map(([name, [schema]]) => [name, schema])),
  ...NOT_ENUMS,
});
const IDL = `
  module shop {
    /** How far an order is */
    @rename_all("kebab-case") enum Stage { /** Not paid yet */ NewOrder, @rename("in-transit") in_transit, @rename("x") done };
  };
  enum Color { red, GREEN };
  interface Shop { shop::Stage stage(Color color); };`;

describe("enums.ts", () => {
  const expected = Object.fromEntries(
    Object.entries(CASES).map(([name, [, members]]) => [
      name === "Object" ? "ObjectModel" : name,
      Object.entries(members),
    ]),
  );

  it("has each named enum, with the contract's names or with names made from the values", async () => {
    assert.deepEqual(await entriesOf(await loadSpec(ALL), { int64: "bigint" }), expected);
  });

  it("has the same members after a trip through IDL and OpenAPI", async () => {
    const loaded = await loadSpec(ALL);
    const idl = await convert(loaded, "idl");
    for (const trip of [idl, await convert(idl, "openapi")]) {
      assert.equal(firstDifference(loaded.hir, trip.hir), undefined);
      assert.deepEqual(await entriesOf(trip, { int64: "bigint" }), expected);
    }
  });

  it("has the names of IDL's enumerators, in each kind of output", async () => {
    for (const options of [{}, { types: true }, { runtime: "copy" }, { lang: "jsonrpc" }]) {
      assert.deepEqual(await entriesOf(await loadSpec(IDL), options), {
        Stage: Object.entries({ NewOrder: "new-order", in_transit: "in-transit", done: "x" }),
        Color: Object.entries({ red: "red", GREEN: "GREEN" }),
      });
    }
  });

  it("gives each value one key, whatever the order of the values", async () => {
    const value = fc.oneof(
      fc.string({ unit: fc.constantFrom(..."aA1_-. é"), maxLength: 3 }),
      fc.constantFrom(null, "null", true, "true", "empty", "value_1", "value_1_2", "__proto__", 1, -1, 1.2),
    );
    const lists = fc.sample(fc.uniqueArray(value, { minLength: 2, maxLength: 40, size: "max" }), {
      seed: 1,
      numRuns: 200,
    });
    const read = async (order) =>
      entriesOf(await loadSpec(specOf(Object.fromEntries(lists.map((list, at) => [`E${at}`, { enum: order(list) }])))));
    const [forward, backward] = [await read((list) => list), await read((list) => list.toReversed())];
    for (const [at, list] of lists.entries()) {
      assert.deepEqual(
        forward[`E${at}`].map(([, member]) => JSON.stringify(member)).sort(),
        list.map((it) => JSON.stringify(it)).sort(),
      );
      assert.deepEqual(new Map(forward[`E${at}`]), new Map(backward[`E${at}`]));
    }
  });

  it("has each value once where unions include each other many times", async () => {
    const levels = Array.from({ length: 40 }, (_, at) => [`E${at + 1}`, { anyOf: [ref(`E${at}`), ref(`E${at}`)] }]);
    const { types } = (await loadSpec(specOf({ E0: { enum: ["a", "b"] }, ...Object.fromEntries(levels) }))).hir;
    assert.equal(new Enums(types).of(types.at(-1)).members.length, 2);
  });

  it("has descriptions as doc comments", async () => {
    const text = enumsFile(await filesOf(await loadSpec(ALL))).filecontent;
    assert.match(text, /\/\*\* Can wait \*\/\s+LOW: 0/);
    assert.match(text, /\* Gone\s+\* @deprecated\s+\*\/\s+"Not found": 1/);
    const fromIdl = enumsFile(await filesOf(await loadSpec(IDL))).filecontent;
    assert.match(fromIdl, /How far an order is \*\/\nexport const Stage = \{\s+\/\*\* Not paid yet \*\/\s+NewOrder/);
  });

  for (const compiler of ALL_COMPILERS) {
    it(`has the types of types.ts, under ${compiler}`, async () => {
      const files = await filesOf(await loadSpec(ALL), { int64: "bigint", types: true });
      const use = `import { Level } from "./test/enums.js";
        export const level: Level = Level.HIGH;
        // @ts-expect-error: no such value
        export const wrong: Level = 2;
        // @ts-expect-error: index.ts has the type alone
        (await import("./test/index.js")).Level;`;
      const all = [...files, ...enumAgreement(files)].map((file) => [file.filename, file.filecontent]);
      assert.equal(await typecheck(folder({ ...Object.fromEntries(all), "use.ts": use }), compiler), "");
    });
  }

  it("imports nothing, and a browser bundle has only the enums that it uses", async () => {
    const { filecontent } = enumsFile(await filesOf(await loadSpec(IDL)));
    assert.doesNotMatch(filecontent, /\b(import|enum)\b/);
    const { first } = await bundleForPage('export { Color } from "./enums.ts";', folder({ "enums.ts": filecontent }));
    assert.match(first, /^var \w+=\{red:"red",GREEN:"GREEN"\};export\{\w+ as Color\};\s*$/);
  });

  for (const [lang, name] of [
    ["koa", "test/enums.ts"],
    ["jsonrpc", "test.jsonrpc.enums.ts"],
  ]) {
    const write = async (spec, outDir, module = "Test") =>
      generate(await loadSpec(spec), { name: module, lang, outDir });
    const NONE = "interface Shop { void ping(); };";

    it(`is removed with the last enum, as ${name}`, async () => {
      const outDir = folder();
      await write(IDL, outDir);
      await write(NONE, outDir, "Other");
      assert.ok(existsSync(join(outDir, name)));
      await write(NONE, outDir);
      assert.ok(!existsSync(join(outDir, name)));
    });

    it(`neither replaces nor removes a user's own ${name}`, async () => {
      const outDir = folder();
      writeFiles(outDir, { [name]: "export const mine = 1;" });
      const { diagnostics } = await write(IDL, outDir);
      assert.deepEqual(
        diagnostics.map(({ severity, code }) => [severity, code]),
        [["warning", "foreign-file"]],
      );
      await write(NONE, outDir);
      assert.equal(readFileSync(join(outDir, name), "utf8"), "export const mine = 1;");
    });
  }
});

describe("a malformed list of an enum's names", () => {
  const made = { value_0: 0, value_1: 1 };
  for (const [fields, message, members] of [
    [{ "x-enum-varnames": ["A"] }, "`x-enum-varnames` has 1 entry where `enum` has 2; it is ignored", made],
    [
      { "x-enum-descriptions": ["a", "b", "c"] },
      "`x-enum-descriptions` has 3 entries where `enum` has 2; it is ignored",
      made,
    ],
    [{ "x-enumNames": "A, B" }, "`x-enumNames` is not a list, and is ignored", made],
    [{ "x-enumNames": ["A", "A"] }, "`x-enumNames` repeats the name `A`; it is ignored for 1", { A: 0, value_1: 1 }],
    [
      { "x-enumNames": [true, "B"] },
      "`x-enumNames` has no usable name for 0; the entry is ignored",
      { value_0: 0, B: 1 },
    ],
    [
      { "x-enumNames": { 7: "A" } },
      "`x-enumNames` has an entry for `7`, which is not in `enum`; the entry is ignored",
      made,
    ],
    [
      { "x-ms-enum": { values: [0] } },
      "`x-ms-enum` has `values` that are not a list of objects; they are ignored",
      made,
    ],
    [
      { "x-enumNames": ["A", "B"], enum: undefined, allOf: [{ enum: [0, 1] }] },
      "`x-enumNames` has no `enum` beside it, and is ignored",
      made,
    ],
    [
      { enum: undefined, oneOf: [0, 1].map((value) => ({ const: value, title: "A" })) },
      "`A` already names 0; the title is ignored as a name for 1",
      { A: 0, value_1: 1 },
    ],
  ]) {
    it(`gets a warning at its place: ${message}`, async () => {
      const spec = specOf({ Level: { enum: [0, 1], ...fields } });
      const lines = JSON.stringify(spec, null, 2).split("\n");
      const line = lines.findLastIndex((text) => /"x-|"title"/.test(text)) + 1;
      const found = (await faults(spec)).map((text) => text.replace(/:\d+/, ""));
      assert.deepEqual(found, [`${line} warning[bad-enum-names]: ${message}`]);
      assert.deepEqual((await entriesOf(await loadSpec(spec))).Level, Object.entries(members));
    });
  }

  it("is not found where all is well", async () => {
    assert.deepEqual(
      (await faults(ALL)).filter((text) => text.includes("bad-enum-names")),
      [],
    );
  });
});
