import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "./support/scratch.js";

/** What each folder of `src` may import, besides itself. */
const MAY_IMPORT = {
  hir: [],
  runtime: [],
  vocabulary: ["hir"],
  source: ["hir"],
  patterns: ["hir", "source"],
  checks: ["hir", "source"],
  readers: ["hir", "source", "vocabulary", "patterns"],
  targets: ["hir", "source", "vocabulary", "patterns", "runtime"],
  plugin: ["hir", "runtime"],
  driver: ["hir", "source", "patterns", "checks", "readers", "targets", "plugin", "runtime"],
};

describe("imports", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const edges = files.flatMap((name) => {
    const from = name.replaceAll("\\", "/");
    const paths = readFileSync(join(ROOT, "src", name), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g);
    return [...paths].map(([, path]) => [from, posix.join(posix.dirname(from), path)]);
  });
  const layer = (path) => path.split("/")[0];

  it("point one way", () => {
    assert.ok(edges.length > 500);
    const isAllowed = (from, to) => from === to || (MAY_IMPORT[from]?.includes(to) ?? to !== "cli");
    assert.deepEqual(
      edges.filter(([from, to]) => !isAllowed(layer(from), layer(to))),
      [],
    );
  });

  it("never lead from one reader into another", () => {
    const reader = (path) => /^readers\/\w+\//.exec(path)?.[0];
    assert.deepEqual(
      edges.filter(([from, to]) => reader(from) && reader(to) && reader(from) !== reader(to)),
      [],
    );
  });
});
