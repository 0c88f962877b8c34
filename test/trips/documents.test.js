import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createConfig, lintFromString } from "@redocly/openapi-core";
import { load as parseYaml } from "js-yaml";
import { generate, load } from "xidl-trait";
import { essenceOf, losses } from "../support/essence.js";
import { EXAMPLE_FILES } from "../support/oas-examples.js";
import { ROOT } from "../support/scratch.js";
import { validateDocument } from "../support/swagger-parser.js";
import { sweep } from "../support/sweeps.js";
import { convert, tripFault } from "../support/trips.js";

const OWN = readdirSync(join(ROOT, "specs")).map((name) => join(ROOT, "specs", name));
const belowHeaders = async (loaded) =>
  (await generate(loaded)).files.map(({ filecontent }) => filecontent.replace(/.*\n/, ""));

async function structuralFaults(text) {
  const config = await createConfig({ rules: { struct: "error" } });
  const faults = (await lintFromString({ source: text, config })).map(
    ({ message, location }) => `${location[0].pointer}: ${message}`,
  );
  // Redocly has its own idea of this vendor extension, which is carried as the author wrote it.
  return faults.filter((fault) => !fault.includes("/x-code-samples/"));
}

/** swagger-parser's schema for 3.1 wrongly refuses a licence with a name alone, and a server variable's description. */
function lessParserFaults(document) {
  const isVariable = (value) => typeof value?.default === "string";
  const less = (key, value) =>
    key === "license" ? undefined : key === "variables" && Object.values(value).every(isVariable) ? undefined : value;
  return JSON.parse(document, less);
}

describe("a round trip", () => {
  for (const path of [...OWN, ...sweep(EXAMPLE_FILES.filter((name) => name.endsWith(".json")))]) {
    it(`loses nothing of ${path.split(/[\\/]/).slice(-3).join("/")}`, async () => {
      const [there, back] = path.endsWith(".idl") ? ["openapi", "idl"] : ["idl", "openapi"];
      const loaded = await load(path, { inferIds: true });
      assert.equal(await tripFault(loaded, there), undefined);
      const between = await convert(loaded, there);
      const returned = await convert(between, back);
      assert.deepEqual(await belowHeaders(returned), await belowHeaders(loaded));

      const { text } = there === "openapi" ? between : returned;
      const original = path.endsWith(".idl") ? {} : parseYaml(readFileSync(path, "utf8"));
      if (original.openapi) assert.deepEqual(losses(essenceOf(original), essenceOf(JSON.parse(text))), []);
      assert.deepEqual(await structuralFaults(text), []);
      if (JSON.parse(text).openapi === "3.1.0") await validateDocument(lessParserFaults(text));
    });
  }

  it("is judged by a parser that sees a fault, whatever it saw before", async () => {
    for (const openapi of ["3.0.3", "3.1.0"]) {
      const document = (info) => ({ openapi, info, paths: {} });
      await validateDocument(document({ title: "A", version: "1" }));
      await assert.rejects(validateDocument(document({ version: "1" })), /must have required property 'title'/);
    }
  });

  it("is judged by a comparison that sees a loss", () => {
    const document = parseYaml(readFileSync(join(ROOT, "specs/petstore.yaml"), "utf8"));
    const poorer = structuredClone(document);
    delete poorer.components.parameters.petId.schema.minimum;
    delete poorer.components.schemas.Pet.description;
    assert.deepEqual(losses(essenceOf(document), essenceOf(poorer)), [
      "/paths//pets/{petId}/get/parameters/path petId/schema/minimum: 1 became undefined",
      "/paths//pets/{petId}/delete/parameters/path petId/schema/minimum: 1 became undefined",
      '/components/schemas/Pet/description: "An animal in the shop." became undefined',
    ]);
  });
});
