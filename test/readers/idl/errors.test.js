import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { load } from "xidl-trait";
import { assertFault } from "../../support/marked.js";
import { randomIdl } from "../../support/random-idl.js";
import { folder } from "../../support/scratch.js";
import { faults, loadSpec } from "../../support/specs.js";

const IN_AN_INTERFACE = [
  ["‹@get «@post void f();", "error[verb-conflict]: the method has two verbs, GET and POST"],
  ["«@post ‹@bidi_stream void f();", "error[verb-conflict]: a WebSocket is opened with GET"],
  ["void f(‹@query «@header string a);", "error[source-conflict]: `a` has two sources, @query and @header"],
  ['@get("/users/«{id}") void f(string user_id);', "error[unbound-route-variable]: no parameter is bound to {id}"],
  ['@get(«"/a{?q}") void f();', "error[unbound-route-variable]: no parameter is bound to {?q}"],
  [
    '@get("/a/{id}") @path(‹"/b") void f(@path string «id);',
    "error[missing-route-variable]: the path parameter `id` is not in every route",
  ],
  ['@get("/‹{*a}/«{*b}") void f(string a, string b);', "error[bad-route]: the route has two catch-alls"],
  ['@get("/«{*a}/x") void f(string a);', "error[bad-route]: a catch-all must be the whole last segment"],
  [
    '@get(‹"/a/{x}") void f(string x);\n@get(«"/a/{y}") void g(string y);',
    "error[duplicate-route]: the interface has GET /a/{y} twice",
  ],
  ['@get("/{id}") void f(«@optional string id);', "error[optional-path]: a path parameter cannot be optional"],
  ["void f(«@flatten string a, string ‹b);", "error[bad-flatten]: @flatten needs exactly one body parameter"],
  ["@get void f(«@flatten string a);", "error[bad-flatten]: @flatten needs exactly one body parameter"],
  ["‹@head «string f();", "error[head-with-output]: a HEAD response has no body for this output"],
  ["‹@head void f(out long «n);", "error[head-with-output]: a HEAD response has no body for this output"],
  ['void f(@header(«"X Y") string a);', "error[bad-name]: `X Y` cannot be the name of a header"],
  ['void f(@cookie(«"a;b") string a);', "error[bad-name]: `a;b` cannot be the name of a cookie"],
  ['@deprecated(«"2026-02-30") void f();', "error[bad-date]: `2026-02-30` is not a date"],
  [
    '@deprecated(since = «"2026-02-01", after = ‹"2026-01-01") void f();',
    "error[bad-date]: `since` is later than `after`",
  ],
  [
    "‹@server_stream «@client_stream string f(string a);",
    "error[stream-conflict]: the method has two stream kinds, @server_stream and @client_stream",
  ],
  ['@server_stream @stream_codec(«"xml") string f();', "error[unknown-codec]: `xml` is not a stream codec"],
  ['@request(«"yaml") void f(string a);', "error[unknown-codec]: `yaml` is not a codec"],
  ['@client_stream @stream_codec(«"sse") void f(string a);', "error[misplaced-codec]: SSE is only for a server stream"],
  ["«@no_security ‹@http_bearer void f();", "error[security-conflict]: @no_security stands beside @http_bearer"],
  ["‹@http_bearer «@http_bearer void f();", "error[duplicate-scheme]: the scheme `http_bearer` is given twice"],
  ['«@api_key(in = "header") void f();', "error[bad-api-key]: the API key has no name"],
  ['@api_key(in = «"body", name = "k") void f();', "error[bad-api-key]: the API key has no known place"],
  ['@security(«"nope") void f();', "error[unknown-scheme]: the security scheme `nope` is not declared"],
  ["«Pett f();", "error[unknown-name]: there is no type `Pett`"],
  ["void ‹f();\nvoid «f(long a);", "error[duplicate-name]: the method `f` is declared twice"],
  ["void f(long ‹a, long «a);", "error[duplicate-name]: the parameter `a` is declared twice"],
  ["«@http_baerer void f();", "error[misspelt-annotation]: @http_baerer is unknown, and looks like a slip"],
  ["«@authenticated void f();", "warning[misspelt-annotation]: @authenticated is unknown, and looks like a slip"],
  ['@get("/a/«:id") void f(string id);', "warning[literal-colon]: `:id` is literal text, not a variable"],
  ["void f(«@min(1) string a);", "warning[misplaced-annotation]: @min has no effect on a value of the kind string"],
  [
    "@get void f(@optional @max(9) «@default(10) long a);",
    "warning[bad-default]: the default does not fit its type; it is not applied",
  ],
  ["«@upgrade void f();", "error[unsupported]: @upgrade is not supported"],
];

const AT_THE_TOP = [
  ["struct ‹A {};\nenum «A { x };", "error[duplicate-name]: `A` is declared twice"],
  ['struct S { long ‹a; @rename("a") long «b; };', "error[duplicate-name]: the wire name `a` is declared twice"],
  [
    "interface A { @get void ‹f(); };\ninterface B { @get void «f(); };",
    "warning[same-route]: two interfaces have GET /f; each one's router works, and the module's refuses to start",
  ],
  [
    "interface A { void ‹f(); };\n@http_bearer interface «B : A {};",
    "warning[open-inherited-method]: the inherited method `f` stays open: security is not passed up to a base",
  ],
  ["«@http_bearer struct S {};", "error[misplaced-annotation]: @http_bearer has no effect on a struct"],
  ["struct S { «@nulable long a; };", "warning[misspelt-annotation]: @nulable is unknown, and looks like a slip"],
  ["const long A = B;\nconst long B = «A;", "error[circular-definition]: `A` is defined in terms of itself"],
  ["interface A : B {};\ninterface B : «A {};", "error[circular-definition]: `A` inherits from itself"],
  ["const octet N = «256;", "error[bad-value]: the value does not fit the type of `N`"],
  ["const long N = «1 / 0;", "error[bad-value]: this divides by zero"],
  ["struct S {}; «/* open", "error[syntax]: this comment is never closed"],
  ['const string S = «"open;\nstruct T {};', "error[syntax]: this string is not closed on its line"],
  ["«valuetype V {};", "error[syntax]: `valuetype` is not supported"],
  ['#include "«nope.idl"\nstruct S {};', "error[unreadable-file]: cannot read nope.idl: there is no such file"],
  ["«#ifdef X\nstruct S {};", "error[bad-directive]: this condition is never closed"],
  ["«#pragma xidlc pakage X\nstruct S {};", "warning[unknown-pragma]: this pragma has no effect"],
  ["«", "error[empty-contract]: the file declares nothing"],
];

describe("a fault in IDL", () => {
  for (const [text, expected] of [
    ...IN_AN_INTERFACE.map(([body, message]) => [`interface A {\n${body}\n};`, message]),
    ...AT_THE_TOP,
  ]) {
    it(expected, () => assertFault("api.idl", text, expected));
  }

  it("is shown with its line, a caret and a remedy", async () => {
    const text = 'interface Users {\n    @get(path = "/users/{id}")\n    void find(string user_id);\n};';
    const message = [
      "api.idl:2:25: error[unbound-route-variable]: no parameter is bound to {id}",
      '    2 |     @get(path = "/users/{id}")',
      "      |                         ^^^^",
      '  help: rename `user_id` to `id`, or write @path("id") before it',
    ].join("\n");
    await assert.rejects(load("api.idl", { text }), { message });
  });

  for (const [member, help] of [
    ["int a", /int32/],
    ["string[] a", /sequence<T>/],
    ["string a?", /@optional/],
  ]) {
    it(`has a remedy for the habit \`${member}\``, async () => {
      assert.match((await loadSpec(`struct S { ${member}; };`).catch((error) => error)).diagnostics[0].help, help);
    });
  }

  it("does not hide the next, at whatever stage that is", async () => {
    assert.deepEqual(await faults("struct T { long ; Nope n; };\ninterface I { void f(; @get @put void g(); }"), [
      "1:17 error[syntax]: expected a name, found `;`",
      "1:19 error[unknown-name]: there is no type `Nope`",
      "2:22 error[syntax]: expected a type, found `;`",
      "2:29 error[verb-conflict]: the method has two verbs, GET and PUT",
      "2:44 warning[missing-semicolon]: the file ends without a `;`",
    ]);
  });

  it("is an include cycle without a guard", async () => {
    const path = folder({ "a.idl": '#include "b.idl"\nstruct A {};', "b.idl": '#include "a.idl"\nstruct B {};' });
    const { diagnostics } = await load(join(path, "a.idl")).catch((error) => error);
    assert.deepEqual(
      diagnostics.map(({ code, place }) => [code, place.file, place.line]),
      [["include-cycle", join(path, "b.idl"), 1]],
    );
  });

  const chain = (make) => Array.from({ length: 5000 }, (_, index) => make(index)).join("\n");
  for (const [what, text] of Object.entries({
    types: `typedef ${"sequence<".repeat(5000)}long${">".repeat(5000)} T;`,
    modules: "module a {".repeat(5000),
    brackets: `const long N = ${"(".repeat(5000)}1;`,
    sums: `const long N = ${"1 + ".repeat(50_000)}1;`,
    constants: `${chain((n) => `const long C${n} = C${n + 1};`)} const long C5000 = 1;`,
    interfaces: `${chain((n) => `interface I${n} : I${n + 1} {};`)} interface I5000 {};`,
  })) {
    it(`is absurd nesting of ${what}`, async () =>
      assert.match((await faults(text)).join("\n"), /^\d+:\d+ error\[too-deep\]/m));
  }

  it("is never a crash, however a file is mangled", async () => {
    const junk = fc.constantFrom(
      "",
      "{",
      "}",
      "(",
      ")",
      "<",
      ">",
      ";",
      "@",
      "::",
      '"',
      "/*",
      "\n#",
      "struct",
      "-",
      "0",
      "\\",
      "é",
      "Point",
      ",",
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), junk), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(randomIdl, edits, async (original, list) => {
      const text = list.reduce(
        (now, [at, cut, put]) => now.slice(0, at % now.length) + put + now.slice((at % now.length) + cut),
        original,
      );
      const { diagnostics } = await loadSpec(text).catch((error) =>
        error.diagnostics ? error : Promise.reject(error),
      );
      for (const { place, help } of diagnostics) assert.ok(place.line >= 1 && place.column >= 1 && help);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 400) });
  });
});
