import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { formatFile } from "../../dist/format/index.js";
import { SourceFile } from "../../dist/source/source-file.js";
import { Sources } from "../../dist/source/sources.js";
import { randomIdl } from "../support/random-idl.js";
import { randomDocument } from "../support/random-openapi.js";
import { ROOT } from "../support/scratch.js";
import { loadSpec } from "../support/specs.js";
import { convert } from "../support/trips.js";

const format = (text) => {
  const result = formatFile(new SourceFile("test.idl", text), new Sources("test.idl"));
  return result.text ?? result.errors.map(({ place, code }) => `${place.line}:${place.column} ${code}`);
};
const lines = (...all) => `${all.join("\n")}\n`;
const long = (letter) => letter.repeat(50);

describe("the style of IDL", () => {
  for (const [what, input, expected] of [
    [
      "spaces, by what a symbol means",
      "const long A=1<<4|-2 - -3;typedef map < string,sequence<string<8> > > B [2] ;typedef ::m :: C D;",
      lines("const long A = 1 << 4 | -2 - -3;", "typedef map<string, sequence<string<8>>> B[2];", "typedef ::m ::C D;"),
    ],
    [
      "a line for each annotation of a method, and empty lines around what is tall",
      '@cors interface A:B{void e();void f();@server-stream @get(path="/g")long g(@optional ::T t)raises(X);void h();};',
      lines(
        "@cors",
        "interface A : B {",
        "    void e();",
        "    void f();",
        "",
        "    @server-stream",
        '    @get(path = "/g")',
        "    long g(@optional ::T t) raises (X);",
        "",
        "    void h();",
        "};",
      ),
    ],
    [
      "a member's annotations beside it, and one empty line of several",
      "struct A{\n\n@optional\n@min(1)\nlong a,b;\n\n\n\nlong c;\n\n};enum E{a,b};",
      lines(
        "struct A {",
        "    @optional @min(1) long a, b;",
        "",
        "    long c;",
        "};",
        "",
        "enum E {",
        "    a,",
        "    b",
        "};",
      ),
    ],
    [
      "cases",
      "union U switch(long){case 1:case -2:long a;default:string default;};",
      lines(
        "union U switch (long) {",
        "    case 1:",
        "    case -2:",
        "        long a;",
        "    default:",
        "        string default;",
        "};",
      ),
    ],
    [
      "what is too long, or ends with a comma, opened up",
      `interface A{void f(long ${long("a")},long ${long("b")},long c);void g(long a,);void ${long("h")}(long ${long("a")})raises(X,Y);};`,
      lines(
        "interface A {",
        "    void f(",
        `        long ${long("a")},`,
        `        long ${long("b")},`,
        "        long c",
        "    );",
        "",
        "    void g(",
        "        long a,",
        "    );",
        "",
        `    void ${long("h")}(long ${long("a")})`,
        "        raises (X, Y);",
        "};",
      ),
    ],
    [
      "a last object that opens on the line of its annotation, and a line for each piece of a text",
      `@extension("x-a",{"a":"${long("a")}","b":"${long("b")}","c":"c" "d"}) struct A{};`,
      lines(
        '@extension("x-a", {',
        `    "a": "${long("a")}",`,
        `    "b": "${long("b")}",`,
        '    "c": "c"',
        '        "d"',
        "})",
        "struct A {};",
      ),
    ],
    [
      "comments where they were",
      "// top\n\nstruct A{ // opens\nlong /* in */ a; // behind\n  /**\n      * doc\n      */\nlong b;\n// last\n};// end",
      lines(
        "// top",
        "",
        "struct A { // opens",
        "    long /* in */ a; // behind",
        "",
        "    /**",
        "     * doc",
        "     */",
        "    long b;",
        "    // last",
        "}; // end",
      ),
    ],
    [
      "a line that ends in documentation whole, as that is about what starts the line",
      "struct A {\nlong a;long b; ///< of a\n@optional\nlong c; /// of c\n};",
      lines("struct A {", "    long a; long b; ///< of a", "", "    @optional", "    long c; /// of c", "};"),
    ],
    [
      "directives, macros and both branches of a condition",
      '  #include "gone.idl"\n#define ID  unsigned \\\n long\n#define EXPORT\nstruct A{\n#ifdef X\nID   a;\n#else\nEXPORT ID   b;\n#endif\n};',
      lines(
        '#include "gone.idl"',
        "#define ID  unsigned \\",
        " long",
        "#define EXPORT",
        "struct A {",
        "#ifdef X",
        "    ID a;",
        "#else",
        "    EXPORT ID b;",
        "#endif",
        "};",
      ),
    ],
    [
      "a line for a macro that is a statement, or a method's annotation",
      "#define ID long id;\n#define SAFE @http_bearer\nstruct A{ID ID; long b;};interface I{SAFE @get void f();};",
      lines(
        "#define ID long id;",
        "#define SAFE @http_bearer",
        "struct A {",
        "    ID",
        "    ID;",
        "    long b;",
        "};",
        "",
        "interface I {",
        "    SAFE",
        "    @get",
        "    void f();",
        "};",
      ),
    ],
    [
      "left-out text that is not IDL as it is",
      "#if 0\n  it's  (not // so\n#endif\n#ifdef X\nstruct A :  B {\n#else\nstruct   A {\n#endif\n};",
      lines(
        "#if 0",
        "  it's  (not // so",
        "#endif",
        "#ifdef X",
        "struct A :  B {",
        "#else",
        "struct A {",
        "#endif",
        "};",
      ),
    ],
    ["the file's line ends", "/* a\r\n b */struct A{long a;};", "/* a\r\n b */ struct A {\r\n    long a;\r\n};\r\n"],
    ["nothing of nothing", " \n", ""],
  ]) {
    it(`has ${what}`, () => assert.deepEqual([format(input), format(expected)], [expected, expected]));
  }

  it("is not given to a file with a syntax error, or whose brackets a macro hides", () => {
    assert.deepEqual(format("struct A { long a }; struct B { ? };"), ["1:17 syntax", "1:33 syntax"]);
    assert.deepEqual(format("#define OPEN {\nstruct A OPEN };"), ["2:15 cannot-format"]);
  });

  it("is that of the contracts in this repository", () => {
    for (const name of readdirSync(join(ROOT, "specs")).filter((it) => it.endsWith(".idl"))) {
      const text = readFileSync(join(ROOT, "specs", name), "utf8");
      assert.equal(format(text), text);
    }
  });
});

describe("formatting a random contract", () => {
  const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };
  const ASIDES = [
    " /* $ */ ",
    " // $\n",
    "\n// $\n",
    "\n\n/* $\n * more\n */\n\n",
    " /// $\n",
    "\n/// $\n",
    "\n#define M$ 1\n",
    "\n\n",
    "\n",
    "/** $ */",
  ];
  /** Puts comments, directives and line breaks before random tokens. */
  const scattered = (idl, places) => {
    const parts = idl.split(/(?<!(?:#|\/\/\/|\/\*\*| \* ).*)(?<!^(?:[^"\n]*"[^"\n]*")*[^"\n]*"[^"\n]*)(?=[ ;,(){}])/m);
    for (const [index, [place, aside]] of places.entries())
      parts[place % parts.length] += aside.replace("$", `note${index}_`);
    return parts.join("");
  };
  const outcome = (text) =>
    loadSpec(text).then(
      ({ hir }) => hir,
      ({ diagnostics }) => diagnostics.map(({ message }) => message).sort(),
    );

  it("keeps its HIR and every comment, and changes nothing the second time", async () => {
    let formatted = 0;
    const asides = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...ASIDES)), { maxLength: 60, size: "max" });
    const property = fc.asyncProperty(randomIdl, asides, async (idl, places) => {
      const text = scattered(idl, places);
      const result = format(text);
      if (Array.isArray(result)) return assert.doesNotMatch(result.join(), /cannot-format/);
      formatted++;
      assert.deepEqual(result.match(/note\d+_/g), text.match(/note\d+_/g));
      assert.deepEqual(await outcome(result), await outcome(text));
      assert.equal(format(result), result);
    });
    await fc.assert(property, { ...runs, endOnFailure: true });
    assert.ok(formatted > runs.numRuns / 2, `only ${formatted} were formatted`);
  });

  it("changes nothing of the IDL that we write", async () => {
    for (const document of fc.sample(randomDocument, runs)) {
      const loaded = await loadSpec(document, { inferIds: true }).catch(() => undefined);
      const { text = "" } = loaded ? await convert(loaded, "idl") : {};
      assert.equal(format(text), text);
    }
  });
});
