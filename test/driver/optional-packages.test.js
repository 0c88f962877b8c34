import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { build, transformSync } from "esbuild";
import { generate } from "xidl-trait";
import { node } from "../support/process.js";
import { install, link, project } from "../support/project.js";
import { writeFiles } from "../support/scratch.js";
import { loadSpec } from "../support/specs.js";

const MODULE = "node/optional-packages";
/** Prints whether Swagger UI is found, and whether jose is reported as missing. `Error` cannot be patched. */
const probe = (from) => `import { demandPackage, fileOfPackage } from "${from}";
  Object.freeze(Error);
  const passes = (run) => { try { run(); return true; } catch { return false; } };
  console.log(passes(() => fileOfPackage("swagger-ui-dist", "package.json", "")), !passes(() => demandPackage("jose", "")));`;

describe("the search for an optional package", () => {
  let copy;
  before(async () => {
    const { files } = await generate(await loadSpec("interface A { void ping(); };"), { runtime: "copy" });
    copy = files.find(({ filename }) => filename.endsWith(`${MODULE}.ts`)).filecontent;
  });

  /** Each writes the runtime into a folder, and returns the path to import it by. */
  const SOURCES = {
    "the package"(path) {
      install(path);
      return `./node_modules/xidl-trait/dist/runtime/${MODULE}.js`;
    },
    "a copy"(path, format = "esm") {
      const options = {
        loader: "ts",
        platform: "node",
        format,
        sourcemap: "inline",
        sourcefile: "optional-packages.ts",
      };
      writeFiles(path, {
        "package.json": { type: format === "esm" ? "module" : "commonjs" },
        [`${MODULE}.ts`]: copy,
        [`${MODULE}.js`]: transformSync(copy, options).code,
      });
      return `./${MODULE}.js`;
    },
  };

  for (const flags of [[], ["--enable-source-maps"]]) {
    for (const [source, format] of [
      ["the package", "esm"],
      ["a copy", "esm"],
      ["a copy", "cjs"],
    ]) {
      it(`starts at the runtime's own folder: ${source} as ${format} ${flags}`, async () => {
        // Neither the main script nor the working directory leads to the library's packages.
        const root = project({ "main.mjs": 'import "./my (api)/probe.mjs";' });
        const library = join(root, "my (api)");
        writeFiles(library, { "probe.mjs": probe(SOURCES[source](library, format)) });
        link(library, ["swagger-ui-dist"]);
        const result = await node([...flags, "main.mjs"], { cwd: root });
        assert.deepEqual(result, { code: 0, stdout: "true true\n", stderr: "" });
      });
    }

    for (const source of Object.keys(SOURCES)) {
      for (const [format, name] of [
        ["esm", "server.mjs"],
        ["cjs", "server.cjs"],
      ]) {
        it(`looks beside a bundle, and takes jose to be inside it: ${source} as ${format} ${flags}`, async () => {
          const [built, deployed] = [project(), project()];
          const { warnings } = await build({
            stdin: { contents: probe(SOURCES[source](built)), resolveDir: built },
            ...{ bundle: true, minify: true, sourcemap: true, platform: "node", format, outfile: join(deployed, name) },
          });
          rmSync(built, { recursive: true });
          link(deployed, ["swagger-ui-dist"]);
          const result = await node([...flags, join(deployed, name)], { cwd: project() });
          assert.deepEqual([warnings, result], [[], { code: 0, stdout: "true false\n", stderr: "" }]);
        });
      }
    }
  }
});
