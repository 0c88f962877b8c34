import assert from "node:assert/strict";
import { load } from "xidl-trait";
import { convert, tripFault } from "../support/trips.js";

const UNION = "union Shape switch (long) { case 1: double radius; case 2: string name; };";

describe("the discriminant of a union that has been edited", () => {
  it("survives a trip when the schema has gained a property", async () => {
    const document = JSON.parse((await convert(await load("a.idl", { text: UNION }), "openapi")).text);
    document.components.schemas.Shape.properties = { note: { type: "string" } };
    const edited = await load("a.json", { text: JSON.stringify(document) });
    assert.deepEqual(edited.hir.types[0].switch, { kind: "integer", format: "int32" });
    assert.equal(await tripFault(edited, "idl"), undefined);
  });

  it("gets a warning in IDL where no branches are left, and is no part of the contract", async () => {
    const loaded = await load("a.idl", { text: "@switch(long) typedef object Shape;" });
    assert.deepEqual(
      loaded.diagnostics.map(({ code, message }) => `${code}: ${message}`),
      ["misplaced-annotation: @switch has no effect without @one_of"],
    );
    assert.equal(await tripFault(loaded, "openapi"), undefined);
  });
});
