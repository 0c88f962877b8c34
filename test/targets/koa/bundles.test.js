import assert from "node:assert/strict";
import { join } from "node:path";
import { build } from "esbuild";
import { writeSpec } from "../../support/module.js";
import { node } from "../../support/process.js";
import { object, post, string } from "../../support/schemas.js";
import { folder, ROOT } from "../../support/scratch.js";
import { openapi } from "../../support/specs.js";

const MARKS = {
  xml: /saxes|codecs.xml/,
  msgpack: /msgpack/,
  multipart: /multipart/,
  websocket: /node_modules.ws.|socket\.js/,
};

/** The codecs of which a bundle has so much as read a file, and the folder that has it as `bundle.cjs`. */
async function bundled(entry) {
  const path = folder();
  const { metafile } = await build({
    entryPoints: [entry],
    ...{ bundle: true, platform: "node", metafile: true, logLevel: "silent", outfile: join(path, "bundle.cjs") },
    external: ["got"],
  });
  const inputs = Object.keys(metafile.inputs);
  return { path, codecs: Object.keys(MARKS).filter((name) => inputs.some((input) => MARKS[name].test(input))) };
}

const generated = async (spec) => join(await writeSpec(spec), "test/index.ts");

describe("a bundle of generated code", () => {
  it("has no codec that the pet store does not need, and serves", async () => {
    const { path, codecs } = await bundled(join(ROOT, "generated/petstore/index.ts"));
    assert.deepEqual(codecs, []);
    const script = `
      const Koa = require("koa");
      const router = require("./bundle.cjs").createPetsRouter({}, { partial: true, security: { api_key: () => true } });
      const server = new Koa().use(router.routes()).listen(0, "127.0.0.1", async () => {
        console.log(await (await fetch("http://127.0.0.1:" + server.address().port + "/pets")).text());
        process.exit();
      });`;
    assert.match((await node(["-e", script], { cwd: path })).stdout, /listPets is not implemented/);
  });

  const taking = (mediaType) => openapi({ "/": post("add", object({ a: string }), mediaType) });
  for (const [name, spec] of Object.entries({
    xml: taking("application/xml"),
    msgpack: taking("application/msgpack"),
    multipart: taking("multipart/form-data"),
    websocket: "interface A { @bidi_stream void talk(string text, out string reply); };",
  })) {
    it(`has ${name} alone where that is used`, async () => {
      assert.deepEqual((await bundled(await generated(spec))).codecs, [name]);
    });
  }

  it("has them all where the code names none", async () => {
    assert.deepEqual((await bundled(join(ROOT, "test/frozen/module/ticker/index.ts"))).codecs, Object.keys(MARKS));
  });

  it("loads as an ES module with no `require`, where the code names no codecs", async () => {
    const path = folder();
    await build({
      entryPoints: [join(ROOT, "test/frozen/module/ticker/index.ts")],
      ...{ bundle: true, platform: "node", format: "esm", logLevel: "silent", outfile: join(path, "bundle.mjs") },
      external: ["koa", "@koa/router", "got"],
    });
    const { code, stderr } = await node(["bundle.mjs"], { cwd: path });
    assert.equal(code, 0, stderr);
  });
});
