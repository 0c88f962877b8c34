import assert from "node:assert/strict";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { load as parseYaml } from "js-yaml";
import { load } from "xidl-trait";
import { folder, ROOT } from "../support/scratch.js";

const read = (name) =>
  readFileSync(join(ROOT, "specs", name), "utf8")
    .replace("The animals", "Les bêtes")
    .replace("A title", "Un thème");
const YAML = read("petstore.yaml");
const TEXTS = {
  "api.yaml": YAML,
  "api.json": JSON.stringify(parseYaml(YAML), null, 2),
  "api.idl": read("library.idl"),
};
const loadSaved = (name, content) => load(join(folder({ [name]: content }), name), { name: "Api" });
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVINGS = {
  "a BOM": (name, text) => [name, `\ufeff${text}`],
  CRLF: (name, text) => [name, text.replaceAll("\n", "\r\n")],
  "UTF-16LE": (name, text) => [name, utf16(`\ufeff${text}`)],
  "UTF-16BE": (name, text) => [name, utf16(`\ufeff${text}`).swap16()],
  "UTF-16 and no BOM": (name, text) => [name, utf16(text)],
  "an upper-case extension": (name, text) => [name.toUpperCase(), text],
  "no extension": (_, text) => ["api", text],
  "spaces and signs in its path": (name, text) => [`my specs #1/100% ${name}`, text],
};

describe("a file as people save it", () => {
  for (const [name, text] of Object.entries(TEXTS)) {
    for (const [how, save] of Object.entries(SAVINGS)) {
      it(`${name} reads the same with ${how}`, async () => {
        assert.deepEqual((await loadSaved(...save(name, text))).hir, (await loadSaved(name, text)).hir);
      });
    }

    it(`${name} in a legacy code page is refused by name, at the first such byte`, async () => {
      await assert.rejects(
        loadSaved(name, Buffer.from(text, "latin1")),
        /:\d\d:\d+: error\[bad-encoding\]: .* Windows-1252/,
      );
    });
  }

  it("may be IDL with tabs", async () => {
    const text = TEXTS["api.idl"];
    assert.deepEqual(
      (await loadSaved("a.idl", text.replace(/^ +|(?<=^#\w+) /gm, "\t"))).hir,
      (await loadSaved("a.idl", text)).hir,
    );
  });

  it("may be JSON with comments and trailing commas", async () => {
    const { hir } = await loadSaved(
      "a.json",
      '// head\n{ "openapi": "3.1.0", /* x */ "info": { "title": "a,} // b", "version": "1", }, }',
    );
    assert.equal(hir.info.title, "a,} // b");
  });

  it("may be YAML with anchors, merge keys, and unquoted statuses and dates", async () => {
    const { hir } = await loadSaved(
      "a.yaml",
      `openapi: 3.1.0\ninfo: { title: T, version: 2026-01-01 }\npaths:\n  /a:
    get: &shared { operationId: a, responses: { 204: { description: no } } }
    put: { <<: *shared, operationId: b }`,
    );
    assert.equal(hir.info.version, "2026-01-01");
    assert.deepEqual(
      hir.groups[0].operations.map(({ id, responses: [{ status, description }] }) => [id, status, description]),
      [
        ["a", "204", "no"],
        ["b", "204", "no"],
      ],
    );
  });
});

describe("a file past a limit is refused by that limit:", () => {
  it("size", async () => {
    const path = join(folder({ "a.json": "" }), "a.json");
    truncateSync(path, 257 * 2 ** 20);
    await assert.rejects(load(path), /larger than the limit of 256 MiB/);
  });

  for (const name of ["a.json", "a.yaml"]) {
    it(`nesting in ${name}`, async () => {
      const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
      await assert.rejects(
        loadSaved(name, name === "a.json" ? `{ "openapi": "3.1.0", "x-a": ${deep} }` : `openapi: 3.1.0\nx-a: ${deep}`),
        /error\[too-deep\]: .* 200 levels/,
      );
    });
  }

  it("aliases that multiply", async () => {
    const levels = Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);
    await assert.rejects(
      loadSaved("a.yaml", `openapi: 3.1.0\nx-0: &a0 [1]\n${levels.join("\n")}`),
      /error\[too-many-aliases\]/,
    );
  });

  it("an alias inside its own anchor", async () => {
    await assert.rejects(loadSaved("a.yaml", "openapi: 3.1.0\nx-a: &a { b: *a }"), /error\[too-deep\]/);
  });
});
