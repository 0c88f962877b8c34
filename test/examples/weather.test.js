import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { tsImport } from "tsx/esm/api";
import { all } from "../support/fixture.js";
import { listen } from "../support/module.js";
import { folder, ROOT } from "../support/scratch.js";
import { ALL_COMPILERS, typecheck } from "../support/typecheck.js";

describe("the weather station", () => {
  for (const compiler of ALL_COMPILERS) {
    it(`compiles with all of the committed output under ${compiler}`, async () => {
      const path = folder();
      for (const name of ["examples/weather", "generated"])
        cpSync(join(ROOT, name), join(path, name), { recursive: true });
      assert.equal(await typecheck(path, compiler), "");
    });
  }

  it("passes readings on in every kind of stream", async () => {
    const { createWeatherRouter, WeatherClient } = await tsImport("../../generated/weather/index.ts", import.meta.url);
    const { createApi } = await tsImport("../../examples/weather/api.ts", import.meta.url);
    const client = new WeatherClient((await listen(createWeatherRouter(createApi()))).url);
    const readings = [
      { sensor: "roof", celsius: 4 },
      { sensor: "cellar", celsius: 12 },
      { sensor: "roof", celsius: 7 },
    ];

    const live = (await client.follow({ query: { sensor: "cellar" } })).body[Symbol.asyncIterator]();
    assert.equal((await client.record({ body: readings })).body, 3);
    assert.deepEqual((await live.next()).value, readings[1]);
    assert.deepEqual(await all((await client.history()).body), readings);
    assert.equal(await text((await client.archive()).body), '"roof",4\n"cellar",12\n"roof",7\n');
    assert.deepEqual(await all(client.averages({ body: [{ sensor: "roof" }, { sensor: "x" }] })), [
      { celsius: 5.5 },
      {},
    ]);
  });
});
