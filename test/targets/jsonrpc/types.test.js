import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "xidl-trait";
import { folder, ROOT } from "../../support/scratch.js";
import { loadSpec } from "../../support/specs.js";
import { typecheck } from "../../support/typecheck.js";

const CALC = { file: fileURLToPath(new URL("calc.idl", import.meta.url)) };

const CLASHES = `
  const long connect = 1; const long schemas = 2; const long runtime = 3; const long aService = 4;
  struct RpcError { long x; }; struct Promise { long x; }; struct AClient { long x; }; struct NewParams { long x; };
  module one { interface A { /** ends *\\/ here */ Promise new(RpcError options, @optional long context, long class); }; };
  module two { interface A { void new(); void constructor(@optional NewParams params); void then(); }; };
  interface Empty {};`;

const USE = `
import { type CalcApi, CalcClient, connect, createAdminServer, type DivideError, type NamedApi, RpcError } from "./calc.jsonrpc.js";
import * as expanded from "./expanded.jsonrpc.js";

declare const api: CalcApi;
export const base: NamedApi = api;
export const round: CalcApi["round"] = ({ value, digits }) => ({ return: value + digits, mode: "" });
export const raised: DivideError = new RpcError(422, "zero", { dividend: 1 });
// @ts-expect-error: the contract has no such error
export const undeclared: DivideError = new RpcError(404, "zero", { dividend: 1 });
// @ts-expect-error: a secured interface needs \`authorize\`
createAdminServer({ login() {}, reset() {} });

const connection = await connect("tcp://127.0.0.1:1");
const client = new CalcClient(connection);
export const rest: number = (await client.divide({ a: 1, by: 2 })).rest;
await client.round({ value: 1 });
// @ts-expect-error: \`b\` is missing
await client.add({ a: 1 });
export const negated: bigint = await new expanded.CalcClient(connection).negate(1n);
`;

describe("the jsonrpc target's code", () => {
  it("is typed, and compiles for every option and with names that clash", async () => {
    const outDir = folder({ "use.ts": USE });
    for (const [spec, options] of [
      [CALC, {}],
      [CALC, { name: "Expanded", style: "expanded", int64: "bigint" }],
      [CALC, { name: "Server", server: true }],
      [CALC, { name: "Client", client: true }],
      [CLASHES, { name: "Clashes" }],
      [CLASHES, { name: "ClashesExpanded", style: "expanded" }],
      ["struct Alone { long x; };", { name: "Types" }],
      [{ file: join(ROOT, "specs/petstore.yaml") }, {}],
    ])
      await generate(await loadSpec(spec), { lang: "jsonrpc", outDir, ...options });
    assert.equal(await typecheck(outDir), "");
  });

  it("refuses a stream, unless it is left out", async () => {
    const spec = await loadSpec("interface A { @server_stream sequence<long> watch(); void ping(); };");
    await assert.rejects(generate(spec, { lang: "jsonrpc" }), /test.idl: `A.watch` is a stream, which JSON-RPC cannot/);
    const { files } = await generate(spec, { lang: "jsonrpc", includeOperation: ["ping"] });
    assert.deepEqual(
      files.map(({ filename }) => filename),
      ["test.jsonrpc.ts"],
    );
  });
});
