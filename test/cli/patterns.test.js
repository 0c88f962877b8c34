import assert from "node:assert/strict";
import { cli } from "../support/process.js";
import { integer, object, post, string } from "../support/schemas.js";
import { folder } from "../support/scratch.js";
import { openapi, ref } from "../support/specs.js";

/** The warnings of `check`, each with the text of its line. */
async function warnings(name, text) {
  const { stdout } = await cli(folder({ [name]: text }), "check", name, "--format", "json");
  const lines = text.split("\n");
  return JSON.parse(stdout).diagnostics.map((found) => ({ ...found, source: lines[found.line - 1].trim() }));
}
const taking = (properties, schemas = {}) =>
  JSON.stringify(openapi({ "/": post("add", object(properties)) }, { schemas }), null, 2);
const described = ({ code, message }) => `${code} ${/`(.*)` can backtrack in (\w+)/.exec(message).slice(1).join(" ")}`;

describe("check, of a pattern,", () => {
  it("warns where it can backtrack and has no maxLength", async () => {
    const exponential = ["^(a+)+$", "^(\\w+\\s?)*$", "^(\\w|\\d)+$", "^(a|aa)+$", "^(x(a|[ab]))*$", "^([\\_a]+)*$"];
    const polynomial = ["[a-z]+$", "^[^@]+@[^@]+\\.[^@]+$"];
    const linear = [
      "^[a-z]+$",
      "^([a-z0-9]+(-[a-z0-9]+)*\\.)+[a-z]{2,}$",
      "[a-f0-9]{64}",
      "^(ab|ac)*$",
      "^(a|a)*",
      "^\\p{L}+$",
    ];
    const properties = [...exponential, ...polynomial, ...linear].map((pattern, index) => [
      `p${index}`,
      { ...string, pattern },
    ]);
    assert.deepEqual((await warnings("a.json", taking(Object.fromEntries(properties)))).map(described), [
      ...exponential.map((pattern) => `slow-pattern ${pattern} exponential`),
      ...polynomial.map((pattern) => `slow-pattern ${pattern} polynomial`),
    ]);
  });

  it("counts a length wherever the server checks it first, if it is short enough", async () => {
    const slow = (letter, rest) => ({ ...string, pattern: `^(${letter}+)+$`, ...rest });
    const text = taking(
      {
        beside: slow("a", { maxLength: 10 }),
        referred: { ...ref("B"), maxLength: 10 },
        joined: { allOf: [slow("c"), { maxLength: 10 }] },
        around: { anyOf: [slow("d"), integer], maxLength: 10 },
        quadratic: { ...string, pattern: "e+$", maxLength: 1000 },
        tooLong: slow("f", { maxLength: 255 }),
        guardedHere: { ...ref("G"), maxLength: 10 },
        butNotHere: ref("G"),
        names: { patternProperties: { "^(h+)+$": integer } },
        vast: { ...string, pattern: "(i+)$", maxLength: 1_000_000 },
        again: slow("a"),
      },
      { B: slow("b"), G: slow("g") },
    );
    const found = await warnings("a.json", text);
    assert.deepEqual(
      found.map(({ source }) => /\((\w)\+/.exec(source)[1]),
      ["f", "h", "i", "a", "g"],
    );
    assert.match(found[0].help, /maximum length well below 24 limits/);
  });

  it("points into IDL too, and leaves `gen --strict` alone", async () => {
    const text =
      'struct A {\n@pattern("^(a+)+$") string<10> short_one;\n@pattern("^(a+)+$") string long_one;\n};\ninterface I { void f(A a); };';
    const found = await warnings("a.idl", text);
    assert.deepEqual(
      found.map(({ code, line }) => [code, line]),
      [["slow-pattern", 3]],
    );
    assert.equal((await cli(folder({ "a.idl": text }), "gen", "a.idl", "--strict")).code, 0);
  });
});
