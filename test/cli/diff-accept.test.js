import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cli } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";

const pets = (values, more = "") => `enum Status { ${values} }; struct Pet { Status status; };
interface Pets { @get Pet one(); @get sequence<Pet> all(); ${more} };`;
const FILES = { "old.idl": pets("sold", '@delete("/pets/{id}") void drop(long id);'), "new.idl": pets("sold, lost") };
const run = (list, ...flags) =>
  cli(folder({ ...FILES, "ok.yaml": list }), "diff", "old.idl", "new.idl", "--accept", "ok.yaml", ...flags);

describe("diff --accept", () => {
  it("passes the breaks that the sample in the docs lists, and shows their reasons", async () => {
    const [, sample] = /```yaml\n(- id.*?)```/s.exec(readFileSync(join(ROOT, "docs/diff.md"), "utf8"));
    const { code, stdout, stderr } = await run(sample);
    assert.deepEqual([code, stderr], [0, ""]);
    assert.match(
      stdout,
      /: accepted: DELETE .* removed \(No client has called it since March.\) \[operation-removed\]/,
    );
    assert.match(stdout, /\n0 breaking changes, 3 accepted, 0 safe\n$/);
  });

  it("accepts only what an entry names, and reports each that names nothing", async () => {
    const entries = [
      "id: enum-value-added, operation: Pets.one",
      "id: enum-value-removed, operation: GET /all",
      "id: enum-value-added, operation: GET /al",
      'id: enum-value-added, path: "response 200 body*.status"',
      'id: enum-value-added, path: "**status**status"',
      'id: enum-value-added, operation: "**", message: the value "found" was added',
    ];
    const { code, stdout, stderr } = await run(
      entries.map((it) => `- { ${it}, reason: Meant }\n`).join(""),
      "--format",
      "json",
    );
    const { changes, unmatched, ...counts } = JSON.parse(stdout);
    assert.deepEqual([code, counts], [1, { breaking: 3, safe: 0, accepted: 1, warnings: 0 }]);
    assert.deepEqual(
      changes.map(({ operation, breaking, accepted }) => [operation, breaking, accepted]),
      [
        ["GET /all", true, undefined],
        ["DELETE /pets/{id}", true, undefined],
        ["GET /one", true, "Meant"],
      ],
    );
    assert.deepEqual(
      unmatched,
      [2, 3, 4, 5, 6].map((line) => ({ file: "ok.yaml", line, column: 3 })),
    );
    assert.equal(stderr.match(/^ok.yaml:\d:3: warning\[unmatched-accept\]/gm).length, 5);
  });

  it("does not fail on an entry whose change has been merged, nor on an empty file", async () => {
    const cwd = folder({ ...FILES, "a.yaml": "- { id: type-changed, path: a, reason: b }", "b.yaml": "# None yet.\n" });
    const same = (file) => cli(cwd, "diff", "new.idl", "new.idl", "--accept", file);
    const { code, stderr } = await same("a.yaml");
    assert.deepEqual([code, /unmatched-accept/.test(stderr)], [0, true]);
    assert.deepEqual(await same("b.yaml"), { code: 0, stdout: "no changes\n", stderr: "" });
    assert.match((await same("c.yaml")).stderr, /^c.yaml:1:1: error\[unreadable-file\]/);
  });

  it("gives every bad entry an error at its place", async () => {
    const { code, stdout, stderr } = await run(`- just words
- { id: type-chnged, path: a, reason: b }
- { id: type-changed, path: a }
- { id: type-changed, path: a, reason: " " }
- { id: type-changed, reason: b }
- { id: type-changed, path: 200, reason: b, mesage: c }
`);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.deepEqual(stderr.match(/(?<=^ok.yaml:).*|did you mean.*/gm), [
      "1:3: error[bad-accept]: an entry should be a map",
      "2:9: error[bad-accept]: `type-chnged` is not the id of a change",
      "did you mean `type-changed`?",
      "3:3: error[bad-accept]: the entry has no `reason`",
      "4:32: error[bad-accept]: `reason` should be some text",
      "5:3: error[bad-accept]: the entry has no `operation` and no `path`",
      "6:23: error[bad-accept]: `path` should be some text",
      "6:45: error[unknown-key]: `mesage` is not a key of an entry",
      "did you mean `message`?",
    ]);
    assert.match(
      (await run("id: type-changed")).stderr,
      /^ok.yaml:1:1: error\[bad-accept\]: the file should be a list/,
    );
  });
});
