import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { tsImport } from "tsx/esm/api";
import { admit } from "xidl-trait/runtime";
import { send } from "../support/http.js";
import { listen } from "../support/module.js";
import { cli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";

const HERE = join(ROOT, "test/frozen");

describe("output with a typed user and a docs page", () => {
  it("still serves both", async () => {
    const module = await tsImport("./module/staffed/index.ts", import.meta.url);
    const api = { whoami: (_, { user }) => ({ status: 200, body: user }) };
    const router = module.createStaffedRouter(api, { prefix: "/v1", security: { http_bearer: admit } });
    const { url } = await listen([router, module.createStaffedDocsRouter()]);
    assert.equal((await send(url, "GET /v1/me", { headers: { authorization: "Bearer me" } })).body, "me");
    const { paths, servers } = (await send(url, "GET /docs/openapi.json")).body;
    assert.deepEqual([Object.keys(paths), servers], [["/me"], [{ url: "/v1" }]]);
  });

  it("still compiles, and its config file is still read", async () => {
    const path = folder();
    for (const name of ["module/staffed", "staffed.idl", "staffed.config.yaml"])
      cpSync(join(HERE, name), join(path, name), { recursive: true });
    assert.equal(await typecheck(path), "");
    assert.equal((await cli(path, "gen", "--config", "staffed.config.yaml")).code, 0);
  });
});
