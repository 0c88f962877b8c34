import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate, load } from "xidl-trait";
import { hirSchemaText, SCHEMA_PATH } from "../../scripts/hir-schema.js";
import { ROOT } from "../support/scratch.js";
import { faults, loadSpec } from "../support/specs.js";

const IDL = `
  module shop {
    const long LIMIT = 10;
    enum Size { small, @rename("L") large };
    union Price switch (Size) { case small: long cents; default: string note; };
    bitmask Flags { gift, rush };
    @custom(level = 2) struct Order { @range(min = 1, max = LIMIT) long count; @optional Price price; Flags flags; };
    @http(404) exception Missing { string id; };
    interface Base { @server_stream attribute string motto; };
    @http_bearer interface Orders : Base {
      @get("/orders/{id}") Order find(string id, @header out string etag) raises(Missing);
      @bidi_stream void chat(string said, out string heard);
    };
  };`;

async function hirText(spec) {
  return (await generate(await loadSpec(spec), { lang: "hir" })).files[0].filecontent;
}

describe("the HIR's JSON Schema", () => {
  it("is in step with the HIR's types", () => {
    const committed = readFileSync(SCHEMA_PATH, "utf8").replaceAll("\r\n", "\n");
    assert.ok(committed === hirSchemaText(), "it is stale: run node scripts/hir-schema.js");
  });

  for (const [name, spec] of Object.entries({ IDL, OpenAPI: { file: join(ROOT, "specs/petstore.yaml") } })) {
    it(`admits the HIR of ${name}, which loads again as an input`, async () => {
      const again = await load("test.hir.json", { text: await hirText(spec) });
      assert.deepEqual(again.hir, (await loadSpec(spec)).hir);
      assert.equal(again.name, "Test");
    });
  }

  it("refuses a value of the wrong form, at its place", async () => {
    const hir = JSON.parse(await hirText("struct A { long x; };"));
    hir.types[0].type.kind = "struct";
    const [fault, ...others] = await faults(hir);
    assert.match(fault, /^\d+:\d+ error\[bad-hir\]: `kind` must be/);
    assert.deepEqual(others, []);
  });
});
