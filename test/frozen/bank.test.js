import assert from "node:assert/strict";
import { tsImport } from "tsx/esm/api";
import { closeWithTest } from "../support/module.js";

describe("output for JSON-RPC", () => {
  let servers, named, expanded;
  before(async () => {
    const entries = ["./bank.ts", "./module/rpc/bank.jsonrpc.ts", "./module/rpc-expanded/bank.jsonrpc.ts"];
    [servers, named, expanded] = await Promise.all(entries.map((entry) => tsImport(entry, import.meta.url)));
  });

  async function clientOf({ AccountClient, connect }, server) {
    const { endpoint } = closeWithTest(await server.listen("tcp://127.0.0.1:0"));
    return new AccountClient(closeWithTest(await connect(endpoint)));
  }

  it("still has its defaults, attributes and outputs", async () => {
    const client = await clientOf(named, servers.namedServer(true));
    assert.equal(await client.later({ start: "2026-01-01T00:00:00Z" }), "2026-01-02T00:00:00.000Z");
    await client.setAttributeOwner({ owner: "Ann" });
    assert.equal(await client.getAttributeOwner(), "Ann");
    assert.deepEqual(await client.withdraw({ amount: 10 }), { return: 0, isEmpty: true });
  });

  it("still has its errors, its validation and its security", async () => {
    const client = await clientOf(named, servers.namedServer(true));
    await assert.rejects(client.withdraw({ amount: 12 }), { code: 402, data: { missing: 2 } });
    await assert.rejects(client.later({ start: "soon" }), { code: -32602 });
    const refused = await clientOf(named, servers.namedServer(false));
    await assert.rejects(refused.withdraw({ amount: 1 }), { code: -32001 });
  });

  it("still takes parameters one by one, with Dates and bigints", async () => {
    const client = await clientOf(expanded, servers.expandedServer());
    assert.deepEqual(await client.later(new Date(0), 2), new Date("1970-01-03T00:00:00Z"));
    assert.deepEqual(await client.withdraw(2n ** 60n), { return: 2n ** 60n + 1n, isEmpty: false });
  });
});
