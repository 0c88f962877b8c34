import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { BIN } from "../support/process.js";
import { folder, ROOT } from "../support/scratch.js";
import { follow, keepsRunning, run, TUTORIAL } from "./reader.js";

describe("the tutorial", () => {
  // The repository's own packages stand in for the installs. tutorial.e2e.js does those, and runs the two servers.
  it("generates, compiles, passes its test and prints what it shows", async () => {
    const cwd = folder({ "package.json": { type: "module" } });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(ROOT, join(cwd, "node_modules/xidl-trait"));
    const env = { ...process.env, PATH: join(ROOT, "node_modules/.bin") + delimiter + process.env.PATH };

    const programs = new Set();
    await follow(TUTORIAL, cwd, async ({ command, output }) => {
      if (/^(npm|curl) /.test(command) || keepsRunning(command)) return;
      const direct = command.replace(/^npx /, "");
      programs.add(direct.split(" ")[0]);
      await run({ command: direct.replace(/^xidl-trait/, `node "${BIN}"`), output }, { cwd, env });
    });
    assert.deepEqual([...programs].sort(), ["cp", "tsc", "tsx", "xidl-trait"]);
  }).timeout(90_000);
});
