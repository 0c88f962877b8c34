import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { tsImport } from "tsx/esm/api";
import { listen } from "../support/module.js";
import { folder, ROOT } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";

const load = (name) => tsImport(`./module/valued/${name}.ts`, import.meta.url);
const BORN = "2024-05-17T09:30:00Z";

describe("output with enums, validators, shared parts and schema modules", () => {
  it("still calls and serves", async () => {
    const [{ createValuedRouter, ValuedClient }, { Priority }] = [await load("index"), await load("enums")];
    const addPet = ({ body }) => ({
      status: 200,
      headers: { "X-Page": { size: 1 } },
      body: { ...body, id: 2n ** 60n },
    });
    const { url } = await listen(createValuedRouter({ addPet }, { partial: true }));
    const pet = { priority: Priority.High, born: new Date(BORN), home: "Rome" };
    for (const validateResponses of [false, true]) {
      assert.deepEqual(
        await new ValuedClient(url, { validateResponses }).addPet({ body: { ...pet, id: 1n, hash: "a" } }),
        {
          status: 200,
          headers: { "X-Page": { size: 1 } },
          body: { ...pet, id: 2n ** 60n },
        },
      );
    }
  });

  it("still validates", async () => {
    const { PetSchema, PetInputSchema } = await load("validators");
    const pet = { id: 7, priority: 0, born: BORN, home: 1 };
    assert.deepEqual(PetSchema.parse(pet), { ...pet, id: 7n, born: new Date(BORN) });
    const { issues } = PetInputSchema["~standard"].validate({ priority: 2, born: "today" });
    assert.deepEqual(
      issues.map(({ path, message }) => `${path} ${message}`),
      ["home is required", "priority must be one of 0, 1", 'born must match format "date-time"'],
    );
  });

  it("still compiles", async () => {
    const path = folder();
    cpSync(join(ROOT, "test/frozen/module/valued"), path, { recursive: true });
    assert.equal(await typecheck(path), "");
  });
});
