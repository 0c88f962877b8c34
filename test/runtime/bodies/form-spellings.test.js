import assert from "node:assert/strict";
import { fixture, typed } from "../../support/fixture.js";
import { array, binary, integer, object, post, string } from "../../support/schemas.js";
import { openapi, operation } from "../../support/specs.js";

const FORM = "application/x-www-form-urlencoded";
const fields = object({ age: integer, name: string, ids: array(integer), tags: array(string), n: integer }, ["n"]);
const files = object({ photo: { ...binary, maxLength: 4 }, more: array(binary, { uniqueItems: true }) }, ["photo"]);
const start = fixture(
  openapi({
    "/form": post("form", fields, FORM),
    "/multipart": post("multipart", fields, "multipart/form-data"),
    "/files": {
      post: operation("files", {
        requestBody: {
          required: true,
          content: { "multipart/form-data": { schema: files, encoding: { photo: { contentType: "image/png" } } } },
        },
      }),
    },
    "/bytes": post("bytes", { ...binary, maxLength: 4 }, "application/octet-stream"),
  }),
);

/** Each part is the rest of its head after `form-data; `, and its content. Characters are bytes. */
const multipart = (...parts) =>
  typed(
    "multipart/form-data; boundary=b",
    Buffer.from(
      `${parts.map(([head, text]) => `--b\r\nContent-Disposition: form-data; ${head}\r\n\r\n${text}\r\n`).join("")}--b--\r\n`,
      "latin1",
    ),
  );

describe("the usual spellings of a form's field", () => {
  const messages = {
    form: (text) => typed(FORM, text),
    multipart: (text) => multipart(...[...new URLSearchParams(text)].map(([name, value]) => [`name="${name}"`, value])),
  };
  for (const [kind, message] of Object.entries(messages)) {
    for (const [text, value] of [
      ["age=&name=", { name: "" }],
      ...["ids=1,2", "ids[]=1&ids[]=2", "ids[0]=1&ids[1]=2", "ids=[1,2]"].map((it) => [it, { ids: [1, 2] }]),
      ["ids=", { ids: [] }],
      ["tags=a,b", { tags: ["a,b"] }],
    ]) {
      it(`reads ${text} in a ${kind}`, async () => {
        const { body } = await (await start()).handed(`POST /${kind}`, message(`n=1&${text}`));
        assert.deepEqual(body, { n: 1, ...value });
      });
    }

    it(`misses a required field that is blank in a ${kind}`, async () => {
      assert.equal(await (await start()).refusal(`POST /${kind}`, message("n=")), "400 body /n is required");
    });
  }

  it("are not looked for in JSON that is labelled a form", async () => {
    const refused = await (await start()).refusal("POST /form", typed(FORM, '{ "n": 1 }'));
    assert.equal(refused, "400 body is JSON, but its Content-Type says that it is a form");
  });
});

describe("an uploaded file", () => {
  for (const [client, names, name] of [
    [".NET", `filename="=?utf-8?B?w6QudHh0?="; filename*=utf-8''%C3%A4.txt`, "ä.txt"],
    ["older .NET", 'filename="=?utf-8?B?w6QudHh0?="', "ä.txt"],
    ["an encoder that pads too much", 'filename="=?utf-8?B?w6QudHh0=?="', "ä.txt"],
    ["a broken encoder", 'filename="=?utf-8?B?w6Q*d?="', "=?utf-8?B?w6Q*d?="],
    ["a mailer", 'filename="=?iso-8859-1?Q?=E4_b.txt?="', "ä b.txt"],
    ["older urllib3", "filename*=utf-8''%C3%A4.txt", "ä.txt"],
    ["RFC 2231", "filename*0*=utf-8''%C3%A4; filename*1=\"%.txt\"", "ä%.txt"],
    ["a browser", 'filename="\xc3\xa4 %22q%22 100%.txt"', 'ä "q" 100%.txt'],
    ["Go", String.raw`filename="say \"hi\".txt"`, 'say "hi".txt'],
    ["Windows", 'filename="C:\\Users\\me\\\xe4.txt"', "ä.txt"],
    ["a path in an escape", "filename*=utf-8''..%2F..%2Fa.txt", "a.txt"],
  ]) {
    it(`has the name that ${client} gave it`, async () => {
      const { body } = await (await start()).handed("POST /files", multipart([`name=photo; ${names}`, "abc"]));
      assert.equal(body.photo.name, name);
    });
  }

  it("is absent where its part is empty and has no name", async () => {
    const { refusal, handed } = await start();
    for (const head of ["name=photo", 'name=photo; filename=""'])
      assert.equal(await refusal("POST /files", multipart([head, ""])), "400 body /photo is required");
    assert.equal((await handed("POST /files", multipart(["name=photo; filename=a", ""]))).body.photo.size, 0);
  });

  it("needs no type, but may not have another than the declared one", async () => {
    const { refusal, handed } = await start();
    const sent = (type) => multipart([`name=photo; filename=a${type ? `\r\nContent-Type: ${type}` : ""}`, "abc"]);
    assert.equal((await handed("POST /files", sent())).body.photo.type, "image/png");
    assert.equal((await handed("POST /files", sent("application/octet-stream"))).body.photo.size, 3);
    assert.equal(await refusal("POST /files", sent("text/html")), '415 the file "photo" must be image/png');
  });

  it("needs no schema where its part has a media type", async () => {
    const encoding = { one: { contentType: "*/*" }, many: { contentType: "image/png" } };
    const content = { "multipart/form-data": { schema: object({ one: {}, many: array({}), other: {} }), encoding } };
    const { handed } = await fixture(openapi({ "/": { post: operation("add", { requestBody: { content } }) } }))();
    const { body } = await handed("POST /", multipart(...["one", "many", "other"].map((it) => [`name=${it}`, "abc"])));
    assert.deepEqual([body.one instanceof File, body.many[0] instanceof File, body.other], [true, true, "abc"]);
  });

  it("may stand inside an object, or a list of them", async () => {
    const doc = object({ file: binary, page: integer });
    const spec = openapi({ "/": post("add", object({ doc, docs: array(doc) }), "multipart/form-data") });
    const { client, calls } = await fixture(spec)();
    const [a, b, c] = ["a", "b", "c"].map((name, page) => ({ file: new File([name.repeat(100_000)], name), page }));
    await client.add({ body: { doc: a, docs: [b, c] } });
    const { body } = calls[0].request;
    assert.deepEqual(
      [body.doc, ...body.docs].map(({ file, page }) => `${file.name} ${file.size} ${page}`),
      ["a 100000 0", "b 100000 1", "c 100000 2"],
    );
  });

  it("differs from every other file", async () => {
    const parts = ["photo", "more", "more"].map((name, index) => [`name=${name}; filename=f${index}`, index]);
    assert.equal((await (await start()).handed("POST /files", multipart(...parts))).body.more.length, 2);
  });

  it("has a length in bytes, as a whole body does", async () => {
    const drain = async ({ body }) => ({ status: 204, read: await body.toArray() });
    const { refusal, ask } = await start({ bytes: drain });
    const photo = multipart(["name=photo; filename=a", "\xc3\xa4\xc3\xa4!"]);
    assert.equal(await refusal("POST /files", photo), "400 body /photo must have at most 4 bytes");
    assert.equal((await ask("POST /bytes", typed("application/octet-stream", "1234"))).status, 204);
    assert.equal(
      await refusal("POST /bytes", typed("application/octet-stream", "12345")),
      "413 the body must have at most 4 bytes",
    );
  });
});
