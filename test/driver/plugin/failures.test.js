import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { assertNothingLeft, journalOf, pluginProject, until, withPath, writeExecutable } from "../../support/plugin.js";
import { BIN, cli } from "../../support/process.js";
import { folder, writeFiles } from "../../support/scratch.js";

/** The one error of a run that has written nothing and left nothing behind. */
async function failureOf(path, options) {
  const outDir = join(path, "out");
  const listing = () => (existsSync(outDir) ? readdirSync(outDir) : undefined);
  const before = listing();
  const { diagnostics } = await withPath(join(path, "node_modules/.bin"), () =>
    generate(join(path, "api.idl"), { lang: "fake", outDir, ...options }).then(assert.fail, (error) => error),
  );
  assert.equal(diagnostics.length, 1);
  assert.deepEqual(listing(), before);
  await assertNothingLeft(path);
  return `${diagnostics[0].code}: ${diagnostics[0].message.replaceAll(`${path}/`, "")}`;
}

const FAULTS = {
  "exits before it listens": [
    {
      start: ({ startChild }) => {
        startChild();
        console.error("no licence");
        process.exit(3);
      },
    },
    "plugin-exit: xidl-fake exited with status 3 and did not listen\n  | no licence",
  ],
  "is killed in the middle of a call": [
    {
      generate: ({ startChild }) => {
        startChild();
        console.error("out of memory");
        process.kill(process.pid, "SIGKILL");
      },
    },
    "plugin-exit: xidl-fake was ended by SIGKILL and did not answer generate\n  | out of memory",
  ],
  "hangs up and stays on": [
    { parser_properties: ({ socket, hang }) => hang(socket.destroy()) },
    "plugin-exit: xidl-fake closed the connection and did not answer parser_properties",
  ],
  "sends garbage": [
    { generate: ({ socket }) => console.error("oops", socket.write("<html>\n")) },
    "plugin-protocol: xidl-fake broke the protocol: the answer is not JSON: <html>\n  | oops true",
  ],
  "sends bytes that are not text": [
    { generate: ({ socket }) => void socket.write(Buffer.of(0xff, 0x0a)) },
    "plugin-protocol: xidl-fake broke the protocol: the answer is not UTF-8",
  ],
  "sends JSON that is not JSON-RPC": [
    { generate: ({ socket }) => void socket.write('{"files":[]}\n') },
    'plugin-protocol: xidl-fake broke the protocol: the answer is not an object with "jsonrpc": "2.0": {"files":[]}',
  ],
  "answers with another id": [
    { generate: () => ({ id: "2", result: 1 }) },
    'plugin-protocol: xidl-fake broke the protocol: the answer has the id of no request: {"jsonrpc":"2.0","id":"2","result":1}',
  ],
  "answers with the wrong form": [
    { generate: () => ({ result: { files: [{ filename: "a", filecontent: 1 }] } }) },
    "plugin-protocol: xidl-fake broke the protocol: the answer to generate does not fit: result /files/0/filecontent must be string",
  ],
  "returns an error": [
    {
      generate: () => {
        console.error("in Pet");
        return { error: { code: -32000, message: "no unions", data: null } };
      },
    },
    "plugin-error: xidl-fake could not answer generate: no unions (code -32000)\n  | in Pet",
  ],
};

describe("a faulty plugin", () => {
  for (const [name, [hooks, message]] of Object.entries(FAULTS))
    it(name, async () => assert.equal(await failureOf(pluginProject(hooks)), message));

  it("is missing", async () => {
    const path = pluginProject();
    const { code, stderr } = await cli(path, "api.idl", "--lang", "absent");
    assert.match(stderr, /^error\[plugin-missing\]: the plugin xidl-absent is not in node_modules\/.bin, beside/);
    assert.deepEqual([code, existsSync(join(path, "generated"))], [1, false]);
  });

  it("is not executable, or names no interpreter that exists", async () => {
    const path = pluginProject();
    chmodSync(join(path, "node_modules/.bin/xidl-fake"), 0o644);
    assert.equal(await failureOf(path), "plugin-missing: xidl-fake is not executable");
    writeExecutable(path, "node_modules/.bin/xidl-fake", `#!${path}/absent\n`);
    assert.equal(
      await failureOf(path),
      "plugin-exit: xidl-fake could not start: the interpreter in its #! line is missing",
    );
  });

  it("never listens", async () => {
    const path = pluginProject({ start: ({ hang }) => hang(console.error("warming up")) });
    assert.equal(
      await failureOf(path, { pluginTimeout: 1.5, pluginTransport: "tcp" }),
      "plugin-timeout: xidl-fake did not listen within 1.5 s\n  | warming up",
    );
  });

  it("hangs, with a child, and ignores SIGTERM", async () => {
    const path = pluginProject({
      generate: ({ startChild }) => {
        process.on("SIGTERM", () => {});
        startChild();
        console.error("thinking");
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      },
    });
    assert.equal(
      await failureOf(path, { pluginTimeout: 3 }),
      "plugin-timeout: xidl-fake did not answer generate within 3 s\n  | thinking",
    );
  });

  it("floods its stderr, of which the end is shown", async () => {
    const path = pluginProject({ start: () => process.stderr.write(`${"x".repeat(1e6)}end`, () => process.exit(1)) });
    assert.match(await failureOf(path), /did not listen\n {2}\| …x{8189}end$/);
  });

  describe("names a file", () => {
    const named = (path, filename) => failureOf(path, { pluginOpt: { filename } });
    const project = () =>
      pluginProject({
        generate: ({ request }) => {
          const names = ["good.txt", request.params.options.filename];
          return { result: { files: names.map((filename) => ({ filename, filecontent: "x" })) } };
        },
      });
    const refusal = (name) => `bad-filename: xidl-fake (on api.idl) names the file "${name}", which is not inside out`;

    it("that is absolute or climbs out", async () => {
      const path = project();
      assert.equal(await named(path, join(path, "escaped")), refusal("escaped"));
      assert.equal(await named(path, "a/../../escaped"), refusal("a/../../escaped"));
      assert.equal(existsSync(join(path, "escaped")), false);
    });

    it("twice", async () => {
      assert.equal(
        await named(project(), "./good.txt"),
        "duplicate-output: xidl-fake (on api.idl) names the file out/good.txt twice",
      );
    });

    it("behind a link that leads out", async () => {
      const [path, outside] = [project(), folder()];
      mkdirSync(join(path, "out"));
      symlinkSync(outside, join(path, "out/folder"));
      symlinkSync(join(outside, "new"), join(path, "out/dangling"));
      for (const name of ["folder/a", "dangling"]) assert.equal(await named(path, name), refusal(name));
      assert.deepEqual(readdirSync(outside), []);
    });
  });
});

describe("an interrupted run", () => {
  const stubborn = ({ hang, startChild, note }) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
    hang(startChild());
    note({ ready: true });
  };

  /** As a terminal does, this signals the whole group. Gives the exit status and the signal that ended the process. */
  async function interrupt(path, args, signal) {
    const child = spawn(process.execPath, args, { cwd: path, detached: true, stdio: "ignore" });
    await until(() => journalOf(path).some(({ ready }) => ready), "the plugin did not start");
    process.kill(-child.pid, signal);
    const ending = await once(child, "exit");
    await assertNothingLeft(path);
    assert.equal(existsSync(join(path, "generated")), false);
    return ending;
  }

  for (const [signal, hook] of [
    ["SIGINT", "generate"],
    ["SIGTERM", "start"],
  ]) {
    it(`leaves nothing after ${signal} during ${hook}, and ends by that signal`, async () => {
      const ending = await interrupt(pluginProject({ [hook]: stubborn }), [BIN, "api.idl", "-l", "fake"], signal);
      assert.deepEqual(ending, [null, signal]);
    });
  }

  it("leaves nothing when an application's own handler exits", async () => {
    const path = pluginProject({ generate: stubborn });
    writeFiles(path, {
      "app.js": `import { generate } from "xidl-trait";
        process.once("SIGINT", () => process.exit(7));
        generate("api.idl", { lang: "fake", outDir: "generated" });`,
    });
    assert.deepEqual(await interrupt(path, ["app.js"], "SIGINT"), [7, null]);
  });
});
