import assert from "node:assert/strict";
import fc from "fast-check";
import { generate } from "xidl-trait";
import { toEcmaScript } from "../../dist/patterns/ecmascript.js";
import { fixture } from "../support/fixture.js";
import { integer, object, post, string } from "../support/schemas.js";
import { faults, loadSpec, openapi } from "../support/specs.js";

const r = String.raw;

/** A pattern, texts that fit it, and texts that do not. */
const TRANSLATED = [
  [r`^[a-z]+\z`, ["abc"], ["abcz1", "abc\n"]],
  [r`\A\d+\Z`, ["12"], ["A12Z", "x\n12"]],
  [r`^[\p{L}\_]+$`, ["abc", "é_日"], ["{}", "1"]],
  [r`^\pL\PL\p{^Lu}$`, ["é1a"], ["é1A", "pLPL"]],
  [r`^\p{Alnum}+\p{Punct}\p{XDigit}$`, ["a1-f"], ["é-f", "a-g"]],
  [r`^\p{IsLatin}\p{Han}\p{InCyrillic}\p{IsBasicLatin}\p{javaLowerCase}$`, ["é日ж~é"], ["ж日ж~é", "é日жéé"]],
  [r`^[[:alpha:][:digit:]_-]+[[:^space:]]$`, ["a1_-!"], [":]", "a "]],
  ["(?i)^ab[c-e][^f]$", ["ABDg", "abcG"], ["abcF", "abcf"]],
  ["(?i)^é[k-s]$", ["ÉK"], ["é\u212a", "é\u017f"]],
  ["^a(?i:b)c(?i)d(?-i)e$", ["aBcDe"], ["Abcde", "abCde", "abcdE"]],
  ["(?s)^a.b$", ["a\nb"], ["ab"]],
  ["(?imx) ^ b . ?$", ["a\nB"], ["ab"]],
  ["(?m)^b$", ["a\nb\nc"], ["ab"]],
  ["(?x) ^ a + [ ] \\# # a comment\n b $", ["aa #b"], ["a a #b"]],
  [r`(?m-ix:\Aa.b\z)`, ["a\nb"], ["x\na\nb"]],
  [r`^(?P<q>['"])\w+(?P=q)$`, ["'a'"], ["'a\""]],
  [r`^(?'n'a|b)\k'n'(?#twice)$`, ["bb"], ["ab"]],
  [r`^(?>a|ab)(c)\1$`, ["acc"], ["abcc", "aca"]],
  ["^a++b$|^c*+c$", ["aab"], ["cc"]],
  ["^a{,2}$", ["", "aa"], ["aaa", "a{,2}"]],
  [r`^\Qa.b*\E+$`, ["a.b**"], ["axb"]],
  [r`^a\Rb$`, ["a\r\nb", "a\nb"], ["aRb"]],
  [r`^\a\e\x{1F600}\U0001F600\101$`, ["\x07\x1b😀😀A"], ["ae"]],
  ["^[a-z&&[^aeiou]]+$", ["xyz"], ["a", "&"]],
  ["^[a-z&&def]$", ["d"], ["a", "&"]],
  ["^[a-z-[aeiou]]+$", ["xyz"], ["a", "-"]],
  ["^[a-c-[0-9]]+$", ["a-1"], ["d", "a]"]],
  ["^[^a-c[x-z]]$", ["m"], ["a", "y"]],
  ["^[]a]+$", ["]a"], ["b"]],
  ["/^[a-z]+$/i", ["aBc"], ["/a/", "1"]],
  ["^[a-z]+$/i", ["aBc"], ["a/i"]],
  [r`^[\w-.]+\z`, ["a-b.c"], ["a b"]],
];

const UNCHANGED = [
  "^[a-z]+$",
  r`^\p{Lower}$`,
  r`^[\w\-\_]+\@$`,
  "^[a-z!&&*]$",
  "^[a-z_&&$_]+$",
  r`^[^[]+\[[0-9]]$`,
  r`^[\_[]+$`,
  "/a/b/",
  "^{id}$",
  "[^]",
];

const UNCHECKED = [
  [r`^\h+$`, "has `\\h`, which is about hex digits in Ruby and about spaces in Java"],
  [r`\0101`, "has `\\0101`, which is one character in Java and two elsewhere"],
  [r`(?i)(a)\1`, "has `\\1`, which cannot ignore case here"],
  ...[r`\K`, r`\X`, r`\N`, r`\i`, r`\p{InTagbanwa}`, "(?U)"].map((syntax) => [
    `a${syntax}`,
    `has \`${syntax}\`, which JavaScript has nothing for`,
  ]),
  ["(a)?(?(1)b|c)", "has `(?(`, which JavaScript has nothing for"],
  ["a+{3}", "has `{3}`, a second count that Ruby applies and Java ignores"],
  ["[z-a]", "has a range that runs backwards"],
  ["*a", "repeats nothing"],
  ["(a", "leaves a group open"],
  [r`\x{110000}`, "is malformed"],
  [r`\A${"(".repeat(20_000)}`, "is malformed"],
];

const taking = (patterns) =>
  openapi(Object.fromEntries(patterns.map((pattern, n) => [`/${n}`, post(`p${n}`, { ...string, pattern })])));

describe("a pattern in another language's syntax", () => {
  const spec = taking(TRANSLATED.map(([pattern]) => pattern));
  const start = fixture(spec);

  for (const [index, [pattern, fitting, others]] of TRANSLATED.entries()) {
    it(`keeps its meaning: ${JSON.stringify(pattern)}`, async () => {
      const { ask } = await start();
      for (const json of [...fitting, ...others])
        assert.equal((await ask(`POST /${index}`, { json })).status, fitting.includes(json) ? 204 : 400, json);
    });
  }

  it("gets no warning, and stays as written in a conversion", async () => {
    assert.deepEqual(await faults(spec), []);
    const { files } = await generate(await loadSpec(spec), { lang: "openapi" });
    assert.ok(files[0].filecontent.includes(JSON.stringify(r`^[a-z]+\z`)));
  });

  it("is translated for property names too", async () => {
    const patternProperties = { "\\Ax-": integer, "^x-": { minimum: 1 } };
    const named = object({}, [], { patternProperties, additionalProperties: false });
    const { handed, refusal } = await fixture(openapi({ "/": post("add", named) }))();
    assert.deepEqual(await handed("POST /", { json: { "x-a": 1 } }), { body: { "x-a": 1 } });
    assert.equal(await refusal("POST /", { json: { "x-a": "1" } }), "400 body /x-a must be integer");
    assert.equal(await refusal("POST /", { json: { "x-a": 0 } }), "400 body /x-a must be >= 1");
    assert.equal(await refusal("POST /", { json: { "Ax-a": 1 } }), "400 body /Ax-a is not allowed");
  });

  for (const [pattern, fault] of UNCHECKED) {
    it(`is not checked, with a warning, where it ${fault}`, async () => {
      const [warning, ...others] = await faults(taking([pattern]));
      assert.equal(warning.replace(/^\S+ /, ""), `warning[bad-pattern]: this pattern ${fault}; it is not checked`);
      assert.deepEqual(others, []);
    });
  }

  it("is told from ECMAScript, which stays as it is", () => {
    for (const source of UNCHANGED) assert.deepEqual(toEcmaScript(source), { source });
  });

  it("matches what JavaScript matches wherever the two share their syntax", () => {
    const pieces = [..."ab-.|()[]^$*+?", "(?:", "(?=", "(?<!", "[^", "{1,2}", r`\w`, r`\D`, r`\b`, r`\]`, r`\x61`, "é"];
    const texts = ["", "a", "b", "ab", "ba", "aab", "a-b", "é", "]", "1", "a\n", "^"];
    const pattern = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((list) => list.join(""));
    const isShared = (text) => !/\[\^?\]|\[[^\]]*\[/.test(text.replaceAll(r`\]`, ""));
    let compared = 0;
    for (const source of fc.sample(pattern, { seed: 14, numRuns: 8000 }).filter(isShared)) {
      let plain;
      try {
        plain = new RegExp(source, "u");
      } catch {
        continue;
      }
      const translated = new RegExp(toEcmaScript(`(?#)${source}`).source, "u");
      for (const text of texts) assert.equal(translated.test(text), plain.test(text), `${source} on ${text}`);
      compared++;
    }
    assert.ok(compared > 1500);
  });
});
