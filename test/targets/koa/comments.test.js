import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeSpec } from "../../support/module.js";
import { object, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

describe("a property's comment", () => {
  it("is not lost beside an empty title or description", async () => {
    const Pet = object({
      name: { ...string, title: "", description: "What it answers to." },
      tag: { ...string, description: "", deprecated: true },
    });
    const text = readFileSync(join(await writeSpec(openapi({}, { schemas: { Pet } })), "test/types.ts"), "utf8");
    assert.match(text, /\/\*\* What it answers to\. \*\/\s+name\?/);
    assert.match(text, /\/\*\* @deprecated \*\/\s+tag\?/);
  });
});
