import assert from "node:assert/strict";
import { MockServer } from "../../dist/mock/server.js";
import { send } from "../support/http.js";
import { closeWithTest } from "../support/module.js";
import { loadSpec, openapi } from "../support/specs.js";
import { gets } from "./process.js";

describe("the mock's docs page", () => {
  it("has its document written once, when it is first asked for", async () => {
    const { hir } = await loadSpec(openapi(gets({ ping: { 204: {} } })));
    let written = 0;
    const server = new MockServer({ cors: true, log() {} });
    server.load({ hir, document: async () => ({ info: { title: `Take ${++written}` } }) });
    const { url } = closeWithTest(await server.listen({ port: 0, host: "127.0.0.1" }));
    assert.deepEqual([(await send(url, "GET /ping")).status, written], [204, 0]);
    const [page, { body }] = await Promise.all([send(url, "GET /docs"), send(url, "GET /docs/openapi.json")]);
    assert.match(page.text, /<title>Take 1<\/title>/);
    assert.deepEqual([body.info.title, written], ["Take 1", 1]);
  });
});
