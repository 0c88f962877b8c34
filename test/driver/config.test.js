import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Ajv } from "ajv";
import { planJobs } from "../../dist/driver/jobs.js";
import { configSchema } from "../../scripts/config-schema.js";
import { folder, ROOT } from "../support/scratch.js";

/** The jobs of a config, with paths from its folder. */
function jobs(config, specs = [], flags = {}) {
  const path = folder({ "c.yaml": config });
  return planJobs(
    specs.map((spec) => join(path, spec)),
    { ...flags, config: join(path, "c.yaml") },
  ).map(({ spec, settings }) => ({ spec: relative(path, spec), ...settings, outDir: relative(path, settings.outDir) }));
}

function faults(config) {
  try {
    jobs(config);
    return [];
  } catch ({ diagnostics }) {
    return diagnostics.map(({ place, message, help }) => `${place.line}:${place.column} ${message}; ${help}`);
  }
}

const LAYERED = {
  style: "expanded",
  server: true,
  pluginOpt: { a: "1" },
  specs: [
    "a.yaml",
    {
      input: "b/b.idl",
      int64: "bigint",
      targets: [
        { client: true, outDir: "web" },
        { lang: "markdown", pluginOpt: { b: "2" } },
      ],
    },
  ],
};

describe("the config file", () => {
  const top = { outDir: "generated", style: "expanded", server: true, pluginOpt: { a: "1" } };
  const markdown = { spec: "b/b.idl", ...top, int64: "bigint", lang: "markdown", pluginOpt: { a: "1", b: "2" } };

  it("lays a target's settings over its spec's, and those over the top level's", () => {
    assert.deepEqual(jobs(LAYERED), [
      { spec: "a.yaml", ...top },
      { spec: "b/b.idl", outDir: "web", style: "expanded", client: true, int64: "bigint", pluginOpt: { a: "1" } },
      markdown,
    ]);
  });

  it("lets flags override every level", () => {
    const styles = jobs(LAYERED, [], { style: "request" }).map(({ style }) => style);
    assert.deepEqual(styles, ["request", "request", "request"]);
  });

  it("gives a named spec its entry, and an unlisted one the top level", () => {
    assert.equal(jobs(LAYERED, ["b/../b/b.idl"]).length, 2);
    assert.deepEqual(jobs(LAYERED, ["c.yaml"]), [{ spec: "c.yaml", ...top }]);
  });

  it("takes --lang as a choice among the targets, or as a new one", () => {
    assert.deepEqual(jobs(LAYERED, ["b/b.idl"], { lang: "markdown" }), [markdown]);
    assert.deepEqual(jobs(LAYERED, ["b/b.idl"], { lang: "hir" }), [
      { spec: "b/b.idl", ...top, int64: "bigint", lang: "hir" },
    ]);
  });

  it("reports every fault with its place and a remedy", () => {
    const config = `out-dir: x
style: flat
specs:
  - imput: a.yaml
  - input: b.yaml
    targets: [koa, { sever: true }]
`;
    assert.deepEqual(faults(config), [
      "1:1 `out-dir` is not a key of the config here; did you mean `outDir`?",
      "2:8 `style` should be request or expanded; style: one request object, or parameters one by one",
      "4:5 `imput` is not a key of the config here; did you mean `input`?",
      "4:5 a spec should be a path or a URL, or a map with one as `input`; write it like `{ input: api.yaml }`",
      "6:15 a target should be a map of settings; write it like `{ lang: openapi }`",
      "6:22 `sever` is not a key of the config here; did you mean `server`?",
    ]);
    assert.match(faults("specs: [a\n")[0], /^2:1 invalid YAML/);
    assert.match(faults("")[0], /^1:1 the config should be a map/);
  });

  it("has a committed JSON Schema that is in step with the settings (npm run schema:config)", () => {
    assert.deepEqual(JSON.parse(readFileSync(join(ROOT, "schemas/config.schema.json"), "utf8")), configSchema);
  });

  it("is judged alike by its JSON Schema", () => {
    const fits = new Ajv().compile(configSchema);
    const good = [LAYERED, { $schema: "s.json", strict: true }, { includeTag: ["a"], pluginTimeout: 1.5 }];
    const bad = [
      ...[[], { specs: [] }, { specs: "a" }, { specs: [1] }, { specs: [{}] }, { input: "a" }, { outDir: "" }],
      ...[{ specs: [{ input: "a", targets: [{ input: "b" }] }] }, { strict: "yes" }, { includeTag: "a" }],
      ...[{ pluginOpt: { a: 1 } }, { pluginTimeout: 0 }, { int64: "long" }],
    ];
    for (const config of [...good, ...bad]) {
      const isGood = good.includes(config);
      assert.deepEqual([fits(config), faults(config).length === 0], [isGood, isGood], JSON.stringify(config));
    }
  });
});
