import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { generate, load } from "xidl-trait";
import { assertNothingLeft, pluginProject, withPath, writeExecutable } from "../../support/plugin.js";
import { BIN, cli, node, spawnCli } from "../../support/process.js";
import { folder, ROOT } from "../../support/scratch.js";

const read = (...parts) => readFileSync(join(...parts), "utf8");

async function run(path, options) {
  const { files } = await withPath(join(path, "node_modules/.bin"), () =>
    generate(join(path, "api.idl"), { lang: "fake", ...options }),
  );
  await assertNothingLeft(path);
  return JSON.parse(files[0].filecontent);
}

describe("a plugin", () => {
  it("gets the HIR, the input as given and its options, and its files are written", async () => {
    const path = pluginProject();
    const flags = ["--plugin-opt", "a=1=2", "--plugin-opt", "b=", "--name", "Shop"];
    const { code, stderr } = await cli(path, "--lang", "fake", "--out-dir", "out", "./api.idl", ...flags);
    assert.deepEqual([code, stderr], [0, ""]);
    const { hir } = await load(join(path, "api.idl"), { name: "Shop" });
    assert.deepEqual(JSON.parse(read(path, "out/request.json")), {
      jsonrpc: "2.0",
      id: 2,
      method: "generate",
      params: { hir, input: "./api.idl", options: { name: "Shop", a: "1=2", b: "" } },
    });
    await assertNothingLeft(path);
  });

  it("gets no params for parser_properties, and no options unless there are some", async () => {
    const path = pluginProject({
      parser_properties: ({ request }) => ({ result: { expand_interface: "params" in request ? "no" : true } }),
    });
    assert.deepEqual(Object.keys((await run(path)).params), ["hir", "input"]);
  });

  const describeEndpoint = ({ endpoint }) => {
    const { statSync } = process.getBuiltinModule("node:fs");
    const mode = endpoint.startsWith("ipc")
      ? statSync(endpoint.replace(/^ipc:..|[^/]+$/g, "")).mode & 0o777
      : undefined;
    return { result: { files: [{ filename: "a", filecontent: JSON.stringify({ endpoint, mode }) }] } };
  };

  it("listens in a private folder, even where the temporary folder's path is too long for a socket", async () => {
    const path = pluginProject({ generate: describeEndpoint });
    const env = { ...process.env, TMPDIR: join(folder({ [`${"x".repeat(120)}/a`]: "" }), "x".repeat(120)) };
    await node([BIN, "api.idl", "-l", "fake"], { cwd: path, env });
    for (const { endpoint, mode } of [await run(path), JSON.parse(read(path, "generated/a"))]) {
      assert.match(endpoint, /^ipc:\/\/\/.*plugin\.sock$/);
      assert.equal(mode, 0o700);
    }
  });

  it("is reached over TCP, and waited for while it starts", async () => {
    const path = pluginProject({ start: ({ listen }) => setTimeout(listen, 100), generate: describeEndpoint });
    assert.match((await run(path, { pluginTransport: "tcp" })).endpoint, /^tcp:\/\/127\.0\.0\.1:\d+$/);
  });

  it("may send notifications, answer in pieces and exit at once", async () => {
    const path = pluginProject({
      generate: ({ socket, request }) => {
        const files = [{ filename: "a", filecontent: '"é"' }];
        const bytes = Buffer.from(`${JSON.stringify({ jsonrpc: "2.0", id: request.id, result: { files } })}\r\n`);
        const cut = bytes.indexOf(0xa9);
        socket.write('{"jsonrpc":"2.0","method":"progress"}\n\n');
        socket.write(bytes.subarray(0, cut));
        setTimeout(() => socket.write(bytes.subarray(cut), () => process.exit()), 20);
      },
    });
    assert.equal(await run(path), "é");
  });

  it("is stopped with its children if it stays on, and what it printed is passed on", async () => {
    const path = pluginProject({
      start: ({ listen, hang, startChild }) => {
        console.error("note: \x1b[2Jtwo\nlines");
        for (const step of [listen, hang, startChild]) step();
      },
    });
    const { code, stderr } = await spawnCli(path, "api.idl", "-l", "fake");
    assert.equal(stderr, "warning[plugin-output]: xidl-fake wrote:\n  | note: \ufffd[2Jtwo\n  | lines\n");
    assert.equal(code, 0);
    await assertNothingLeft(path);
  });

  it("writes nothing under --check", async () => {
    const path = pluginProject();
    assert.equal((await cli(path, "api.idl", "-l", "fake", "--check")).code, 1);
    assert.equal(existsSync(join(path, "generated")), false);
  });

  it("is looked up in the project, then beside xidl-trait, then on PATH", async () => {
    const [project, own, onPath] = [folder({ "app/api.idl": "struct A {};" }), folder(), folder()];
    symlinkSync(BIN, join(own, "xidl-trait"));
    const env = { ...process.env, PATH: onPath };
    for (const [place, bin] of Object.entries({ onPath, own, project: join(project, "node_modules/.bin") })) {
      writeExecutable(bin, "xidl-which", `#!/bin/sh\necho ${place}\n`);
      const { stderr } = await node([join(own, "xidl-trait"), "api.idl", "-l", "which"], {
        cwd: join(project, "app"),
        env,
      });
      assert.match(stderr, new RegExp(`\\| ${place}\\n`));
    }
  });

  describe("with inheritance and attributes", () => {
    const IDL = `
      interface Root { void ping(); };
      interface Left : Root { readonly attribute long size; };
      interface Right : Root { void pull(); };
      interface Leaf : Left, Right {
        /// Its label.
        @server_stream attribute string label;
        void fall();
      };`;
    const fits = new Ajv({ strict: false }).compile(JSON.parse(read(ROOT, "schemas/hir.schema.json")));
    const groupsOf = async (hooks) => {
      const { hir } = (await run(pluginProject(hooks, IDL))).params;
      assert.ok(fits(hir));
      return hir.groups;
    };

    it("gets them expanded, each inherited operation once", async () => {
      const leaf = (await groupsOf({})).at(-1);
      assert.deepEqual(
        leaf.operations.map(({ name, inheritedFrom }) => [name, inheritedFrom]),
        [
          ["ping", "Root"],
          ["get_attribute_size", "Left"],
          ["pull", "Right"],
          ["get_attribute_label", undefined],
          ["set_attribute_label", undefined],
          ["watch_attribute_label", undefined],
          ["fall", undefined],
        ],
      );
      assert.equal(leaf.attributes, undefined);
    });

    it("gets them as declared", async () => {
      const [root, left, , leaf] = await groupsOf({
        parser_properties: () => ({ result: { expand_interface: false } }),
      });
      assert.deepEqual([leaf.extends, leaf.operations.map(({ name }) => name)], [["Left", "Right"], ["fall"]]);
      assert.deepEqual(leaf.attributes, [
        { name: "label", type: { kind: "string" }, readonly: false, watched: true, description: "Its label." },
      ]);
      assert.deepEqual(left.attributes, [
        { name: "size", type: { kind: "integer", format: "int32" }, readonly: true, watched: false },
      ]);
      assert.equal(root.attributes, undefined);
    });
  });
});
