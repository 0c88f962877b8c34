import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { importSpec } from "../../support/module.js";

const SPEC = { file: fileURLToPath(new URL("calc.idl", import.meta.url)) };

describe("the jsonrpc target", () => {
  let rpc;
  let wide;
  const open = [];
  before(async () => {
    rpc = await importSpec(SPEC, { lang: "jsonrpc" });
    wide = await importSpec(SPEC, { lang: "jsonrpc", int64: "bigint", style: "expanded" });
  });
  afterEach(() => Promise.all(open.splice(0).map((item) => item.close())));

  class Calc {
    label = "";
    add = ({ a, b }) => a + b;
    round = ({ value, digits }) => ({ return: Number(value.toFixed(digits)), mode: "half up" });
    negate = ({ value }) => -value;
    account = () => ({ name: "a", password: "secret" });
    wait = async () => "dropped";
    getAttributeLabel() {
      return this.label;
    }
    setAttributeLabel({ label }) {
      this.label = label;
    }
    divide({ a, by }) {
      if (by === 0) throw new rpc.RpcError(422, "division by zero", { dividend: a });
      return { return: Math.trunc(a / by), rest: a % by };
    }
  }
  const calcServer = (methods, options, module = rpc) =>
    module.createCalcServer(Object.assign(new Calc(), methods), options);

  async function serve(server, at = "tcp://127.0.0.1:0") {
    const listening = await server.listen(at);
    const connection = await rpc.connect(listening.endpoint);
    open.push(connection, listening);
    /** Sends bytes on a connection of its own, and gives all that comes back. */
    const raw = (bytes) => text(connect(new URL(listening.endpoint).port, "127.0.0.1").end(bytes));
    return { connection, client: new rpc.CalcClient(connection), raw, listening };
  }

  const request = (method, params, id = 1) =>
    JSON.stringify({ jsonrpc: "2.0", id, method: `math.Calc.${method}`, params });

  it("calls methods, inherited attributes and outputs over a Unix socket", async () => {
    const base = mkdtempSync(join(tmpdir(), "rpc-"));
    const { client } = await serve(calcServer(), `ipc://${base}/s`);
    rmSync(base, { recursive: true });
    assert.equal(await client.add({ a: 1, b: 2 }), 3);
    assert.deepEqual(await client.divide({ a: 7, by: 2 }), { return: 3, rest: 1 });
    assert.deepEqual(await client.round({ value: 1.2345 }), { return: 1.23, mode: "half up" });
    assert.equal(await client.setAttributeLabel({ label: "é\n" }), undefined);
    assert.equal(await client.getAttributeLabel(), "é\n");
    const error = { name: "RpcError", code: 422, message: "division by zero", data: { dividend: 7 } };
    await assert.rejects(client.divide({ a: 7, by: 0 }), error);
  });

  const result = (id, value) => `{"jsonrpc":"2.0","id":${id},"result":${value}}`;
  const error = (id, code, message, data = null) =>
    JSON.stringify({ jsonrpc: "2.0", id, error: { code, message, data } });
  const invalid = (pointer, message) =>
    error(1, -32602, ["params", pointer, message].filter(Boolean).join(" "), [{ pointer, message }]);
  const NOT_A_REQUEST = "the message is not a JSON-RPC 2.0 request";
  const NOTIFICATION = '{"jsonrpc":"2.0","method":"math.Calc.wait"}';
  const EXCHANGES = {
    "params by position": [request("add", [1, 2], "x"), result('"x"', 3)],
    "a void method with null": [request("wait"), result(1, null)],
    "without what is write-only": [request("account"), result(1, '{"name":"a"}')],
    "a long id digit for digit": [
      request("wait", [], 7).replace("7", "9007199254740993"),
      result(9007199254740993n, null),
    ],
    "no notification": [NOTIFICATION, undefined],
    "a batch": [
      `[${request("add", [1, 1])},${NOTIFICATION},1]`,
      `[${result(1, 2)},${error(null, -32600, NOT_A_REQUEST)}]`,
    ],
    "an empty batch": ["[]", error(null, -32600, "a batch has from 1 to 128 requests")],
    "text that is not JSON": ["{", error(null, -32700, "the message is not JSON")],
    "another version": ['{"id":1,"method":"math.Calc.wait"}', error(1, -32600, NOT_A_REQUEST)],
    "an id that is an object": [request("wait", [], {}), error(null, -32600, NOT_A_REQUEST)],
    "an unknown method": [
      '{"jsonrpc":"2.0","id":1,"method":"toString"}',
      error(1, -32601, "there is no method toString"),
    ],
    "a missing param": [request("add", { a: 1 }), invalid("/b", "is required")],
    "a string for an integer": [request("add", { a: "1", b: 2 }), invalid("/a", "must be integer")],
    "an integer out of range": [request("add", [2 ** 31, 0]), invalid("/a", "must be <= 2147483647")],
    "an inexact integer": [
      request("negate", [2 ** 53]),
      invalid("/value", "is beyond 2^53, where a number is no longer exact"),
    ],
    "too many params": [request("add", [1, 2, 3]), invalid("", "must not have more than 2 items")],
    "deep nesting": [
      "[".repeat(200) + "]".repeat(200),
      error(null, -32600, "a value nests deeper than the limit of 128 levels (limits.depth)"),
    ],
  };
  for (const [name, [sent, answer]] of Object.entries(EXCHANGES)) {
    it(`answers ${name}`, async () => {
      const { raw } = await serve(calcServer());
      assert.equal(await raw(`${sent}\n`), answer ? `${answer}\n` : "");
    });
  }

  it("keeps 64-bit integers exact, in the expanded style", async () => {
    const methods = { negate: (value) => -value, round: (value, digits) => ({ return: value, mode: `${digits}` }) };
    const client = new wide.CalcClient((await serve(calcServer(methods, {}, wide))).connection);
    assert.deepEqual([await client.negate(2n ** 63n - 1n), await client.negate(1n)], [1n - 2n ** 63n, -1n]);
    assert.deepEqual([(await client.round(1)).mode, (await client.round(1, 5)).mode], ["2", "5"]);
  });

  it("masks what a handler throws, another server's error included", async () => {
    const seen = [];
    const { client: other } = await serve(calcServer());
    const methods = { add: () => assert.fail("secret"), wait: () => other.divide({ a: 1, by: 0 }) };
    const { client } = await serve(
      calcServer(methods, { onError: ({ message }, method) => seen.push([method, message]) }),
    );
    for (const call of [() => client.add({ a: 1, b: 1 }), () => client.wait()])
      await assert.rejects(call, { code: -32603, message: "internal error", data: null });
    assert.deepEqual(seen, [
      ["math.Calc.add", "secret"],
      ["math.Calc.wait", "division by zero"],
    ]);
  });

  it("refuses a result that does not fit", async () => {
    const { client } = await serve(calcServer({ add: () => "3" }));
    const message = "the answer to math.Calc.add does not fit: result must be integer";
    await assert.rejects(client.add({ a: 1, b: 2 }), { name: "ConnectionError", reason: "malformed", message });
  });

  it("answers out of order, stops waiting on a signal, and tells a handler when its caller goes", async () => {
    const aborts = [];
    const wait = ({ signal }) => aborts[aborts.push(once(signal, "abort")) - 1];
    const { client, connection } = await serve(calcServer({ wait }));
    const stop = new AbortController();
    const [stopped, cut] = [client.wait({ signal: stop.signal }), client.wait()];
    const sums = await Promise.all(Array.from({ length: 500 }, (_, a) => client.add({ a, b: 1 })));
    assert.ok(sums.every((sum, index) => sum === index + 1));
    stop.abort();
    await assert.rejects(stopped, { name: "AbortError" });
    connection.close();
    for (const call of [cut, client.account()])
      await assert.rejects(call, { name: "ConnectionError", reason: "closed" });
    assert.equal((await Promise.all(aborts)).length, 2);
  });

  it("refuses a message over the limit", async () => {
    const { client } = await serve(calcServer({}, { limits: { itemBytes: 100 } }));
    await assert.rejects(client.setAttributeLabel({ label: "x".repeat(100) }), { code: -32600, message: /100 bytes/ });
  });

  it("runs no call that arrives in an HTTP request", async () => {
    const { raw } = await serve(calcServer());
    assert.equal(await raw(`POST / HTTP/1.1\r\n\r\n${request("add", [1, 2])}\n`), "");
  });

  it("keeps a secured method closed until authorize gives true, for that connection alone", async () => {
    const api = { login: ({ token }, { state }) => Object.assign(state, { token }), reset() {} };
    assert.throws(() => rpc.createAdminServer(api), /math.Admin.reset is secured/);
    const authorize = ({ security }, { state }) => (state.token === security[0].oauth2[0] ? true : state.token);
    const { client, connection, raw } = await serve(calcServer().add(rpc.createAdminServer(api, { authorize })));
    const admin = new rpc.AdminClient(connection);
    await admin.login({ token: "truthy" });
    await assert.rejects(admin.reset(), { code: -32001 });
    await admin.login({ token: "reset" });
    assert.deepEqual([await admin.reset(), await client.add({ a: 1, b: 1 })], [undefined, 2]);
    assert.equal(
      await raw('{"jsonrpc":"2.0","id":1,"method":"math.Admin.reset"}'),
      `${error(1, -32001, "unauthorized")}\n`,
    );
  });

  it("has Dates under --dates date, and drops undeclared properties if asked to", async () => {
    const idl = 'struct Visit { @format("date-time") string at; }; interface Log { Visit later(Visit visit); };';
    const { createLogServer, LogClient } = await importSpec(idl, { lang: "jsonrpc", dates: "date" });
    const later = ({ visit }) => ({ at: new Date(visit.at.getTime() + Object.keys(visit).length), hash: "h" });
    const { connection } = await serve(createLogServer({ later }, { undeclaredProperties: "drop" }));
    const visit = { at: new Date(1), extra: 1 };
    assert.deepEqual(await new LogClient(connection).later({ visit }), { at: new Date(2) });
  });

  it("refuses to start with a method missing or twice, or at a bad endpoint", async () => {
    assert.throws(() => calcServer({ add: undefined }), /the method add is missing/);
    assert.throws(() => calcServer().add(rpc.createNamedServer(new Calc())), /both servers have the method math.Named/);
    await assert.rejects(calcServer().listen("127.0.0.1:0"), /is not an endpoint/);
  });
});
