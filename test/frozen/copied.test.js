import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tsImport } from "tsx/esm/api";
import { all } from "../support/fixture.js";
import { listen } from "../support/module.js";
import { cli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";

// The module is stored without its runtime, and so as `.txt`, which keeps it from the compiler.
const MODULE = join(ROOT, "test/frozen/module/copied/ticker");

describe("output that imports a copy of the runtime", () => {
  it("still compiles and runs on the copy that is written for a newer module beside it", async () => {
    const files = readdirSync(MODULE).map((name) => [
      `generated/ticker/${name.replace(/\.txt$/, "")}`,
      readFileSync(join(MODULE, name)),
    ]);
    const path = folder({ ...Object.fromEntries(files), "newer.idl": "interface Newer { void ping(); };" });
    assert.equal((await cli(path, "gen", "newer.idl", "--server", "--runtime", "copy")).code, 0);
    assert.equal(await typecheck(path), "");

    const ticker = await tsImport(pathToFileURL(join(path, "generated/ticker/index.ts")).href, import.meta.url);
    const { url } = await listen(ticker.createTickerRouter({ watch: () => ({ status: 200, body: ["a", "b"] }) }));
    assert.deepEqual(await all((await new ticker.TickerClient(url).watch()).body), ["a", "b"]);
  });
});
