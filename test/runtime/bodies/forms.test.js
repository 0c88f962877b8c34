import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { describeWire } from "../../support/deployments.js";
import { fixture, typed, until } from "../../support/fixture.js";
import { answer, array, binary, boolean, get, integer, object, string } from "../../support/schemas.js";
import { folder } from "../../support/scratch.js";
import { openapi, operation } from "../../support/specs.js";

const [FORM, MULTIPART] = ["application/x-www-form-urlencoded", "multipart/form-data"];
const takes = (id, type, schema, encoding, rest) => ({
  post: operation(id, { requestBody: { required: true, content: { [type]: { schema, encoding } } }, ...rest }),
});
const charge = object({
  amount: integer,
  live: boolean,
  ids: array(integer),
  csv: array(string),
  metadata: { anyOf: [{ type: "object", additionalProperties: string }, { enum: [""] }] },
  items: array(object({ price: string, qty: integer })),
  address: object({ zip: integer }),
});
const deep = { style: "deepObject", explode: true };
const upload = object({ file: binary, more: array(binary), icon: binary, meta: object({ n: integer }), n: integer });

const start = fixture(
  openapi(
    {
      "/form": takes("form", FORM, charge, { csv: { explode: false }, metadata: deep, items: deep }),
      "/upload": takes("upload", MULTIPART, upload, { icon: { contentType: "image/*" } }),
      "/guarded": takes("guarded", MULTIPART, upload, undefined, { security: [{ key: [] }] }),
      "/form-out": get("formOut", [], { responses: { 200: answer(charge, FORM) } }),
      "/parts-out": get("partsOut", [], { responses: { 200: answer(upload, MULTIPART) } }),
    },
    { securitySchemes: { key: { type: "apiKey", in: "header", name: "key" } } },
  ),
);
const serve = (api, options) => start(api, { security: { key: () => true }, ...options });

const part = (name, text, filename, type) =>
  `--B\r\nContent-Disposition: form-data; name="${name}"${filename === undefined ? "" : `; filename="${filename}"`}` +
  `${type ? `\r\nContent-Type: ${type}` : ""}\r\n\r\n${text}\r\n`;
const parts = (...list) => typed(`${MULTIPART}; boundary=B`, `${list.join("")}--B--\r\n`);
const describeFile = async (file) => [file.name, file.type, await file.text()];

describeWire("a URL-encoded form", () => {
  for (const [text, body] of [
    ["amount=5&live=true&ids=1", { amount: 5, live: true, ids: [1] }],
    ["csv=a,b%2Cc", { csv: ["a", "b,c"] }],
    [
      "metadata[a+b]=1&items[0][price]=p&items[0][qty]=2",
      { metadata: { "a b": "1" }, items: [{ price: "p", qty: 2 }] },
    ],
    ["metadata=", { metadata: "" }],
    ["ids[]=1&ids[]=2", { ids: [1, 2] }],
    ['address={"zip":1}', { address: { zip: 1 } }],
    ["address[zip]=1", { address: { zip: 1 } }],
  ]) {
    it(`reads "${text}", and gets the same from the client`, async () => {
      const { handed, client, calls } = await serve();
      assert.deepEqual(await handed("POST /form", typed(FORM, text)), { body });
      await client.form({ body });
      assert.deepEqual(calls[1].request, { body });
    });
  }

  it("is checked and limited", async () => {
    const { refusal } = await serve();
    assert.equal(await refusal("POST /form", typed(FORM, "amount=1&amount=2")), "400 body /amount must be integer");
    assert.equal(await refusal("POST /form", typed(FORM, "a=%ff")), "400 body is not valid percent-encoded UTF-8");
    assert.match(await refusal("POST /form", typed(FORM, "a=1&".repeat(1001))), /^400 .*limits\.fields/);
    assert.match(await refusal("POST /form", typed(FORM, `a${"[a]".repeat(9999)}=1`)), /^400 .*limits\.depth/);
  });

  it("keeps __proto__ as a key", async () => {
    const { body } = await (await serve()).handed("POST /form", typed(FORM, "__proto__[amount]=x"));
    assert.deepEqual([Object.keys(body), body.amount, {}.amount], [["__proto__"], undefined, undefined]);
  });

  it("can be a response", async () => {
    const body = { amount: 5, ids: [1, 2] };
    const { ask, client } = await serve({ formOut: () => ({ status: 200, body }) });
    assert.equal((await ask("GET /form-out")).text, "amount=5&ids=1&ids=2");
    assert.deepEqual((await client.formOut()).body, body);
  });
});

describeWire("a multipart body", ({ http2 }) => {
  const { TMPDIR } = process.env;
  let temporary;
  beforeEach(() => {
    temporary = folder();
    process.env.TMPDIR = temporary;
  });
  afterEach(() => {
    if (TMPDIR === undefined) delete process.env.TMPDIR;
    else process.env.TMPDIR = TMPDIR;
  });
  const spooled = () => readdirSync(temporary).length;

  it("has files, converted fields and JSON parts", async () => {
    const message = parts(part("file", "hi", "../é.txt", "text/plain"), part("n", "3"), part("meta", '{"n":1}'));
    const { file, ...rest } = (await (await serve()).handed("POST /upload", message)).body;
    assert.deepEqual([await describeFile(file), rest], [["é.txt", "text/plain", "hi"], { n: 3, meta: { n: 1 } }]);
  });

  it("has only the last part of a path for a file's name", async () => {
    const { handed } = await serve();
    for (const [sent, name] of [
      ["C:\\Users\\me\\a.txt", "a.txt"],
      ["C:\\\\Users\\\\a.txt", "a.txt"],
      ["..\\..\\a.txt", "a.txt"],
      ['../a\\".txt', 'a".txt'],
      ["a/..", ""],
    ])
      assert.equal((await handed("POST /upload", parts(part("file", "x", sent)))).body.file.name, name);
  });

  it("may have parts with no content at all", async () => {
    const bare = (name) => part(name, "").slice(0, -2);
    const { body } = await (await serve()).handed("POST /upload", parts(bare("a"), part("n", "2"), bare("b")));
    assert.deepEqual(body, { a: "", n: 2, b: "" });
  });

  it("has an array of one for one file", async () => {
    const { more } = (await (await serve()).handed("POST /upload", parts(part("more", "a", "a")))).body;
    assert.deepEqual(await Promise.all(more.map(describeFile)), [["a", "application/octet-stream", "a"]]);
  });

  if (!http2)
    it("is read as fetch writes it, and written as fetch reads it", async () => {
      const { url } = await serve({
        upload: async ({ body }) => ({ status: (await body.file.text()) === "a\r\n--" && body.n === 1 ? 204 : 500 }),
        partsOut: () => ({ status: 200, body: { file: new File(["x"], 'q".txt', { type: "text/plain" }), n: 2 } }),
      });
      const form = new FormData();
      form.set("file", new File(["a\r\n--"], "a.bin"));
      form.set("n", "1");
      assert.equal((await fetch(`${url}/upload`, { method: "POST", body: form })).status, 204);
      const read = await (await fetch(`${url}/parts-out`)).formData();
      assert.deepEqual([await describeFile(read.get("file")), read.get("n")], [['q".txt', "text/plain", "x"], "2"]);
    });

  it("has a field before a large file, from the client and from fetch", async () => {
    const text = "ab".repeat(50_000);
    const body = { n: 1, file: new File([text], "a.txt") };
    const seen = [];
    const upload = async ({ body }) => seen.push([body.n, await body.file.text()]) && { status: 204 };
    const { client, url } = await serve({ upload, partsOut: () => ({ status: 200, body }) });
    await client.upload({ body });
    await upload(await client.partsOut());
    const form = new FormData();
    for (const [name, value] of Object.entries(body)) form.set(name, value);
    if (!http2) await fetch(`${url}/upload`, { method: "POST", body: form });
    assert.deepEqual(seen, Array(http2 ? 2 : 3).fill([1, text]));
  });

  it("goes both ways through the client", async () => {
    const body = { more: [new File(["1"], "a\\b"), new File([""], "c")], meta: { n: 1 }, n: 2 };
    const { client, calls } = await serve({ partsOut: () => ({ status: 200, body }) });
    await client.upload({ body });
    for (const { more, ...rest } of [calls[0].request.body, (await client.partsOut()).body])
      assert.deepEqual(
        [await Promise.all(more.map((file) => file.text())), rest],
        [["1", ""], { meta: { n: 1 }, n: 2 }],
      );
  });

  for (const [name, message, error] of [
    ["a wrong JSON part", parts(part("meta", '{"n":"x"}', undefined, "application/json")), /^400 body \/meta\/n must/],
    [
      "a broken JSON part",
      parts(part("meta", "{", undefined, "application/json")),
      /^400 body \/meta is not valid JSON/,
    ],
    ["two files for one", parts(part("file", "a", "a"), part("file", "b", "b")), /^400 body \/file must be a file/],
    ["a file of another type", parts(part("icon", "a", "a", "text/html")), /^415 the file "icon" must be image\/\*/],
    ["no boundary", typed(MULTIPART, "x"), /^400 body has no usable boundary/],
    ["no parts at all", typed(`${MULTIPART}; boundary=B`, "x"), /^400 body is not a complete/],
    ["no end", typed(`${MULTIPART}; boundary=B`, part("file", "a", "a")), /^400 body is not a complete/],
    ["a cut header", typed(`${MULTIPART}; boundary=B`, "--B\r\nContent-Dis"), /^400 body is not a complete/],
    ["a part without headers", parts("--B\r\n\r\nx\r\n"), /^400 body /],
    ["a huge header", parts(part("n".repeat(200_000), "1")), /^400 .* the limit of 16384 bytes/],
    ["text after a boundary", parts(part("n", "1").replace("--B", "--Bx")), /^400 body is not a complete/],
    ["a line that is no header", parts(part("n", "1").replace("\r\n", "\r\nx\r\n")), /^400 .* is not a header/],
    ["a huge epilogue", typed(`${MULTIPART}; boundary=B`, `${part("n", "1")}--B--${"a".repeat(2 ** 21)}`), /^413 /],
    ["21 files", parts(part("more", "a", "a").repeat(21)), /^413 .*limits\.files/],
    ["1,001 fields", parts(part("x", "a").repeat(1001)), /^400 .*limits\.fields/],
    ["a huge field", parts(part("x", "a".repeat(2 ** 20 + 1))), /^413 .*limits\.bodyBytes/],
    ["a huge file", parts(part("file", "a".repeat(2 ** 20), "a")), /^413 .*limits\.fileBytes/],
    ["a huge preamble", parts(`${"a".repeat(2 ** 21)}\r\n`, part("n", "1")), /^413 .*limits\.bodyBytes/],
  ]) {
    it(`is refused with ${name}`, async () => {
      const { refusal, errors } = await serve({}, { limits: { fileBytes: 2 ** 19 } });
      assert.match(await refusal("POST /upload", message), error);
      assert.deepEqual([spooled(), errors], [0, []]);
    });
  }

  it("has a large file on disk only while the handler runs", async () => {
    const text = "ab".repeat(2 ** 19);
    let during;
    const { ask } = await serve({
      async upload({ body }) {
        during = [spooled(), (await body.file.text()) === text];
        return { status: 204 };
      },
    });
    await ask("POST /upload", parts(part("file", text, "a")));
    assert.deepEqual([during, spooled()], [[1, true], 0]);
  });

  /** Sends the start of a large upload, and keeps the request open. */
  function startUpload(begin, line) {
    const sending = begin(line, parts().headers);
    sending.sent.write(part("file", "a".repeat(2 ** 20), "a"));
    return sending;
  }

  it("leaves no file behind when the caller goes away", async () => {
    const { begin, calls, errors } = await serve();
    const sending = startUpload(begin, "POST /upload");
    await until(() => spooled() === 1);
    sending.abort();
    await until(() => spooled() === 0);
    assert.deepEqual([calls, errors], [[], []]);
  });

  it("is refused without credentials before a byte is stored", async () => {
    const sending = startUpload((await serve()).begin, "POST /guarded");
    assert.deepEqual([(await sending.response).status, spooled()], [401, 0]);
    sending.abort();
  });
});
