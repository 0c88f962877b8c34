import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generate, load } from "xidl-trait";
import { ADDED_ANNOTATIONS } from "../dist/vocabulary/idl-annotations.js";
import { X } from "../dist/vocabulary/openapi.js";
import { folder, ROOT } from "./support/scratch.js";
import { typecheck } from "./support/typecheck.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...["examples", "editors"]
    .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => `${parent}/${name}/README.md`))
    .filter((page) => existsSync(join(ROOT, page))),
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))].map(([, text]) => text);
const anchors = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

describe("the docs", () => {
  it("have TypeScript that compiles", async () => {
    // The tutorial's files are one project, which test/tutorial compiles.
    const samples = PAGES.filter((page) => page !== "docs/tutorial.md").flatMap((page) =>
      blocks(page, "ts").map((text, index) => [`${page.replaceAll("/", "-")}.${index}.ts`, text]),
    );
    assert.ok(samples.length > 10);
    const path = folder(Object.fromEntries(samples));
    cpSync(join(ROOT, "generated"), join(path, "generated"), { recursive: true });
    await generate(await load("pets.yaml", { text: blocks("README.md", "yaml")[0] }), {
      outDir: join(path, "generated"),
    });
    assert.equal(await typecheck(path), "");
  });

  it("have IDL that loads without a warning", async () => {
    const samples = PAGES.flatMap((page) => blocks(page, "idl"));
    assert.ok(samples.length > 1);
    for (const text of samples) assert.deepEqual((await load("sample.idl", { text })).diagnostics, []);
  });

  it("link only to files and headings that exist", () => {
    const broken = PAGES.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page} ${link}`;
      }),
    );
    assert.deepEqual(broken, []);
  });

  it("have no line past 160 columns", () => {
    const wide = PAGES.flatMap((page) =>
      read(page)
        .split("\n")
        .flatMap((line, index) => (line.length > 160 ? `${page}:${index + 1}` : [])),
    );
    assert.deepEqual(wide, []);
  });

  it("are each linked from the README", () => {
    const unlinked = PAGES.filter((page) => page.startsWith("docs/") && !read("README.md").includes(`](${page})`));
    assert.deepEqual(unlinked, []);
  });

  it("list every added annotation and every extension", () => {
    const names = [
      ...[...ADDED_ANNOTATIONS.keys()].map((name) => `@${name}`),
      ...Object.values(X).map((name) => `\`${name.slice("x-xidl-".length)}\``),
    ];
    assert.deepEqual(
      names.filter((name) => !read("docs/round-trip.md").includes(name)),
      [],
    );
  });
});
