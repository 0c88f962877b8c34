import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { tsImport } from "tsx/esm/api";
import { listen } from "./support/module.js";
import { folder, ROOT } from "./support/scratch.js";
import { COMPILERS, typecheck } from "./support/typecheck.js";

describe("the examples", () => {
  for (const compiler of COMPILERS) {
    it(`compile with the committed output under ${compiler}`, async () => {
      const path = folder();
      for (const name of ["examples", "generated"]) cpSync(join(ROOT, name), join(path, name), { recursive: true });
      assert.equal(await typecheck(path, compiler), "");
    });
  }

  it("sell a pet once", async () => {
    const { createPetstoreRouter, PetstoreClient } = await tsImport("../generated/petstore/index.ts", import.meta.url);
    const { createApi } = await tsImport("../examples/petstore/api.ts", import.meta.url);
    const { url } = await listen(createPetstoreRouter(createApi(), { security: { api_key: (key) => key === "k" } }));
    const client = new PetstoreClient(url, { auth: { api_key: "k" } });

    const added = await client.addPet({ body: { name: "Tom", status: "available" } });
    assert.deepEqual(added.body, { id: 2, name: "Tom", status: "available" });
    const order = { body: { petId: 2, email: "a@example.com" } };
    assert.equal((await client.placeOrder(order)).status, 201);
    assert.deepEqual((await client.placeOrder(order)).body, { reason: "Tom is sold" });
    const sold = await client.listPets({ query: { status: ["sold"] } });
    assert.equal(sold.headers["X-Total-Count"], 1);
  });
});
