import assert from "node:assert/strict";
import { createServer } from "node:http";
import fc from "fast-check";
import { startEditor } from "../support/editor.js";
import { randomIdl } from "../support/random-idl.js";
import { folder, writeFiles } from "../support/scratch.js";

const HEAD = "openapi: 3.1.0\ninfo: { title: A, version: '1' }\n";
const some = (faults) => faults.length > 0;
const none = (faults) => faults.length === 0;

describe("the language server's diagnostics", () => {
  let [cwd, editor] = [];
  const start = async (files) => {
    cwd = folder(files);
    editor = await startEditor(cwd);
  };
  afterEach(async () => assert.deepEqual([editor.logged, await editor.stop()], [[], 0]));

  it("follow the typing, with a remedy, the other side of a conflict, and columns in UTF-16", async () => {
    await start({ "api.idl": "struct A {};" });
    await editor.type("api.idl");
    assert.deepEqual(await editor.faults("api.idl"), []);
    await editor.type("api.idl", "struct A {};\r\n/* 😀 */ struct A {};");
    assert.deepEqual(await editor.faults("api.idl"), ["2:17 duplicate-name"]);
    const [{ message, relatedInformation }] = editor.published.get(editor.uriOf("api.idl")).diagnostics;
    assert.equal(message, "`A` is declared twice\nhelp: rename or remove one of them");
    assert.equal(editor.shown(relatedInformation[0].location), "api.idl:1 A");
    await editor.close("api.idl");
    assert.deepEqual(await editor.faults("api.idl", none), []);
  });

  it("cross includes and unsaved buffers, and read a part with the file that includes it", async () => {
    await start({
      "api.idl": 'struct Id {};\n#include "my types/pet.idl"\ninterface A { Pet f(); };',
      "my types/pet.idl": "struct Pet { Id id; };",
    });
    await editor.type("my types/pet.idl");
    assert.deepEqual(await editor.faults("my types/pet.idl"), []);
    await editor.type("my types/pet.idl", "struct Cat { Id id; };");
    assert.deepEqual(await editor.faults("api.idl", some), ["3:15 unknown-name"]);
    await editor.type("api.idl");
    await editor.close("my types/pet.idl");
    assert.deepEqual(await editor.faults("api.idl", none), []);

    writeFiles(cwd, { "my types/pet.idl": "struct Pet { Nothing id; };" });
    await editor.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: editor.uriOf("my types/pet.idl"), type: 2 }],
    });
    assert.deepEqual(await editor.faults("my types/pet.idl", some), ["1:14 unknown-name"]);
  });

  it("cover OpenAPI and its parts, with the config file's settings, and no other YAML or JSON", async () => {
    await start({
      "xidl-trait.config.yaml": "specs: [{ input: api.yaml, inferIds: true }]",
      "api.yaml": `${HEAD}paths: { /a: { get: { responses: { 200: { $ref: ok.yaml } } } } }`,
      "ok.yaml": "description: Fine",
    });
    await editor.type("compose.yaml", "services: [");
    await editor.type("package.json", '{ "dependencies": { "openapi": "3.0.0" } }');
    await editor.type("ok.yaml", "description: Fine\nheaders: 1");
    assert.deepEqual(await editor.faults("ok.yaml"), ["2:10 wrong-type"]);
    await editor.type(
      "other.json",
      '{ "openapi": "3.0.0", "paths": { "/a": { "get": { "responses": { "200": {} } } } } }',
    );
    assert.deepEqual(await editor.faults("other.json"), ["1:42 missing-operation-id"]);
    assert.deepEqual([...editor.published.keys()], ["ok.yaml", "other.json"].map(editor.uriOf));
  });

  it("come for a buffer that has no file, and for files that include each other", async () => {
    await start({ "a.idl": '#include "b.idl"\nstruct A {};', "b.idl": '#include "a.idl"' });
    await editor.type("untitled:Untitled-1", "struct A { B b; };");
    assert.deepEqual(await editor.faults("untitled:Untitled-1"), ["1:12 unknown-name"]);
    await editor.type("a.idl");
    assert.deepEqual(await editor.faults("b.idl"), ["1:11 include-cycle"]);
  });

  it("never fetch a URL, even where the config file allows it", async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(`${++requests}`));
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const url = `http://127.0.0.1:${server.address().port}`;
    await start({ "xidl-trait.config.yaml": `allowRemoteRefs: true\nspecs: ["${url}/api.yaml"]` });
    await editor.type("part.yaml", "type: string");
    await editor.type("api.yaml", `${HEAD}components: { schemas: { A: { $ref: "${url}/a.json" } } }`);
    assert.deepEqual([await editor.faults("api.yaml"), requests], [[], 0]);
    server.close();
  });

  it("and every other answer keep coming, wherever the text is cut or broken", async () => {
    await start({});
    const breaks = fc.tuple(
      randomIdl,
      fc.nat(),
      fc.nat(300),
      fc.constantFrom("", "{", "}", '"', "/*", "@", "(", "::", "\n#if", "<"),
    );
    for (const [idl, place, length, junk] of fc.sample(breaks, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 25),
    })) {
      const at = place % idl.length;
      const head = idl.slice(0, at) + junk;
      await editor.type("api.idl", head + (length > 250 ? "" : idl.slice(at + (length % 40))));
      await editor.faults("api.idl");
      for (const method of [
        "hover",
        "definition",
        "completion",
        "references",
        "documentSymbol",
        "formatting",
        "prepareRename",
      ])
        await editor.ask(method, "api.idl", `${head.replaceAll("|", " ")}|`.slice(-12), { context: {}, options: {} });
      if (at > 600) assert.ok((await editor.ask("documentSymbol", "api.idl")).some(({ name }) => name === "Color"));
    }
  });
});
