import assert from "node:assert/strict";
import { all, fixture, typed } from "../../support/fixture.js";
import { cli } from "../../support/process.js";
import { folder } from "../../support/scratch.js";
import { faults, loadSpec } from "../../support/specs.js";
import { tripFault } from "../../support/trips.js";

const IDL = `typedef string Name;
interface A {
  string greet(string name);
  boolean odd(int64 n, @query long base);
  void size(out double value);
  void twice(inout long n);
  void maybe(@optional char letter);
  attribute long level;
  Name named(Name name);
  long add(long a, long b, out long carry);
  @optional string find(sequence<long> ids);
  @Consumes("application/json") @Produces("application/json") long json(long n);
  @server_stream long watch();
  @server_stream @stream_codec("ndjson") long lines();
  @client_stream long sum(sequence<long> items);
};`;

const api = {
  greet: ({ body }) => ({ status: 200, body: `hello ${body}` }),
  odd: ({ body }) => ({ status: 200, body: body % 2 === 1 }),
  twice: ({ body }) => ({ status: 200, body: body * 2 }),
  getAttributeLevel: () => ({ status: 200, body: 7 }),
  watch: () => ({ status: 200, body: [1, 2] }),
};

describe("the xidlc dialect", () => {
  const start = fixture(IDL, { dialect: "xidlc" });
  const wires = async (options) => {
    const types = (content = []) => content.map(({ codec }) => codec).join() || "-";
    const { operations } = (await loadSpec(IDL, options)).hir.groups[0];
    return Object.fromEntries(
      operations.map(({ name, body, responses }) => [name, `${types(body?.content)} ${types(responses[0].content)}`]),
    );
  };

  it("has a lone built-in scalar as text, and a server stream as SSE, unless the method says otherwise", async () => {
    assert.deepEqual(await wires({ dialect: "xidlc" }), {
      ...(await wires()),
      ...{ greet: "text text", odd: "text text", size: "- text", twice: "text text", maybe: "text -" },
      ...{ get_attribute_level: "- text", set_attribute_level: "text -", watch: "- sse", sum: "ndjson text" },
    });
  });

  it("sends the bare value", async () => {
    const { ask, handed, refusal } = await start(api);
    const answered = async (line, text) => {
      const { headers, text: body } = await ask(line, text === undefined ? {} : typed("text/plain", text));
      return `${headers["content-type"].split(";")[0]} ${body}`;
    };
    assert.equal(await answered("POST /greet", '"ä"'), 'text/plain hello "ä"');
    assert.equal(await answered("POST /greet", ""), "text/plain hello ");
    assert.equal(await answered("POST /odd?base=1", "3"), "text/plain true");
    assert.equal(await answered("GET /attribute/level"), "text/plain 7");
    assert.deepEqual(await handed("POST /attribute/level", typed("text/plain", "8")), { body: 8 });
    assert.deepEqual(await handed("POST /maybe"), {});
    assert.equal(await refusal("POST /twice", typed("text/plain", "x")), "400 body must be integer");
  });

  it("is spoken by the client, in both styles", async () => {
    const { client } = await start(api);
    assert.equal((await client.twice({ body: 4 })).body, 8);
    assert.deepEqual(await all((await client.watch()).body), [1, 2]);
    const expanded = await fixture(IDL, { dialect: "xidlc", style: "expanded" })({
      twice: (n) => n * 2,
      size: () => 1.5,
    });
    assert.deepEqual([await expanded.client.twice(4), await expanded.client.size()], [8, 1.5]);
  });

  it("is suggested for a pragma with the prefix of the others", async () => {
    const { diagnostics } = await loadSpec(`#pragma xidlc dialect xidlc\n${IDL}`);
    assert.match(diagnostics[0].help, /xidl-trait dialect xidlc/);
  });

  it("is the same as a pragma, a flag and a config key, and leaves a HIR that needs none of them", async () => {
    const loaded = await loadSpec(IDL, { dialect: "xidlc" });
    assert.deepEqual((await loadSpec(`#pragma xidl-trait dialect xidlc\n${IDL}`)).hir, loaded.hir);
    assert.equal(await tripFault(loaded, "idl"), undefined);
    const path = folder({
      "test.idl": IDL,
      "xidl-trait.config.yaml": "specs:\n  - { input: test.idl, lang: hir, dialect: xidlc, outDir: a }",
    });
    await cli(path, "gen");
    await cli(path, "gen", "test.idl", "--lang", "hir", "--dialect", "xidlc", "-o", "b");
    for (const out of ["a", "b"])
      assert.deepEqual((await loadSpec({ file: `${path}/${out}/test.hir.json` })).hir, loaded.hir);
  });
});

describe("an IDL file that ends without its last semicolon", () => {
  it("is read, with a warning", async () => {
    const idl = "interface A { void f(); }";
    assert.deepEqual(await faults(idl), ["1:25 warning[missing-semicolon]: the file ends without a `;`"]);
    assert.deepEqual((await loadSpec(idl)).hir, (await loadSpec(`${idl};`)).hir);
  });
});
