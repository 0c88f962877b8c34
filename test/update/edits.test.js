import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cli } from "../support/process.js";
import { writeFiles } from "../support/scratch.js";
import { checkOut, updateFault } from "../support/updates.js";

/** In a document, `⟦old¦new⟧` is what an edit changes. All else has to stay, byte for byte. */
const sides = (text) => [1, 2].map((side) => text.replace(/⟦([^¦]*)¦([^⟧]*)⟧/g, `$${side}`));
const head = (version = "3.1.0") => `# Ours.\nopenapi: ${version}   # stays\ninfo: {title: A, version: '1'}\n`;
const schemas = (text, version) => `${head(version)}paths: {}\ncomponents:\n  schemas:\n${text.replace(/^\n/, "")}\n`;
const DONE = "responses: {204: {description: Done}}";

const CASES = [
  [
    "a new property, among comments and empty lines",
    ["string name;", "string name;\n/// In years: 1, 2\n int32 age;"],
    schemas(`
    Pet:
      type: object
      required: ['name'⟦¦, age⟧]  # few
      properties:
        # What it hears to.
        name:
          type: "string" # any

⟦¦        age:
          description: 'In years: 1, 2'
          type: integer
          format: int32

⟧        # Optional.
        tag:
          type: string`),
  ],
  [
    "a property that goes with its own comments, and one that is renamed",
    [/@optional string a;\s*@optional boolean b;/, "@optional boolean c;"],
    schemas(`
    Pet:
      type: object
      properties:
        z: {type: number}
⟦        # Of a.
        a: {type: string} # too
¦⟧        ⟦b¦c⟧: {type: boolean}`),
  ],
  [
    "a property that is renamed and bounded, and not its exact numbers",
    ["int64 a", "@min(1) int64 b"],
    schemas(`
    Pet:
      properties:
        ⟦a¦b⟧: {type: integer, format: int64, ⟦¦minimum: 1, ⟧example: 9007199254740993} # stays`),
  ],
  [
    "entries, and not the comments that end their neighbours or head a section",
    [/@optional string a;(.*)string b;/s, "$1 string b; @optional boolean z;"],
    schemas(`
    Pet:
      properties:
        ### Texts ###
⟦        a:
          type: string
          # format: uri
¦⟧        b:
          type: string
          # format: email⟦¦
        z:
          type: boolean⟧`),
  ],
  [
    "a type that is renamed",
    [/\bPet\b/g, "Cat"],
    schemas(`
    # Stays.
    ⟦Pet¦Cat⟧:
      nullable: false # says nothing
      type: string
    Pets: {type: array, items: {"$ref": "#/components/schemas/⟦Pet¦Cat⟧"}}`),
  ],
  [
    "members that change places",
    [/(@optional string a;)(\s*)(@optional boolean b;)/, "$3$2$1"],
    schemas(`
    Pet:
      properties:
⟦        # Of a.
        a: {type: string}
        b: {type: boolean} # Of b.¦        b: {type: boolean} # Of b.
        # Of a.
        a: {type: string}⟧`),
  ],
  [
    "texts, each in its own style",
    [/one/g, "two"],
    schemas(`
    A: {description: '⟦one¦two⟧', title: "⟦one¦two⟧", type: string}
    B:
      description: | # long
        First.
        ⟦one¦two⟧

      title: ⟦one¦two⟧ # plain`),
  ],
  [
    "an anchor whose uses all change",
    [/string<9>/g, "string<8>"],
    schemas(`
    A: &short {type: string, maxLength: ⟦9¦8⟧}
    B: *short
    C:
      <<: *short
      minLength: 1`),
  ],
  [
    "one use of an anchor, and one of a merge",
    [/string<9> ([BC])/g, "string<8> $1"],
    schemas(`
    A: &short {type: string, maxLength: 9}
    B:⟦ *short¦
      type: string
      maxLength: 8⟧
    C:
      <<: *short
⟦¦      maxLength: 8
⟧      minLength: 1
    D: *short`),
  ],
  [
    "a bound in the author's way of admitting null",
    ["string Name", "string<9> Name"],
    schemas(`
    Name:
      anyOf:
      - type: string⟦¦
        maxLength: 9⟧
      - type: 'null'
      title: Name`),
  ],
  [
    "null and an open bound in the words of 3.0",
    ["@min(1)", "@nullable @exclusive_min(0)"],
    schemas("    Age: {type: number, ⟦minimum: 1¦nullable: true, minimum: 0, exclusiveMinimum: true⟧}", "3.0.1"),
  ],
  [
    "a schema in $defs",
    ["boolean Flag", "string Flag"],
    schemas(`
    A:
      $ref: '#/components/schemas/A/$defs/Flag'
      $defs:
        Flag: {type: ⟦boolean¦string⟧}`),
  ],
  [
    "a path's parameter for all of its operations",
    [/string id/g, "integer id"],
    `${head()}paths:
  /a/{id}:
    parameters:
    - {name: id, in: path, required: true, schema: {type: ⟦string¦integer⟧}}
    get: {operationId: a, ${DONE}}
    put: {operationId: b, ${DONE}}\n`,
  ],
  [
    "a path's parameter that one operation loses",
    [/void b\(.*\)/, "void b()"],
    `${head()}paths:
  /a:
⟦    parameters: [{name: q, in: query, schema: {type: string}}]
¦⟧    get: {operationId: a, ⟦¦parameters: [{name: q, in: query, schema: {type: string}}], ⟧${DONE}}
    delete: {operationId: b, ${DONE}}\n`,
  ],
  [
    "a path's variable that is renamed",
    [/\borderId\b/g, "id"],
    `${head()}paths:
  /orders/{⟦orderId¦id⟧}:
    parameters:
      - {name: ⟦orderId¦id⟧, in: path, required: true, schema: {type: string}}
    # Soft, one day.
    delete: {tags: [orders], operationId: a, summary: Cancel it, ${DONE}}
    get: {tags: [orders], operationId: b, ${DONE}}\n`,
  ],
  [
    "a path that is moved, and the references into it",
    ['@get("/first/one")', '@get("/v2/one")'],
    `${head()}paths:
  /⟦first¦v2⟧/one:
    get: {operationId: a, parameters: [{name: q, in: query, schema: {type: string}}], ${DONE}}
  /b:
    get: {operationId: b, parameters: [{$ref: '#/paths/~1⟦first¦v2⟧~1one/get/parameters/0'}], ${DONE}}\n`,
  ],
  [
    "an argument's own name, on one line",
    ["X_Tenant", "tenant"],
    `${head()}paths:
  /a:
    get:
      parameters: [{name: X-Tenant, in: header, schema: {type: string}}]
      ${DONE}⟦¦
      x-xidl-signature: [{name: tenant, in: header, wire: X-Tenant}]⟧\n`,
  ],
  ...["application/x-ndjson", "text/event-stream"].map((type) => [
    `the item of ${type} that is given alone`,
    ["string a", "boolean a"],
    `${head()}paths:
  /a:
    get:
      responses:
        200: {description: OK, content: {${type}: {schema: {type: object, properties: {a: {type: ⟦string¦boolean⟧}}}}}}\n`,
  ]),
  [
    "a response beside bare statuses, with no id or tag that the author left out",
    ["@get(", "@responds(404) @get("],
    `${head()}paths:
  /a:
    get:
      tags: [pets]
      responses:
        204:
          description: Done⟦¦
        404:
          description: Not Found⟧\n`,
  ],
];

describe("--update touches only", () => {
  for (const [what, [from, to], document] of CASES) {
    for (const eol of ["\n", "\r\n"]) {
      it(`${what}${eol === "\n" ? "" : ", with CRLF"}`, async () => {
        const [before, after] = sides(document.replaceAll("\n", eol));
        const { path, idl, update } = await checkOut({ "api.yaml": before });
        assert.equal(await update(idl.replace(from, to)), after);
        assert.equal(await updateFault(path, idl.replace(from, to)), undefined);
      });
    }
  }

  it("a new property in JSON with tabs, comments and a byte-order mark, and in JSON on one line", async () => {
    for (const document of [
      '\ufeff{\n\t"openapi": "3.1.0", // ours\n\t"components": { "schemas": { "A": { "type": "object", "properties": {\n\t\t"a": { "type": "string" }⟦¦,⟧ // first\n⟦¦\t\t"b": { "type": "boolean" }\n⟧\t} } } }\n}',
      '{"openapi":"3.0.0","components":{"schemas":{"A":{"type":"object","properties":{"a":{"type":"string"}⟦¦,"b":{"type":"boolean"}⟧}}}}}',
    ]) {
      const [before, after] = sides(document);
      const { idl, update } = await checkOut({ "api.json": before });
      assert.equal(await update(idl.replace("string a;", "string a; @optional boolean b;")), after);
    }
  });
});

describe("--update as a command", () => {
  const FILES = {
    "api.yaml": schemas("    Pet: {$ref: pet.yaml}\n    Pets: {type: array, items: {type: string}}", "3.0.3"),
    "pet.yaml": "# Theirs.\ntype: boolean\n",
  };
  const run = async (from, to, files = FILES, ...flags) => {
    const { cwd, idl, path } = await checkOut(files);
    writeFiles(cwd, { "api.idl": idl.replace(from, to) });
    const result = await cli(cwd, "gen", "api.idl", "--lang", "openapi", "--update", "api.yaml", ...flags);
    return { ...result, cwd, text: readFileSync(path, "utf8") };
  };

  it("says what it did, and under --check what it would do", async () => {
    assert.equal((await run("", "")).stdout, "api.yaml is up to date\n");
    const stale = await run("<string>", "<Pet>", FILES, "--check");
    assert.deepEqual([stale.code, stale.text, stale.stderr.split("\n")[0]], [1, FILES["api.yaml"], "stale: api.yaml"]);

    writeFiles(stale.cwd, { "ci/config.yaml": "specs: [{ input: ../api.idl, update: ../api.yaml }]" });
    assert.equal((await cli(stale.cwd, "gen", "-c", "ci/config.yaml")).stdout, "updated api.yaml\n");
    assert.match(readFileSync(join(stale.cwd, "api.yaml"), "utf8"), /items: \{\$ref: '#\/components\/schemas\/Pet'\}/);
    assert.equal((await cli(stale.cwd, "gen", "-c", "ci/config.yaml", "--check")).code, 0);
  });

  it("lets go of what is in another file, and warns of an unused component that goes", async () => {
    const document = `${head()}paths:
  /a:
    get:
      parameters: [⟦{$ref: limit.yaml}¦{name: q, in: query, schema: {type: string}}⟧]
      responses: {200: {description: OK, content: {application/json: {schema: {⟦$ref: pet.yaml¦type: string⟧}}}}}⟦
components: {responses: {Spare: {description: Spare}}}¦⟧\n`;
    const [before, after] = sides(document);
    const files = {
      "api.yaml": before,
      "pet.yaml": "type: boolean",
      "limit.yaml": "{name: limit, in: query, schema: {type: integer}}",
    };
    const edits = {
      "integer limit": "string q",
      "pet getA": "string getA",
      "exception Spare {};": "",
      "/// Spare": "",
    };
    const { text, stderr } = await run(
      new RegExp(Object.keys(edits).join("|").replace("{}", "\\{\\}"), "g"),
      (it) => edits[it],
      files,
    );
    assert.match(stderr, /^api.yaml:9:26: warning\[removed-component\]/);
    assert.equal(text, after);
  });

  const SWAGGER = { "api.yaml": "swagger: '2.0'\ndefinitions: {A: {type: string}}" };
  for (const [what, args, expected] of [
    [
      "a change in another file",
      [/boolean|string/g, "double"],
      /^api.yaml:7:17: error\[cannot-update\]: .* in another file/,
    ],
    [
      "what the version cannot say",
      ["typedef sequence", "@contains(string) typedef sequence"],
      /^api.idl:\d+:1: .* OpenAPI 3.0, which has no `contains`/,
    ],
    ["another version", ["", "", FILES, "--openapi-version", "3.1"], /^api.yaml:2:10: .* keeps the document's version/],
    ["a change to Swagger 2.0", ["string", "boolean", SWAGGER], /^api.yaml:1:10: .* not edited in place/],
    [
      "a part of the contract",
      [/$/, "interface I { void f(); };", FILES, "--include-tag", "I"],
      /^api.yaml:1:1: .* would remove the rest/,
    ],
    ["another contract", [/package A|\bPet/g, (it) => `${it}B`], /^api.yaml:3:15: .* another contract/],
    [
      "a document that is not there",
      ["", "", FILES, "--update", "gone.yaml"],
      /^gone.yaml:1:1: error\[unreadable-file\]/,
    ],
    ["a file that is not OpenAPI", ["", "", FILES, "--update", "api.idl"], /^api.idl:1:1: .* not an OpenAPI document/],
  ]) {
    it(`refuses ${what} with its place, and writes nothing`, async () => {
      const { code, stderr, text } = await run(...args);
      assert.match(stderr, expected);
      assert.deepEqual([code, text], [1, (args[2] ?? FILES)["api.yaml"]]);
    });
  }
});
