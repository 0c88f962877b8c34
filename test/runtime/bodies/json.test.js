import assert from "node:assert/strict";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { describeWire } from "../../support/deployments.js";
import { fixture, typed } from "../../support/fixture.js";
import { array, binary, integer, object, post, string } from "../../support/schemas.js";
import { content, openapi, operation } from "../../support/specs.js";

const order = object({ qty: integer, note: { ...string, default: "none" } });
const takes = (id, media, required = true) => ({ post: operation(id, { requestBody: { required, content: media } }) });

const start = fixture(
  openapi({
    "/order": post("order", order),
    "/any": post("any", {}),
    "/unique": post("unique", array({}, { uniqueItems: true })),
    "/optional": takes("optional", content(order).content, false),
    "/vendor": post("vendor", order, "application/vnd.x+json"),
    "/wild": takes("wild", { "*/*": { schema: binary }, "text/*": { schema: string }, "text/n": { schema: integer } }),
    "/two": takes("two", {
      "application/json": { schema: object({ a: integer }, ["a"]) },
      "multipart/form-data": { schema: object({ b: integer }, ["b"]) },
    }),
    "/text": post("text", { ...string, maxLength: 5 }, "text/plain"),
  }),
);

const json = (body, headers) => typed("application/json", body, headers);
/** Without a length, Node sends the body in chunks. */
const CHUNKED = { "content-length": undefined, "transfer-encoding": "chunked" };

describeWire("a request body", ({ http2, stack }) => {
  it("is handed over as it came, without defaults", async () => {
    const { handed } = await start();
    assert.deepEqual(await handed("POST /order", { json: { qty: 3, more: 1 } }), { body: { qty: 3, more: 1 } });
    for (const body of [null, false, 0, ""]) assert.deepEqual(await handed("POST /any", { json: body }), { body });
  });

  it("is never coerced or rounded", async () => {
    const { refusal } = await start();
    for (const qty of [null, "3", 1.5, [3]])
      assert.equal(await refusal("POST /order", { json: { qty } }), "400 body /qty must be integer");
    assert.match(await refusal("POST /order", json('{"qty":9007199254740995}')), /^400 body \/qty is beyond 2\^53/);
  });

  it("may be absent only where it is optional", async () => {
    const { handed, refusal } = await start();
    for (const message of [{}, json(""), typed("text/html", ""), json("", CHUNKED), { headers: CHUNKED }]) {
      assert.deepEqual(await handed("POST /optional", message), {});
      assert.equal(await refusal("POST /order", message), "400 body is required");
    }
  });

  it("is a 415 under a type that is not declared", async () => {
    const { refusal } = await start();
    for (const message of [
      typed("text/plain", "{}"),
      { body: "{}" },
      typed("application/jsonx", "{}"),
      typed(";", "1"),
    ])
      assert.equal(await refusal("POST /optional", message), "415 the body must be application/json");
  });

  it("goes to the most specific media type", async () => {
    const { handed, refusal } = await start();
    assert.deepEqual(await handed("POST /wild", typed("text/n", "4")), { contentType: "text/n", body: 4 });
    assert.deepEqual(await handed("POST /wild", typed("text/csv", "4")), { contentType: "text/csv", body: "4" });
    assert.equal((await handed("POST /wild", typed("image/png", "4"))).contentType, "image/png");
    assert.equal(await refusal("POST /wild", typed("text/n", "x")), "400 body must be integer");
  });

  it("is checked against the schema of the type that was sent", async () => {
    const { handed, refusal, client, calls } = await start();
    assert.deepEqual(await handed("POST /two", { json: { a: 1 } }), {
      contentType: "application/json",
      body: { a: 1 },
    });
    assert.equal(await refusal("POST /two", { json: { b: 1 } }), "400 body /a is required");
    const form = { contentType: "multipart/form-data", body: { b: 2 } };
    await client.two(form);
    assert.deepEqual(calls.at(-1).request, form);
    await assert.rejects(client.two({ ...form, body: { a: 1 } }), { code: 400, message: "body /b is required" });
  });

  it("is decoded by its charset", async () => {
    const { handed, refusal } = await start();
    const bytes = Buffer.from([0x80, 0xe9]);
    assert.deepEqual(await handed("POST /text", typed("text/plain; charset=windows-1252", bytes)), { body: "€é" });
    assert.equal(await refusal("POST /text", typed("text/plain", bytes)), "400 body is not valid UTF-8");
    assert.match(await refusal("POST /text", typed("text/plain; charset=klingon", "a")), /^415 the charset/);
    assert.match(
      await refusal("POST /text", typed("text/plain", "too long")),
      /^400 body must have at most 5 characters/,
    );
  });

  it("is a 415 in an unknown encoding", async () => {
    assert.match(await (await start()).refusal("POST /any", json("1", { "content-encoding": "lzw" })), /^415 /);
  });

  it("has 60,000 objects checked for duplicates", async () => {
    const { handed, refusal } = await start();
    const items = Array.from({ length: 60_000 }, (_, a) => ({ a }));
    assert.equal((await handed("POST /unique", { json: items })).body.length, 60_000);
    assert.match(await refusal("POST /unique", { json: [...items, { a: 7 }] }), /item 60000 is one/);
  });

  // A body parser has its own limits and errors, which come first.
  if (stack) return;

  it("is read whatever the parameters and case of its type, in chunks, and after a byte-order mark", async () => {
    const { handed } = await start();
    const text = '{"note":"é"}';
    for (const [path, message] of [
      ["order", typed("Application/JSON; charset=UTF-8", text)],
      ["order", json(`\ufeff${text}`)],
      ["order", json(text, CHUNKED)],
      ["order", typed("application/json; charset=utf-16le", Buffer.from(text, "utf16le"))],
      ["vendor", typed("application/vnd.x+json", text)],
    ])
      assert.deepEqual(await handed(`POST /${path}`, message), { body: { note: "é" } });
  });

  it("may have the replacement character, but no bad byte beside it", async () => {
    const { handed, refusal } = await start();
    assert.deepEqual(await handed("POST /any", json('"\ufffd"')), { body: "\ufffd" });
    const mixed = Buffer.concat([Buffer.from('"\ufffd'), Buffer.from([0xed, 0xa0, 0x80, 0x22])]);
    assert.equal(await refusal("POST /any", json(mixed)), "400 body is not valid UTF-8");
  });

  it("is refused if it is broken", async () => {
    const { refusal } = await start();
    assert.match(await refusal("POST /order", json('{"qty":1,}')), /^400 body is not valid JSON/);
    assert.equal(await refusal("POST /any", json(Buffer.from([0x22, 0xff, 0x22]))), "400 body is not valid UTF-8");
  });

  for (const [name, compress] of Object.entries({ gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync })) {
    it(`is inflated from ${name}, and limited by its inflated size`, async () => {
      const { handed, refusal } = await start({}, { limits: { bodyBytes: 1000 } });
      const packed = (bytes) => json(bytes, { "content-encoding": name });
      assert.deepEqual(await handed("POST /any", packed(compress("[1]"))), { body: [1] });
      assert.match(await refusal("POST /any", packed(compress(" ".repeat(2 ** 18)))), /^413 .*limits\.bodyBytes/);
      assert.equal(await refusal("POST /any", packed(compress("[1]").subarray(0, 3))), `400 body is not valid ${name}`);
    });
  }

  it("is limited to 1 MiB and 128 levels", async () => {
    const { handed, refusal } = await start();
    const sized = (size) => `"${"a".repeat(size - 2)}"`;
    const nested = (depth) => json("[".repeat(depth) + "]".repeat(depth));
    await handed("POST /any", json(sized(2 ** 20)));
    await handed("POST /any", nested(128));
    for (const headers of [{}, CHUNKED]) {
      assert.equal(
        await refusal("POST /any", json(sized(2 ** 20 + 1), headers)),
        "413 the body is larger than the limit of 1048576 bytes (limits.bodyBytes)",
      );
    }
    for (const depth of [129, 400_000]) assert.match(await refusal("POST /any", nested(depth)), /^400 .*limits\.depth/);
  });

  if (!http2)
    it("leaves its connection usable after a refusal", async () => {
      const { url } = await start({}, { limits: { bodyBytes: 10 } });
      const socket = connect(new URL(url).port, "127.0.0.1");
      const message = (type, body, last) =>
        `POST /any HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: ${body.length}\r\n${last ? "Connection: close\r\n" : ""}\r\n${body}`;
      const long = "1".repeat(300_000);
      socket.write(
        message("application/json", long) + message("text/html", long) + message("application/json", "1", true),
      );
      assert.deepEqual((await text(socket)).match(/(?<=HTTP\/1.1 )\d+/g), ["413", "415", "204"]);
    });

  it("keeps __proto__ as a key", async () => {
    const { body } = await (await start()).handed("POST /order", json('{"__proto__":{"qty":"x"}}'));
    assert.deepEqual([Object.keys(body), body.qty, {}.qty], [["__proto__"], undefined, undefined]);
  });
});
