import assert from "node:assert/strict";
import { join } from "node:path";
import { load } from "xidl-trait";
import { send } from "../../support/http.js";
import { serveSpec } from "../../support/module.js";
import { folder } from "../../support/scratch.js";
import { loadSpec } from "../../support/specs.js";

const hirOf = async (text) => (await loadSpec(text)).hir;

/** Declarations with a type `T`, then JSON values that it accepts, then values that it refuses. */
const WIRE_FORMS = [
  ["typedef octet T;", [0, 255], [256, -1, 1.5, "1"]],
  ["typedef unsigned short T;", [65535], [65536]],
  ["typedef i8 T;", [-128], [128]],
  ["typedef long long T;", [9007199254740991], [9007199254740992]],
  ["typedef char T;", ["a"], ["", "ab"]],
  ["typedef string<2> T;", ["", "😀😀"], ["abc"]],
  ["typedef fixed<4, 2> T;", [19.99], [100, 1.001]],
  ["typedef bool T;", [true], [1]],
  ["typedef string bool; typedef bool T;", ["a file's own name wins"], [true]],
  ["typedef sequence<octet, 2> T;", [[1, 2]], [[1, 2, 3], "AQI="]],
  ["typedef long T[2][1];", [[[1], [2]]], [[[1]], [[1], []]]],
  ["typedef map<uint8, string, 2> T;", [{ 0: "a", 255: "b" }], [{ 256: "a" }, { x: "a" }, { 1: "", 2: "", 3: "" }]],
  ["enum E { a, b, }; typedef map<E, long> T;", [{ a: 1 }], [{ c: 1 }]],
  ['@rename_all("kebab-case") enum T { DarkRed, @rename("B") Blue };', ["dark-red", "B"], ["DarkRed", 0]],
  ["enum T {};", [], ["", null]],
  ["struct T {};", [{}], [[]]],
  [
    "struct T { long a, b; @optional T next; };",
    [
      { a: 1, b: 2, next: null },
      { a: 1, b: 2, next: { a: 1, b: 2 } },
    ],
    [{ a: 1 }, { a: 1, b: null }],
  ],
  ["#pragma xidl-trait optional absent\nstruct T { @optional long a; };", [{}], [{ a: null }]],
  ["struct T : Base { long b; }; struct Base { long a; };", [{ a: 1, b: 2 }], [{ b: 2 }]],
  [
    "struct T { long _struct; uint8 default; @skip long kept; };",
    [{ struct: 1, default: 2 }],
    [{ _struct: 1, default: 2 }],
  ],
  [
    '@rename_all("camelCase") struct T { long user_id; @name("X") long y; };',
    [{ userId: 1, X: 2 }],
    [{ user_id: 1, X: 2 }],
  ],
  [
    "const long N = 2; struct T { @range(min = -N, max = N * 2) long a; @min(0.5) double b; };",
    [{ a: 4, b: 0.5 }],
    [
      { a: -3, b: 1 },
      { a: 0, b: 0 },
    ],
  ],
  [
    "module m { enum K { A, B, C }; }; union T switch (m::K) { case m::K::A: case m::B: long n; default: string s; };",
    [
      { tag: "B", data: 1 },
      { tag: "default", data: "x" },
    ],
    [
      { tag: "A", data: "x" },
      { tag: "C", data: 1 },
    ],
  ],
  ["@bit_bound(8) bitmask T { a, b };", [3], [256, ["a"]]],
  ["bitset T { bitfield<2> a; bitfield<1> b; };", [7], [8]],
  [
    "module a { struct S { long x; }; }; module a { module b { typedef S U; }; }; typedef ::a::b::U T;",
    [{ x: 1 }],
    [{}],
  ],
  ["interface Later; interface Later { struct S { long x; }; }; typedef Later::S T;", [{ x: 1 }], [{}]],
];

describe("an IDL type", () => {
  for (const [declarations, accepted, refused] of WIRE_FORMS) {
    it(declarations, async () => {
      const { url } = await serveSpec(`${declarations}\ninterface Echo { T echo(@flatten T value); };`, {
        echo: ({ body }) => ({ status: 200, body }),
      });
      for (const json of accepted) assert.deepEqual((await send(url, "POST /echo", { json })).body, json);
      for (const json of refused)
        assert.equal((await send(url, "POST /echo", { json })).status, 400, JSON.stringify(json));
    });
  }
});

describe("an IDL file", () => {
  it("has constant expressions, exact beyond 2^53", async () => {
    const { constants } = await hirOf(`
      const long A = (B + 1) << 2 | 0x1; const long B = 010 % 5; const uint64 ALL = ~0;
      const double HALF = 1.0 / 2; const string S = "a\\x41" "b"; enum E { red }; const E C = E::red;`);
    assert.deepEqual(
      constants.map(({ value }) => value),
      [17, 3, "18446744073709551615", 0.5, "aAb", "red"],
    );
  });

  it("has documentation in /// and /** */, and none in other comments", async () => {
    const { types } = await hirOf(
      "/// One\n/// two\nstruct A {};\n/**\n * Three\n */\nstruct B {};\n// no\n/* no */\nstruct C {};",
    );
    assert.deepEqual(
      types.map(({ type }) => type.description),
      ["One\ntwo", "Three", undefined],
    );
  });

  it("gives title, version and servers in pragmas", async () => {
    const hir = await hirOf(
      "#pragma xidlc package Two words\n#pragma xidlc version v2\n#pragma xidlc service https://a.example/v1 The main one\nstruct S {};",
    );
    assert.deepEqual(
      [hir.info, hir.servers],
      [{ title: "Two words", version: "v2" }, [{ url: "https://a.example/v1", description: "The main one" }]],
    );
  });

  it("keeps unknown annotations for plugins", async () => {
    const { types } = await hirOf('@annotation table { string name; }; @table(name = "t") @derive(Eq) struct S {};');
    assert.deepEqual(types[0].type.annotations, [
      { name: "table", arguments: [{ name: "name", value: "t" }] },
      { name: "derive", arguments: [{ symbol: "Eq" }] },
    ]);
  });

  it("includes files relative to itself, each once, and guarded ones in a cycle", async () => {
    const path = folder({
      "api.idl":
        '#include "lib/a.idl"\n#include "lib/b.idl"\n#define SIZE 3\n#if defined(SIZE)\ntypedef string<SIZE> Code;\n#else\nnonsense\n#endif',
      "lib/a.idl": '#ifndef A_IDL\n#define A_IDL\n#include "b.idl"\nstruct A { B b; };\n#endif',
      "lib/b.idl": '#include "a.idl"\nstruct B {};',
    });
    const { hir, files } = await load(join(path, "api.idl"));
    assert.deepEqual(
      hir.types.map(({ name }) => name),
      ["B", "A", "Code"],
    );
    assert.equal(files.length, 3);
  });
});
