import assert from "node:assert/strict";
import { generate, load } from "xidl-trait";
import { compileValidators, importModule, startRouter } from "../../../scripts/corpus/module.js";
import { EXAMPLE_FILES } from "../../support/oas-examples.js";
import { folder, writeFiles } from "../../support/scratch.js";
import { typecheck } from "../../support/typecheck.js";

describe("every file of @readme/oas-examples", () => {
  it("generates code that compiles, whose router starts and whose validators compile", async () => {
    assert.ok(EXAMPLE_FILES.length > 100);
    const sources = folder();
    const seen = new Set();
    for (const [index, path] of EXAMPLE_FILES.entries()) {
      const loaded = await load(path, { inferIds: true, name: "Corpus" });
      // Most are there twice, as JSON and as YAML.
      if (seen.has(JSON.stringify(loaded.hir))) continue;
      seen.add(JSON.stringify(loaded.hir));
      const { files } = await generate(loaded, { validators: true });
      writeFiles(sources, Object.fromEntries(files.map((file) => [`${index}/${file.filename}`, file.filecontent])));
      const { module, contracts } = await importModule(files);
      assert.ok(startRouter(module, contracts[0]).stack.length >= Object.keys(contracts[0].operations).length, path);
      contracts.forEach(compileValidators);
    }
    assert.equal(await typecheck(sources), "");
  }).timeout(120_000);
});
