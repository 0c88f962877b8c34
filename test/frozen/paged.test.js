import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";
import { WebSocket } from "ws";
import { load } from "xidl-trait";
import { all } from "../support/fixture.js";
import { listen } from "../support/module.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const answer = (body) => ({ status: 200, body });

describe("output for a page, with Dates and a client for each group", () => {
  it("still calls its router", async () => {
    globalThis.WebSocket ??= WebSocket;
    const { createPagedRouter, PagedClient, VisitsClient, FilesClient } = await tsImport(
      "./module/paged/index.ts",
      import.meta.url,
    );
    const visit = { at: new Date(7), codes: ["c"], password: "p", count: 2n ** 60n };
    const sent = { at: visit.at, codes: [], count: visit.count };
    const api = {
      add: ({ body }) => (body.password ? answer(body) : { status: 409, body: { owner: "a" } }),
      watch: () => answer([visit]),
      upload: async ({ body }) => answer((await buffer(body)).length),
      last: () => answer(visit),
      async *talk({ body }) {
        for await (const { text } of body) yield { size: text.length };
      },
    };
    const { url } = await listen(
      createPagedRouter(api, { security: { http_basic: ({ password }) => password === "b" } }),
    );
    const options = { auth: { http_basic: { username: "a", password: "b" } } };
    const whole = new PagedClient(url, { ...options, validateResponses: true });
    for (const [visits, files] of [
      [whole, whole],
      [new VisitsClient(url, options), new FilesClient(url)],
    ]) {
      assert.deepEqual(await visits.add({ body: visit }), answer(sent));
      assert.deepEqual(await visits.add({ body: sent }), { status: 409, body: { owner: "a" } });
      assert.deepEqual(await all((await visits.watch()).body), [sent]);
      assert.equal((await files.upload({ body: new Blob(["abc"]).stream() })).body, 3);
      assert.deepEqual((await files.last()).body.at, visit.at);
      assert.deepEqual(await all(files.talk({ body: [{ text: "abc" }] })), [{ size: 3 }]);
    }
  });

  for (const file of [
    "paged.idl",
    ...["paged.hir.json", "paged.idl", "openapi.json"].map((name) => `stored/paged/${name}`),
  ]) {
    it(`still opens whole: ${file}`, async () => {
      const stored = JSON.parse(readFileSync(here("stored/paged/paged.hir.json"), "utf8"));
      const { hir } = await load(here(file));
      // Only the source has the two exceptions themselves, which the stored files have as one response.
      if (file === "paged.idl") {
        const conflict = hir.groups[0].operations[0].responses[1];
        assert.deepEqual(
          conflict.exceptions.map(({ component }) => component),
          ["Taken", "Locked"],
        );
        delete conflict.exceptions;
      }
      assert.deepEqual(hir, stored);
    });
  }
});
