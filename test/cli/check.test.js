import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { cli, spawnCli } from "../support/process.js";
import { folder } from "../support/scratch.js";

const HEAD = 'openapi: 3.0.3\ninfo: { title: A, version: "1" }\npaths:\n';
const path = (name, id) => `  /${name}:\n    get: { operationId: ${id}, responses: { 204: { description: a } } }\n`;

describe("check", () => {
  const files = {
    "good.idl": "interface A { void a(); };",
    "invalid.yaml": HEAD.replace('"1"', '"1", license: {}') + path("a", "a"),
    "twins.yaml": HEAD + [..."abcdef"].map((name) => path(name, "same")).join(""),
    "xidl-trait.config.yaml": "specs: [good.idl, { input: twins.yaml, targets: [{}, { lang: idl }] }]",
  };
  const cwd = folder(files);
  afterEach(() => assert.deepEqual(readdirSync(cwd), Object.keys(files)));

  it("checks the config file's specs, passes on warnings, and folds them", async () => {
    const { code, stdout, stderr } = await cli(cwd, "check");
    assert.deepEqual([code, stdout], [0, "good.idl, twins.yaml: 0 errors, 5 warnings\n"]);
    assert.match(stderr, /warning\[duplicate-operation-id\]: 2 more of this kind, 5 in all/);
  });

  it("fails on warnings under --strict", async () => {
    const { code, stdout } = await cli(cwd, "check", "twins.yaml", "--strict");
    assert.deepEqual([code, stdout], [1, "twins.yaml: 5 errors, 0 warnings\n"]);
  });

  it("validates in full, and gives places as JSON", async () => {
    const { stdout, stderr } = await cli(cwd, "check", "invalid.yaml", "missing.yaml", "--format", "json");
    const { diagnostics } = JSON.parse(stdout);
    assert.equal(stderr, "");
    assert.deepEqual(
      diagnostics.map(({ file, line, column }) => `${file}:${line}:${column}`),
      ["invalid.yaml:2:33", "missing.yaml:1:1"],
    );
    assert.match(diagnostics[0].message, /name/);
    assert.deepEqual(Object.keys(diagnostics[1]), [
      "severity",
      "code",
      "message",
      "help",
      "file",
      "line",
      "column",
      "length",
    ]);
  });

  it("exits 1 on a document that only full validation faults", async () => {
    assert.equal((await spawnCli(cwd, "check", "invalid.yaml")).code, 1);
  });

  it("gives a fault of the config file as JSON too", async () => {
    const { code, stdout } = await cli(cwd, "check", "--config", "missing.yaml", "--format", "json");
    assert.deepEqual([code, JSON.parse(stdout).errors], [1, 1]);
  });
});
