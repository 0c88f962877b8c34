import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { generate } from "xidl-trait";
import { EXAMPLE_FILES } from "../../support/oas-examples.js";
import { loadSpec } from "../../support/specs.js";
import { convert } from "../../support/trips.js";

const SAMPLES = EXAMPLE_FILES.filter((path) =>
  /(petstore|callbacks|discriminators|security|webhooks|form-data|link-example)\.json$/.test(path),
);
const JUNK = [
  null,
  true,
  0,
  -1.5,
  "",
  "x",
  [],
  [null],
  ["x"],
  {},
  { x: null },
  { $ref: "#" },
  { $ref: "#/paths" },
  { $ref: 1 },
  undefined,
];

/** Every holder and key in a document. */
const placesOf = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesOf(value[key])])
    : [];

describe("a mangled OpenAPI document", () => {
  it("is refused with places, or else generates and converts; it never crashes", async () => {
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...JUNK)), { minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(fc.constantFrom(...SAMPLES), edits, async (path, list) => {
      const document = JSON.parse(readFileSync(path, "utf8"));
      const places = placesOf(document);
      for (const [at, junk] of list) {
        const [holder, key] = places[at % places.length];
        holder[key] = structuredClone(junk);
      }
      const loaded = await loadSpec(document, { inferIds: true }).catch((error) =>
        error.diagnostics ? error : Promise.reject(error),
      );
      assert.ok(loaded.diagnostics.every(({ place }) => place.line >= 1));
      if (!loaded.hir) return;
      assert.equal((await generate(loaded)).files.length, 5);
      for (const lang of ["idl", "openapi"]) await convert(loaded, lang);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 2), numRuns: Number(process.env.RUNS ?? 100) });
  });
});
