import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import fc from "fast-check";
import { load } from "xidl-trait";
import { applyEdits, randomEdits } from "../support/idl-edits.js";
import { EXAMPLE_FILES } from "../support/oas-examples.js";
import { writeFiles } from "../support/scratch.js";
import { sweep } from "../support/sweeps.js";
import { checkOut, updateFault } from "../support/updates.js";

const numRuns = Number(process.env.RUNS ?? 2);

describe("--update on a real document", () => {
  const documents = EXAMPLE_FILES.filter((name) => /[\\/]3\.\d[\\/]/.test(name));
  for (const [index, file] of sweep([...documents.entries()])) {
    it(`changes no byte without an edit, and is right after random ones: ${file.split(/[\\/]/).slice(-3).join("/")}`, async () => {
      const files = { [basename(file)]: readFileSync(file, "utf8") };
      const { cwd, path, idl, update } = await checkOut(files);
      assert.equal(await update(idl), files[basename(file)]);

      for (const edits of fc.sample(randomEdits, { seed: Number(process.env.SEED ?? 1) * 1000 + index, numRuns })) {
        const edited = applyEdits(idl, edits);
        if (edited === idl || !(await load("api.idl", { text: edited }).catch(() => false))) continue;
        writeFiles(cwd, files);
        const text = await update(edited).catch((error) => assert.fail(`${edits}: ${error.stack}`));
        assert.equal(await updateFault(path, edited), undefined, String(edits));
        assert.equal(await update(edited), text);
      }
    });
  }
});
