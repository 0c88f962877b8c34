import assert from "node:assert/strict";
import { startEditor } from "../support/editor.js";
import { folder } from "../support/scratch.js";

const FILES = {
  "types.idl": `#define BOSS shop::Pet
@annotation cache { long seconds; };
module shop {
    const long MOST = 9;
    enum Kind { cat, dog };
    struct Pet;
    /// An animal.
    /// \`\`\` <img src=x>
    struct Pet { Kind kind; sequence<Pet, MOST> young; };
    @http(404) exception Gone {};
};
module shop { union Toy switch (Kind) { case cat: long size; case Kind::dog: string name; }; };
`,
  "api.idl": `#include "types.idl"
struct Pet {};
@http_bearer
interface Pets {
    @cache(seconds = 5) @get("/pets/{id}") @responds(409, "Busy", ::shop::Pet)
    shop::Pet find(string id, @optional long depth) raises (shop::Gone);
    @api_key(in = "header", name = "X-Key") @oauth2(scopes = ["a"]) attribute BOSS boss;
    Pet other();
};
`,
  "admin/more.idl": '#include "../types.idl"\ntypedef shop::Pet Animal;\n',
};

describe("the language server", () => {
  let editor;
  const labels = async (mark) => (await editor.ask("completion", "api.idl", mark)).map(({ label }) => label);
  const rename = (name, mark, newName) => editor.ask("rename", name, mark, { newName });
  const edit = (from, to) => editor.type("api.idl", FILES["api.idl"].replace(from, to));
  before(async () => {
    editor = await startEditor(folder(FILES));
  });
  beforeEach(async () => {
    for (const name of ["api.idl", "types.idl"]) await editor.type(name, FILES[name]);
  });
  after(async () => assert.deepEqual([editor.logged, await editor.stop()], [[], 0]));

  for (const [name, mark, expected] of [
    ["api.idl", "shop::P|et find", "types.idl:9 Pet"],
    ["api.idl", "sh|op::Pet find", "types.idl:3 shop"],
    ["api.idl", "Pet| other", "api.idl:2 Pet"],
    ["api.idl", "::|Gone", "types.idl:10 Gone"],
    ["api.idl", "@ca|che", "types.idl:2 cache"],
    ["api.idl", '"ty|pes.idl', "types.idl:1 "],
    ["types.idl", "Pet, MO|ST", "types.idl:4 MOST"],
    ["types.idl", "case c|at", "types.idl:5 cat"],
    ["types.idl", "struct P|et;", "types.idl:9 Pet"],
  ]) {
    it(`finds the definition of ${mark}`, async () =>
      assert.equal(editor.shown(await editor.ask("definition", name, mark)), expected));
  }

  it("finds references in annotations, macros and files that are not open, and no namesake", async () => {
    const found = await editor.ask("references", "api.idl", "shop::P|et find", {
      context: { includeDeclaration: false },
    });
    assert.deepEqual(found.map(editor.shown).sort(), [
      "admin/more.idl:2 Pet",
      "api.idl:5 Pet",
      "api.idl:6 Pet",
      "types.idl:1 Pet",
      "types.idl:6 Pet",
      "types.idl:9 Pet",
    ]);
  });

  it("renames in all of those, and escapes a keyword", async () => {
    assert.deepEqual(editor.applied(await rename("types.idl", "struct |Pet {", "map")), {
      "types.idl": FILES["types.idl"].replaceAll("Pet", "_map"),
      "api.idl": FILES["api.idl"].replaceAll("::Pet", "::_map"),
      "admin/more.idl": FILES["admin/more.idl"].replace("Pet", "_map"),
    });
    assert.equal(
      editor.applied(await rename("api.idl", "|shop::Gone", "store"))["types.idl"],
      FILES["types.idl"].replaceAll("shop", "store"),
    );
    assert.deepEqual(editor.applied(await rename("api.idl", "de|pth", "levels")), {
      "api.idl": FILES["api.idl"].replace("depth", "levels"),
    });
  });

  it("refuses a rename that would break, hide or miss something", async () => {
    await assert.rejects(rename("types.idl", "enum |Kind", "Toy"), /after that, `Toy` is declared twice/);
    await assert.rejects(rename("types.idl", "enum |Kind", "two words"), /a name starts with a letter/);
    await assert.rejects(rename("api.idl", "string |id", "key"), /no parameter is bound to \{id\}/);
    await edit("Pet other();", "struct Own {}; Pet other();");
    await assert.rejects(rename("api.idl", "struct |Own", "Pet"), /would hide another name/);
    await edit("Pet other();", "\n#ifdef X\nPet other();\n#endif");
    await assert.rejects(rename("api.idl", "struct |Pet", "Cat"), /a condition leaves out, at .*api.idl:10/);
    await edit("Pet other();", "Pet other(;");
    await assert.rejects(rename("api.idl", "struct |Pet", "Cat"), /syntax error/);
  });

  it("shows a method's resolved route and security, and a declaration with its text as text", async () => {
    const hover = async (mark) => (await editor.ask("hover", "api.idl", mark))?.contents.value;
    assert.match(
      await hover("fi|nd("),
      /^```text\nGET \/pets\/\{id\}\{\?depth\}\nsecurity: http_bearer\nresponses: 200, 404, 409\nid: Pets.find\n```/,
    );
    assert.match(
      await hover("bo|ss;"),
      /GET \/attribute\/boss\nsecurity: api_key-header-x-key \(header X-Key\), or oauth2 \(a\).*POST \/attribute\/boss/s,
    );
    assert.equal(
      await hover("shop::P|et find"),
      "````xidl\n/// An animal.\n/// ``` <img src=x>\nstruct Pet { Kind kind; sequence<Pet, MOST> young; };\n````",
    );
    assert.match(await hover("@resp|onds"), /@responds\(status, description, type\)/);
    assert.equal(await hover('"Bu|sy"'), undefined);
  });

  it("completes what may stand there, in a statement that is not finished", async () => {
    await edit("Pet other();", "shop::");
    assert.deepEqual(await labels("shop::|\n"), ["MOST", "Kind", "Pet", "Toy", "cat", "dog"]);
    await edit("Pet other();", "void f(P");
    const types = await labels("f(P|");
    assert.deepEqual(
      ["Pet", "shop", "uint32", "sequence", "Kind", "Pets"].map((it) => types.includes(it)),
      [true, true, true, true, false, false],
    );
    await edit("Pet other();", "void f() raises (shop::");
    assert.deepEqual(await labels("f() raises (shop::|"), ["Gone"]);
    await edit("Pet other();", "@\n@range(");
    const marks = await labels("@|\n");
    assert.deepEqual(
      ["cache", "get", "shared_body", "Pet"].map((it) => marks.includes(it)),
      [true, true, true, false],
    );
    assert.deepEqual((await labels("@range(|")).slice(0, 2), ["min", "max"]);
    await edit("Pet other();", "// a comm");
    assert.deepEqual([await labels("a comm|"), await labels('"Bu|sy"')], [[], []]);
  });

  it("goes on working around a syntax error, and in it", async () => {
    await edit("struct Pet {};", "enum Size { s m };\nstruct Pet { shop::Kind ; Size size; };");
    assert.deepEqual(await editor.faults("api.idl"), ["2:15 syntax", "3:25 syntax"]);
    assert.equal(editor.shown(await editor.ask("definition", "api.idl", "shop::Ki|nd ;")), "types.idl:5 Kind");
    assert.equal(editor.shown(await editor.ask("definition", "api.idl", "Si|ze size")), "api.idl:2 Size");
    assert.match((await editor.ask("hover", "api.idl", "fi|nd(")).contents.value, /GET \/pets/);
    assert.equal(await editor.ask("formatting", "api.idl", undefined, { options: {} }), null);
  });

  it("outlines a file without what it includes", async () => {
    const names = (symbols) =>
      symbols.map(({ name, children }) => (children.length > 0 ? { [name]: names(children) } : name));
    assert.deepEqual(names(await editor.ask("documentSymbol", "api.idl")), [
      "Pet",
      { Pets: ["find", "boss", "other"] },
    ]);
    assert.deepEqual(names(await editor.ask("documentSymbol", "types.idl")), [
      { cache: ["seconds"] },
      { shop: ["MOST", { Kind: ["cat", "dog"] }, { Pet: ["kind", "young"] }, "Gone"] },
      { shop: [{ Toy: ["size", "name"] }] },
    ]);
  });

  it("formats the lines that need it", async () => {
    await editor.type("api.idl", "struct A {};\ntypedef   long B ;\nstruct C {};\n");
    assert.deepEqual(await editor.ask("formatting", "api.idl", undefined, { options: {} }), [
      { range: { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } }, newText: "typedef long B;\n" },
    ]);
  });
});
