import assert from "node:assert/strict";
import { createReadStream } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { decode, encode } from "@msgpack/msgpack";
import { describeWire } from "../../support/deployments.js";
import { fixture, typed, until } from "../../support/fixture.js";
import { answer, array, binary, boolean, integer, object, post, string } from "../../support/schemas.js";
import { folder } from "../../support/scratch.js";
import { openapi, ref } from "../../support/specs.js";

const [XML, MSGPACK, BYTES] = ["application/xml", "application/msgpack", "application/octet-stream"];
const echoing = (id, schema, type) => post(id, schema, type, { responses: { 200: answer(schema, type) } });
const Pet = object(
  {
    id: { ...integer, xml: { attribute: true } },
    name: string,
    tame: { ...boolean, xml: { prefix: "z", namespace: "urn:z" } },
    tags: array({ ...string, xml: { name: "tag" } }, { xml: { wrapped: true } }),
    photos: array(string),
    owner: { type: ["string", "null"] },
  },
  ["name"],
  { xml: { name: "pet" } },
);
const generated = fixture(
  openapi(
    {
      "/xml": echoing("xml", ref("Pet"), XML),
      "/pack": echoing("pack", ref("Pet"), MSGPACK),
      "/bytes": echoing("bytes", binary, BYTES),
    },
    { schemas: { Pet } },
  ),
);
const echo = ({ body }) => ({ status: 200, body });
const start = (api, options) => generated({ xml: echo, pack: echo, bytes: echo, ...api }, options);
const pet = { id: 2 ** 40, name: " a<b>&é ", tame: true, tags: ["x"], photos: ["p", "q"], owner: null };

describeWire("XML", () => {
  it("follows the schema's xml objects in both directions", async () => {
    const document =
      '<?xml version="1.0" encoding="UTF-8"?><pet id="1099511627776"><name> a&lt;b&gt;&amp;é </name>' +
      '<z:tame xmlns:z="urn:z">true</z:tame><tags><tag>x</tag></tags><photos>p</photos><photos>q</photos>' +
      '<owner xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"></owner></pet>';
    const { ask, client } = await start();
    const { text, headers } = await ask("POST /xml", typed(XML, document));
    assert.deepEqual([text, headers["content-type"]], [document, `${XML}; charset=utf-8`]);
    assert.deepEqual((await client.xml({ body: pet })).body, pet);
  });

  it("is decoded as its declaration or byte-order mark says", async () => {
    const { ask } = await start();
    const latin = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><pet><name>é</name></pet>', "latin1");
    for (const bytes of [latin, Buffer.from("\ufeff<pet><name>é</name></pet>", "utf16le")])
      assert.match((await ask("POST /xml", typed(XML, bytes))).text, /<name>é<\/name>/);
  });

  for (const [document, error] of [
    ['<!DOCTYPE pet [<!ENTITY e "x">]><pet><name>&e;</name></pet>', /^400 body must not have a DOCTYPE/],
    ["<pet><name>&e;</name></pet>", /^400 body is not valid XML/],
    ["<pet><name>a</pet>", /^400 body is not valid XML/],
    ['<pet id="x"><name/></pet>', /^400 body \/id must be integer/],
    ["<pet/>", /^400 body \/name is required/],
    ["<a>".repeat(200), /^400 .*limits\.depth/],
  ]) {
    it(`refuses ${document.slice(0, 30)}`, async () => {
      assert.match(await (await start()).refusal("POST /xml", typed(XML, document)), error);
    });
  }
});

describeWire("msgpack", () => {
  it("goes both ways", async () => {
    const { ask, client } = await start();
    assert.deepEqual(decode((await ask("POST /pack", typed(MSGPACK, encode(pet)))).bytes), pet);
    assert.deepEqual((await client.pack({ body: pet })).body, pet);
  });

  it("is checked, and its headers are not believed", async () => {
    const { refusal } = await start();
    const sent = (bytes) => refusal("POST /pack", typed(MSGPACK, Buffer.from(bytes)));
    assert.equal(await sent(encode({ name: 1 })), "400 body /name must be string");
    assert.equal(await sent([0xdd, 0xff, 0xff, 0xff, 0xff]), "400 body is not valid msgpack");
    assert.equal(await sent([0xa1, 0xff]), "400 body is not valid UTF-8");
    assert.match(await sent(Array(999).fill(0x91)), /^400 .*limits\.depth/);
  });
});

describeWire("a binary body", ({ transport }) => {
  const bytes = Buffer.alloc(3 * 2 ** 20, Uint8Array.from(Array(251).keys()));

  it("streams through, past the limit of buffered bodies", async () => {
    const { ask } = await start();
    assert.ok((await ask("POST /bytes", typed(BYTES, bytes))).bytes.equals(bytes));
    assert.ok(
      (await ask("POST /bytes", typed(BYTES, gzipSync(bytes), { "content-encoding": "gzip" }))).bytes.equals(bytes),
    );
  });

  it("is sent from any source, and arrives as a stream", async () => {
    const { client } = await start();
    const blob = new Blob(["abc"]);
    for (const body of ["abc", Buffer.from("abc"), blob, blob.stream(), Readable.from(["a", "bc"])])
      assert.equal(await text((await client.bytes({ body })).body), "abc");
    // Node's fetch sends an empty stream as no body.
    if (transport === "got") assert.equal(await text((await client.bytes({ body: Readable.from([]) })).body), "");
    assert.ok((await buffer((await client.bytes({ body: Readable.from([bytes]) })).body)).equals(bytes));
  });

  it("can be limited", async () => {
    const api = { bytes: async ({ body }) => ({ status: 200, body: await buffer(body) }) };
    const { refusal, client } = await start(api, { limits: { binaryBytes: 10 } });
    assert.match(await refusal("POST /bytes", typed(BYTES, bytes)), /^413 .*limits\.binaryBytes/);
    await assert.rejects(client.bytes({ body: Readable.from([bytes]) }), { code: 413 });
  });

  it("may be left unread", async () => {
    const { ask } = await start({ bytes: () => ({ status: 200, body: "early" }) });
    assert.equal((await ask("POST /bytes", typed(BYTES, bytes, { connection: "keep-alive" }))).text, "early");
  });

  it("does not bring the process down when its file is found missing before it is read", async () => {
    const missing = () => createReadStream(join(folder(), "missing"));
    const middleware = (_, next) => next().then(() => sleep(30));
    const { client, errors } = await start({ bytes: () => ({ status: 200, body: missing() }) }, { middleware });
    await assert.rejects(async () => text((await client.bytes({ body: "x" })).body));
    assert.equal(errors[0].code, "ENOENT");
    const got = { hooks: { beforeRequest: [() => sleep(30)] } };
    await assert.rejects(client.bytes({ body: missing() }, { got }), { code: "ENOENT" });
  });

  it("fails its reader when its source fails", async () => {
    async function* broken() {
      yield "a";
      throw new Error("disk");
    }
    const { client, errors } = await start({ bytes: () => ({ status: 200, body: broken() }) });
    await assert.rejects(text((await client.bytes({ body: "x" })).body));
    await until(() => errors.length > 0);
    assert.deepEqual(errors.map(String), ["Error: disk"]);
  });
});
