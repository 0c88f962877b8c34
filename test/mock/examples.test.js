import assert from "node:assert/strict";
import { openapi } from "../support/specs.js";
import { gets, prefer, useMock } from "./process.js";

describe("the mock's shared examples", () => {
  const TOKENS = { "a b": "a%20b", "c/d": "c~1d", "50%": "50%" };
  const examples = Object.fromEntries(
    Object.values(TOKENS).map((token, index) => [`e${index}`, { $ref: `#/components/examples/${token}` }]),
  );
  const shared = Object.fromEntries(Object.keys(TOKENS).map((name) => [name, { value: name }]));
  const paths = gets({ word: { 200: { content: { "text/plain": { schema: { type: "string" }, examples } } } } });
  const mock = useMock({ "a.json": openapi(paths, { examples: shared }) }, "a.json");

  it("are found under a name that a reference has to escape", async () => {
    for (const [index, name] of Object.keys(TOKENS).entries())
      assert.equal((await mock.send("GET /word", prefer(`example=e${index}`))).text, name);
  });
});
