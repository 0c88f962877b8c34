import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { tokenize } from "../../dist/readers/idl/syntax/lexer.js";
import { SourceFile } from "../../dist/source/source-file.js";
import { ADDED_ANNOTATIONS, SETTINGS, XIDL_ANNOTATIONS } from "../../dist/vocabulary/idl-annotations.js";
import { ALIASES, KEYWORDS, PRIMITIVES } from "../../dist/vocabulary/idl-types.js";
import { randomIdl } from "../support/random-idl.js";
import { ROOT } from "../support/scratch.js";

let grammar;

async function loadGrammar() {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const source = JSON.parse(readFileSync(join(ROOT, "editors/vscode/syntaxes/xidl.tmLanguage.json"), "utf8"));
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async () => source });
  return registry.loadGrammar("source.xidl");
}

/** The grammar's tokens, line by line as an editor asks for them, and whether anything is left open. */
function highlight(text) {
  const tokens = [];
  let stack = textmate.INITIAL;
  for (const { 0: line, index } of text.matchAll(/^.*$/gm)) {
    if (text[index - 1] === "\r" && text[index] === "\n") continue;
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      const [start, end] = [index + startIndex, index + Math.min(endIndex, line.length)];
      if (start < end) tokens.push({ start, end, scopes: scopes.map((scope) => scope.replace(/\.xidl$/, "")) });
    }
  }
  return { tokens, isOpen: stack.depth > 1 };
}

/** The stretches of a text that have a scope, or one below it. */
function having(scope, text) {
  const stretches = [];
  for (const { start, end, scopes } of highlight(text).tokens) {
    if (!scopes.some((name) => `${name}.`.startsWith(`${scope}.`))) continue;
    if (stretches.at(-1)?.end === start) stretches.at(-1).end = end;
    else stretches.push({ start, end });
  }
  return stretches.map(({ start, end }) => text.slice(start, end));
}

/** A text with a letter for each visible character: in a `c`omment, a `s`tring or a `d`irective, or a dot. */
function masked(text, rest, stretches) {
  const marks = Array(text.length).fill(rest);
  for (const { start, end, mark } of stretches) marks.fill(mark, start, end);
  return text.replace(/\S/g, (_, index) => marks[index]);
}

function assertAgreesWithLexer(text, message) {
  // The lexer has no token for a comment: it is whatever lies between tokens.
  const lexed = tokenize(new SourceFile("a.idl", text)).map(({ start, end, kind }) => ({
    start,
    end,
    mark: { string: "s", directive: "d" }[kind] ?? ".",
  }));
  const { tokens } = highlight(text);
  const highlighted = tokens.map(({ start, end, scopes }) => {
    const has = (prefix) => scopes.some((scope) => scope.startsWith(prefix));
    return { start, end, mark: has("meta.preprocessor") ? "d" : has("comment") ? "c" : has("string") ? "s" : "." };
  });
  assert.equal(masked(text, "?", highlighted), masked(text, "c", lexed), message);
}

const CONSTRUCTS = {
  "line comments, of which only those with three slashes are documentation": [
    "// a\n/// b\n//// c\nlong x; ///< d",
    { "comment.line.documentation": ["/// b", "///< d"], "comment.line.double-slash": ["// a", "//// c"] },
  ],
  "block comments, which do not nest": [
    '/**/ /*** a */ /** b\n * "c" */ /*/ /* */ long /**\n*/',
    {
      comment: ["/**/", "/*** a */", "/** b", ' * "c" */', "/*/ /* */", "/**", "*/"],
      "comment.block.documentation": ["/** b", ' * "c" */', "/**", "*/"],
      string: [],
    },
  ],
  "escapes, but not the unknown ones of a pattern": [
    String.raw`const string S = "a\n \" \x41 \u00e9 \101 \d // \\";`,
    {
      string: [String.raw`"a\n \" \x41 \u00e9 \101 \d // \\"`],
      "constant.character.escape": ["\\n", '\\"', "\\x41", "\\u00e9", "\\101", "\\\\"],
      comment: [],
    },
  ],
  "adjacent and wide strings": ['const wstring S = "a" /* b */ L"c"\n"d";', { string: ['"a"', 'L"c"', '"d"'] }],
  characters: [String.raw`@values('a', '\'', '"', L'b')`, { "string.quoted.single": ["'a'", "'\\''", `'"'`, "L'b'"] }],
  "a string that is not closed, to the end of its line": ['@doc("a\nlong x;', { string: ['"a'] }],
  "numbers and operators": [
    "const double D = 0xFF | 0b10 << 017 * -1.5e-3 / .5 % 2. + ~1.25d ^ x1;",
    {
      "constant.numeric": ["0xFF", "0b10", "017", "1.5e-3", ".5", "2.", "1.25d"],
      "keyword.operator": ["=", "|", "<<", "*", "-", "/", "%", "+", "~", "^"],
      "variable.other.constant": ["D", "x1"],
    },
  ],
  "annotations with `-` and `::`": [
    'struct S { @server-stream @tool::hint(level = 2) @api_key (in = "header") @optional ::a::B b; };',
    {
      "entity.name.function.decorator": ["@server-stream", "@tool::hint", "@api_key", "@optional"],
      "variable.parameter.annotation": ["level", "in"],
      "entity.name.namespace": ["a"],
      "entity.name.type": ["S", "B"],
    },
  ],
  "JSON and types as arguments": [
    '@example({ "a": [1, true, null], struct: { b: ")" } }) @items(@min(2) sequence<long>) struct S {};',
    {
      string: ['"a"', '")"'],
      "constant.language": ["true", "null"],
      "support.type.property-name": ["struct", "b"],
      "support.type.primitive": ["sequence", "long"],
      "entity.name.function.decorator": ["@example", "@items", "@min"],
      "storage.type": ["struct"],
    },
  ],
  "an annotation's declaration": [
    '@annotation hint { string text default ""; boolean on default TRUE; any list default [1]; };',
    {
      "storage.type": ["@annotation"],
      "entity.name.function.decorator": ["hint"],
      "variable.other.property": ["text", "on", "list"],
      "keyword.control": ["default", "default", "default"],
      "constant.language": ["TRUE"],
    },
  ],
  "directives and their continuation lines": [
    '#include <a.idl>\n#include "b.idl" // c\n  # if !defined(A)\n#define B 1 + \\\n  2\n#endif// d\nlong x;',
    {
      "keyword.control.directive": ["#include", "#include", "# if", "#define", "#endif"],
      "meta.preprocessor": [
        "#include <a.idl>",
        '#include "b.idl" // c',
        "  # if !defined(A)",
        "#define B 1 + \\",
        "  2",
        "#endif// d",
      ],
      "entity.name.function.preprocessor": ["A", "B"],
      string: ["<a.idl>", '"b.idl"'],
      comment: ["// c", "// d"],
    },
  ],
  "pragmas, in which a URL is no comment and an apostrophe opens no string": [
    "#pragma once\n#pragma xidlc service https://a.example/v1 Ann's // b\nlong x;",
    {
      "entity.other.attribute-name.pragma": ["once", "xidlc service"],
      string: ["https://a.example/v1", "Ann's"],
      comment: ["// b"],
    },
  ],
  "escaped names": [
    "struct _struct { _long _in; _struct_ x; };",
    {
      "storage.type": ["struct"],
      "entity.name.type": ["_struct", "_long", "_struct_"],
      "variable.other.property": ["_in", "x"],
      support: [],
    },
  ],
  "the names that declarations give": [
    `module m { struct S : a::Base { long a, b[2]; }; exception X {}; interface I : J, K {}; interface F;
     enum E { e, @rename("}") f }; bitmask M { g }; bitset B { bitfield<3> c; };
     typedef map<string<1 << 2>, sequence<S>> T, U[3]; typedef struct V { long d; } W; };`,
    {
      "entity.name.namespace": ["m", "a"],
      "entity.name.type": ["S", "Base", "X", "I", "J", "K", "F", "E", "M", "B", "S", "T", "U", "V", "W"],
      "variable.other.property": ["a", "b", "c", "d"],
      "variable.other.enummember": ["e", "f", "g"],
    },
  ],
  unions: [
    "union U switch (E) { case E::a: case (2): long n; default: S s; };",
    {
      "keyword.control": ["switch", "case", "case", "default"],
      "entity.name.type": ["U", "E", "S"],
      "variable.other.constant": ["a"],
      "variable.other.property": ["n", "s"],
    },
  ],
  "methods and attributes": [
    "interface I { oneway void f(in ::A a,\n out long b\n) raises (X, Y); readonly attribute B c getraises (Z); };",
    {
      "entity.name.function": ["f"],
      "variable.parameter": ["a", "b"],
      "variable.other.property": ["c"],
      "storage.modifier": ["oneway", "in", "out", "readonly", "attribute"],
      "keyword.control": ["raises", "getraises"],
      "entity.name.type": ["I", "A", "X", "Y", "B", "Z"],
    },
  ],
  "the statement after one that lacks a bracket": [
    "struct S { @example({ a: [1 long a; sequence<long b; string c; };",
    { "variable.other.property": ["c"] },
  ],
};

describe("the TextMate grammar", () => {
  before(async () => {
    grammar = await loadGrammar();
  });

  for (const [construct, [text, expected]] of Object.entries(CONSTRUCTS)) {
    it(`marks ${construct}`, () => {
      assert.deepEqual(
        Object.fromEntries(Object.keys(expected).map((scope) => [scope, having(scope, text)])),
        expected,
      );
    });
  }

  it("knows every keyword, and none that is escaped or part of a longer word", () => {
    const marked = (text) => ["keyword", "storage", "support", "constant"].flatMap((scope) => having(scope, text));
    for (const word of KEYWORDS) {
      assert.deepEqual(marked(word), [word]);
      assert.deepEqual(marked(`_${word} ${word}_ x${word}`), [], word);
    }
  });

  it("knows every primitive and alias", () => {
    for (const name of [...PRIMITIVES.keys(), ...ALIASES.keys()]) {
      const words = name.split(" ");
      assert.deepEqual(having("support.type", `struct S { ${name} a; map<${name}, T> b; };`), [
        ...words,
        "map",
        ...words,
      ]);
    }
  });

  it("takes every keyword as the name of a member, a parameter or an enumerator", () => {
    for (const word of [...KEYWORDS, ...ALIASES.keys()]) {
      assert.deepEqual(having("variable.other.property", `struct S { uint8 ${word}; T ${word}[2], b; };`), [
        word,
        word,
        "b",
      ]);
      assert.deepEqual(having("variable.parameter", `interface I { void f(T ${word}, in T ${word}); };`), [word, word]);
      assert.deepEqual(having("variable.other.enummember", `enum E { ${word} };`), [word]);
    }
  });

  it("takes every annotation and setting whole", () => {
    for (const name of [...XIDL_ANNOTATIONS.keys(), ...ADDED_ANNOTATIONS.keys()])
      assert.deepEqual(having("entity.name.function.decorator", `@${name} @${name}(1)`), [`@${name}`, `@${name}`]);
    for (const setting of Object.values(SETTINGS))
      assert.deepEqual(having("string", `#pragma xidl-trait ${setting}`), setting.split(" "));
  });

  describe("finds comments, strings and directives where the lexer does", () => {
    it("in the repository's files, and leaves nothing open", () => {
      const paths = ["generated", "specs", "test"].flatMap((top) =>
        readdirSync(join(ROOT, top), { recursive: true })
          .filter((name) => name.endsWith(".idl"))
          .map((name) => join(ROOT, top, name)),
      );
      assert.ok(paths.length > 10);
      for (const path of paths) {
        const text = readFileSync(path, "utf8");
        assertAgreesWithLexer(text, path);
        assert.equal(highlight(text).isOpen, false, path);
      }
    });

    it("in random files, with either line ending, and leaves nothing open", () => {
      fc.assert(
        fc.property(randomIdl, fc.constantFrom("\n", "\r\n"), (text, ending) => {
          assertAgreesWithLexer(text.replaceAll("\n", ending));
          assert.equal(highlight(text).isOpen, false);
        }),
        { seed: 1, numRuns: 60 },
      );
    });

    it("in random files with comments, strings and directives between any two words", () => {
      const insertion = fc.constantFrom(
        ...[
          "/**/",
          "/* \" ' // */",
          "/** a\n# b */",
          '// " /*\n',
          "/// '\n",
          '"/* \\" //"',
          "'\"'",
          'L"\\\\"',
          '"a\\\nb"',
        ],
        ...["\n#define A \"b\" \\\n 'c' /* d\n", "\n#pragma a it's // b \\\n c\n", "\n/* a */ #undef B\n"],
      );
      fc.assert(
        fc.property(
          randomIdl,
          fc.array(fc.tuple(fc.nat(), insertion), { minLength: 30, maxLength: 40 }),
          (text, insertions) => {
            const gaps = tokenize(new SourceFile("a.idl", text)).filter(({ kind }) => kind !== "directive");
            const added = new Map(insertions.map(([at, what]) => [gaps[at % gaps.length].start, what]));
            assertAgreesWithLexer(
              text.replace(/\S/g, (char, at) => (added.has(at) ? ` ${added.get(at)} ${char}` : char)),
            );
          },
        ),
        { seed: 2, numRuns: 60, endOnFailure: true },
      );
    });
  });
});
