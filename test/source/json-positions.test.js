import assert from "node:assert/strict";
import { findInJson } from "../../dist/source/positions.js";

/** The text at which the value of the key `wanted` is found, after another value that is skipped. */
function foundAfter(skipped) {
  const text = `{ "skipped": ${skipped}, "wanted": 42 }`;
  const wanted = { children: new Map() };
  findInJson(text, { children: new Map([["wanted", wanted]]) });
  return text.slice(...wanted.value);
}

describe("finding a place in JSON", () => {
  const SKIPPED = {
    "a namesake further in": '[{ "wanted": [1, {}] }, []]',
    "brackets and escapes in strings": String.raw`{ "}": "]\"}", "a": "\\", "b": "// {" }`,
    "brackets and quotes in comments": '[ /* ] " */ 1 // } "\n]',
    "a list of a million strings": JSON.stringify(Array(1_000_000).fill("]")),
  };
  for (const [what, skipped] of Object.entries(SKIPPED))
    it(`skips ${what}`, () => assert.equal(foundAfter(skipped), "42"));
});
