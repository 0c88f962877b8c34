import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { startEditor } from "../support/editor.js";
import { folder, writeFiles } from "../support/scratch.js";

const CONFIG = "xidl-trait.config.yaml";
const API = "specs/api.yaml";
const WITHOUT_IDS = `openapi: 3.1.0
info: { title: A, version: "1" }
paths: { /a: { get: { responses: { 204: { description: Done } } } } }
`;

describe("the language server's config file", () => {
  let editor;
  afterEach(async () => assert.deepEqual([editor.logged, await editor.stop()], [[], 0]));

  it("is heeded as it comes, changes, breaks and goes, with no word from the editor", async () => {
    const cwd = folder({ [API]: WITHOUT_IDS });
    editor = await startEditor(cwd);
    const infersIds = async (files) => {
      writeFiles(cwd, files);
      await editor.type(API);
      return (await editor.faults(API)).length === 0;
    };
    assert.equal(await infersIds({}), false);
    assert.equal(await infersIds({ [CONFIG]: "inferIds: true" }), true);
    assert.equal(await infersIds({ [CONFIG]: "inferIds: false" }), false);
    assert.equal(await infersIds({ [`specs/${CONFIG}`]: "inferIds: true" }), true);
    assert.equal(await infersIds({ [CONFIG]: "inferIds: true", [`specs/${CONFIG}`]: "inferIds: [" }), false);
    rmSync(join(cwd, "specs", CONFIG));
    assert.equal(await infersIds({}), true);
  });
});
