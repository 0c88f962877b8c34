import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cli, spawnCli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";

const PETSTORE = readFileSync(join(ROOT, "specs/petstore.yaml"), "utf8");
const shop = (item, more = "") => `struct Item { ${item} };
module shop { interface Items {
  ${[..."abcde"].map((name) => `Item ${name}();`).join(" ")}
  ${more}
}; };`;
const YAML = `openapi: 3.1.0
info: { title: A, version: "1" }
paths:
  /size:
    get:
      operationId: size
      parameters: [{ name: of, in: query, schema: { enum: [a] } }]
      responses: { 200: { description: "", content: { application/json: { schema: { enum: [1] } } } } }
`;

describe("diff", () => {
  const cwd = folder({
    "old.yaml": YAML,
    "safe.yaml": YAML.replace("[a]", "[a, b]"),
    "new.yaml": YAML.replace("[a]", "[a, b]").replace("[1]", "[1, 2]"),
    "locked.yaml": `${YAML}security: [{ token: [] }]\ncomponents: { securitySchemes: { token: { type: http, scheme: bearer } } }`,
    "old.idl": shop("long id;", "readonly attribute long size;"),
    "new.idl": shop("string id;"),
    "petstore.yaml": PETSTORE,
    "broken.idl": "struct {",
  });

  it("lists breaking changes first, each with its place, and exits 1", async () => {
    assert.deepEqual(await spawnCli(cwd, "diff", "old.yaml", "new.yaml"), {
      code: 1,
      stderr: "",
      stdout: `new.yaml:8:95: breaking: GET /size: response 200 body: the value 2 was added [enum-value-added]
new.yaml:7:63: safe: GET /size: request query of: the value "b" was added [enum-value-added]
1 breaking change, 1 safe
`,
    });
  });

  it("exits 0 on safe changes, and writes JSON", async () => {
    const { code, stdout } = await cli(cwd, "diff", "old.yaml", "safe.yaml", "--format", "json");
    const change = { breaking: false, operation: "GET /size", operationId: "size", path: "request query of" };
    const rest = { message: 'the value "b" was added', file: "safe.yaml", line: 5, column: 5 };
    const added = {
      id: "enum-value-added",
      verdict: "safe",
      place: { contract: "new", file: "safe.yaml", line: 7, column: 63 },
    };
    const counts = { breaking: 0, safe: 1, accepted: 0, warnings: 0 };
    assert.deepEqual(
      [code, JSON.parse(stdout)],
      [0, { ...counts, changes: [{ ...change, ...rest, ...added }], unmatched: [] }],
    );
  });

  it("warns of lost security, exits 0, and still counts it as safe in JSON", async () => {
    assert.deepEqual(await cli(cwd, "diff", "locked.yaml", "old.yaml"), {
      code: 0,
      stderr: "",
      stdout: `locked.yaml:9:1: warning: GET /size: security: it changed from bearer to none [security-weakened]
0 breaking changes, 1 warning, 0 safe
`,
    });
    const { changes, ...counts } = JSON.parse(
      (await cli(cwd, "diff", "locked.yaml", "old.yaml", "--format", "json")).stdout,
    );
    assert.deepEqual(counts, { breaking: 0, safe: 1, accepted: 0, warnings: 1, unmatched: [] });
    assert.deepEqual([changes[0].breaking, changes[0].verdict], [false, "warning"]);
  });

  it("folds one change to a shared type, and places a removal in the old contract", async () => {
    const { stdout } = await cli(cwd, "diff", "old.idl", "new.idl");
    assert.deepEqual(stdout.split("\n").slice(2), [
      "new.idl:1:22: breaking: POST /c: response 200 body.id: the type changed from integer to string [type-changed]",
      "  and the same in 2 more places (--verbose lists them)",
      "old.idl:4:27: breaking: GET /attribute/size: the operation was removed [operation-removed]",
      "6 breaking changes, 0 safe",
      "",
    ]);
  });

  it("finds no change between a contract and its conversion", async () => {
    await cli(cwd, "petstore.yaml", "--lang", "idl");
    const result = await cli(cwd, "diff", "petstore.yaml", "generated/petstore.idl");
    assert.deepEqual(result, { code: 0, stdout: "no changes\n", stderr: "" });
  });

  it("reports the faults of both contracts", async () => {
    const { code, stdout, stderr } = await cli(cwd, "diff", "missing.yaml", "broken.idl");
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, /^missing.yaml:1:1: error.*^broken.idl:1:8: error/ms);
  });
});
