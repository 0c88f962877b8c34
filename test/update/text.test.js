import assert from "node:assert/strict";
import fc from "fast-check";
import { load } from "js-yaml";
import { Document, isCollection, isScalar, parse, visit } from "yaml";
import { toYaml } from "../../dist/source/yaml-text.js";
import { patchText } from "../../dist/update/text/patch.js";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) };
const TEXTS = [
  "a",
  "x: y",
  "# no",
  "two\nlines",
  "end\n",
  "",
  "yes",
  "200",
  " lead",
  "- d",
  "it's",
  'q"q',
  "a,b",
  "[x]",
  "é😀",
];
const key = fc.constantFrom("a", "b", "c", "200", "404", "/p/{x}", "k k", "$ref");
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, depthSize: "max" },
    fc.constantFrom(...TEXTS, 1, 2.5, true, null),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
  ),
}));
const dice = fc.infiniteStream(fc.noBias(fc.nat(99))).map((stream) => () => stream.next().value);

/** YAML with an anchor, comments, empty lines, and every style of text and collection. */
function handWritten(data, roll) {
  const document = new Document(data);
  visit(document, {
    Node(role, node, path) {
      if (role === "key") return;
      if (isCollection(node) && path.length > 1) node.flow = roll() < 20 || node.items.length === 0;
      if (isScalar(node) && roll() < 15) node.comment = " behind";
      if (typeof node.value === "string")
        node.type = ["QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_FOLDED", "BLOCK_LITERAL"][roll() % 12];
    },
    Pair: (_, pair) =>
      void Object.assign(pair.key, { commentBefore: roll() < 10 ? " above" : undefined, spaceBefore: roll() < 10 }),
  });
  return document.toString({ indent: roll() < 50 ? 2 : 4, indentSeq: roll() < 50 });
}

function changed(data, fresh, roll) {
  if (roll() < 8) return fresh;
  if (typeof data !== "object" || data === null) return data;
  const entries = Object.entries(data).flatMap(([name, item]) =>
    roll() < 10 ? [] : [[roll() < 5 ? `${name}2` : name, changed(item, fresh, roll)]],
  );
  if (roll() < 20) entries.splice(roll() % (entries.length + 1), 0, ["new", fresh]);
  if (roll() < 5) entries.reverse();
  return Array.isArray(data) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

describe("a document's text", () => {
  it("holds the new value after a random change, as another parser reads it, and stays as it is without one", () => {
    const property = fc.property(value, value, value, dice, (own, shared, fresh, roll) => {
      const data = { own, shared, again: [shared] };
      const text = roll() < 25 ? JSON.stringify(data, null, ["", "  ", "\t"][roll() % 3]) : handWritten(data, roll);
      const read = text.startsWith("{") ? JSON.parse : (yaml) => load(yaml);
      const old = read(text);
      const next = {
        again: changed(old.again, fresh, roll),
        own: changed(old.own, fresh, roll),
        shared: changed(old.shared, fresh, roll),
      };
      assert.equal(patchText(text, old, old), text);
      assert.deepEqual(read(patchText(text, old, next)), next);
    });
    fc.assert(property, { ...runs, endOnFailure: true });
  });
});

describe("the YAML that we write", () => {
  it("keeps any text as text, for readers of 1.1 and of 1.2", () => {
    const unit = fc.constantFrom(
      ..." \t\n\r#:-'\"\\a0.\u0085\u2028\ufeff\x7f\0=<~",
      "on",
      "2020-01-01",
      "1_0",
      "0o7",
      "<<",
      "\ud800",
    );
    const property = fc.property(fc.string({ unit }), (text) => {
      const data = { [text]: [text, { a: text }] };
      const written = toYaml(data);
      assert.deepEqual([load(written), parse(written, { version: "1.1" })], [data, data]);
      assert.doesNotMatch(written, /[\u0085\u2028\ufeff\x7f]/);
    });
    fc.assert(property, runs);
  });
});
