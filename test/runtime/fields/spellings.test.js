import assert from "node:assert/strict";
import { fixture, typed } from "../../support/fixture.js";
import {
  answer,
  array,
  boolean,
  get,
  gives,
  integer,
  number,
  object,
  parameter,
  post,
  string,
} from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const FORM = "application/x-www-form-urlencoded";
const query = (name, schema, rest) => parameter("query", name, schema, rest);
const map = { type: "object", additionalProperties: string };
const paging = object({ page: integer, sort: array(string) });

describe("the usual spellings of a parameter", () => {
  const start = fixture(
    openapi({
      "/q": get("q", [
        query("ids", array(integer)),
        query("csv", array(integer), { explode: false }),
        query("words", array(string), { explode: false }),
        query("tags[]", array(string)),
        query("one", integer),
        query("Filter.Ids", array(integer)),
        query("page[size]", integer),
        query("box", object({ w: integer, h: integer }), { explode: false }),
        query("names", array({ ...string, format: "name", maxLength: 4 })),
        query("range", object({ min: integer, max: integer }), { style: "deepObject" }),
        query("flag", boolean, { allowEmptyValue: true }),
        query("size", integer, { allowEmptyValue: true }),
        parameter("cookie", "sid", string),
      ]),
      "/paged": get("paged", [query("paging", paging, { required: true })]),
      "/some": get("some", [query("ids", array(integer, { minItems: 1 }), { required: true })]),
      "/50% off": get("sale"),
    }),
  );

  for (const [text, value] of [
    ...["ids[]=1&ids[]=2", "ids%5B%5D=1&ids%5B%5D=2", "ids[1]=2&ids[0]=1", "ids.0=1&ids.1=2"].map((it) => [
      it,
      { ids: [1, 2] },
    ]),
    ...["ids=1,2", "ids=1%2C2", "ids=[1,2]", "ids[]=1,2"].map((it) => [it, { ids: [1, 2] }]),
    ...["csv=1%2C2", "csv=1&csv=2", "csv[]=1&csv[]=2"].map((it) => [it, { csv: [1, 2] }]),
    ["ids=", { ids: [] }],
    ["words=a%2Cb,c", { words: ["a,b", "c"] }],
    ["words=a&words=b", { words: ["a", "b"] }],
    ...["tags[]=a&tags[]=b", "tags=a&tags=b", "tags[0]=a&tags[1]=b"].map((it) => [it, { "tags[]": ["a", "b"] }]),
    ...["range[min]=1", "range.min=1", "range=%7B%22min%22:1%7D"].map((it) => [it, { range: { min: 1 } }]),
    ...["Filter[Ids]=1", "Filter[Ids][]=1", "Filter.Ids[0]=1"].map((it) => [it, { "Filter.Ids": [1] }]),
    ["page.size=3", { "page[size]": 3 }],
    ...["box=w,1,h,2", "box=w%2C1%2Ch%2C2", 'box={"w":1,"h":2}'].map((it) => [it, { box: { w: 1, h: 2 } }]),
    ["flag", { flag: true }],
    ["flag=false", { flag: false }],
    ["flag=&size=", {}],
  ]) {
    it(`reads ?${text}`, async () => {
      assert.deepEqual((await (await start()).handed(`GET /q?${text}`)).query, value);
    });
  }

  for (const [text, message] of [
    ["one[]=1", '/one must be one value, but is sent as "one[]"'],
    ["tags=a&tags[]=b", '/tags[] is also sent as "tags"'],
    ["names=ab%2Ccd", "/names/0 must have at most 4 characters"],
    ["one=", "/one must be integer"],
    ["ids=1&ids[]=2", "/ids is sent both under its own name and in parts"],
    ["words=a,b&words=c", "/words must not be repeated"],
    ["ids=1,x", "/ids/1 must be integer"],
  ]) {
    it(`refuses ?${text}`, async () => {
      assert.equal(await (await start()).refusal(`GET /q?${text}`), `400 query ${message}`);
    });
  }

  it("reads a required object of which nothing is sent as an empty one", async () => {
    const { handed, client, calls } = await start();
    assert.deepEqual(await handed("GET /paged"), { query: { paging: {} } });
    assert.deepEqual(await handed("GET /paged?paging[page]=2&sort[]=a"), {
      query: { paging: { page: 2, sort: ["a"] } },
    });
    await client.paged({ query: { paging: {} } });
    assert.deepEqual(calls.at(-1).request, { query: { paging: {} } });
  });

  it("leaves the keys of an open object as they are", async () => {
    const form = object({ meta: map, "meta.ids": array(integer) }, [], { additionalProperties: string });
    const spec = openapi({ "/": post("add", form, FORM, { parameters: [query("labels", map)] }) });
    const { client, calls, handed } = await fixture(spec)();
    const request = { query: { labels: { "labels.k8s.io": "a" } }, body: { "meta.b": "1" } };
    await client.add(request);
    assert.deepEqual(calls[0].request, request);
    assert.deepEqual((await handed("POST /", typed(FORM, "meta.ids[]=1"))).body, { "meta.ids": [1] });
  });

  it("reads a declared property whose name starts with its object's", async () => {
    const page = object({ "page[size]": integer, "page.ids": array(integer), after: integer }, ["page[size]"]);
    const form = post("add", object({ page }), FORM, { parameters: [query("page", page)] });
    form.post.requestBody.content[FORM].encoding = { page: { style: "form", explode: true } };
    const { client, calls, handed } = await fixture(openapi({ "/": form, "/q": get("q", [query("page", page)]) }))();
    const value = { page: { "page[size]": 1, "page.ids": [2], after: 3 } };
    await client.add({ query: value, body: value });
    assert.deepEqual(calls[0].request, { query: value, body: value });
    assert.deepEqual(await handed("GET /q?page[size]=1&page.ids[]=2&page[after]=3"), { query: value });
  });

  const deep = (name) => query(name, map, { style: "deepObject" });
  for (const [parameters, text, value] of [
    [[query("page.size", integer), deep("page")], "page[size]=1&page.size=2", { "page.size": 2, page: { size: "1" } }],
    [[query("page.size", integer), query("rest", map)], "page[size]=x", { rest: { "page[size]": "x" } }],
    [[query("tags[]", array(string)), query("rest", map)], "tags=x", { rest: { tags: "x" } }],
    [[deep("f"), query("rest", map)], "f.b=x&f[c]=y", { f: { c: "y" }, rest: { "f.b": "x" } }],
    [[deep("p"), query("p[]", array(integer))], "p[k]=x", { p: { k: "x" } }],
    [[query("f", map, { explode: false })], "f=%7Ba,b%7D", { f: { "{a": "b}" } }],
  ]) {
    it(`leaves ?${text} to the parameter that has it by the letter`, async () => {
      const { handed } = await fixture(openapi({ "/": get("q", parameters) }))();
      assert.deepEqual(await handed(`GET /?${text}`), { query: value });
    });
  }

  it("carries null and an empty list past a default", async () => {
    const count = { type: ["integer", "null"], default: 5 };
    const ids = array(integer, { default: [9] });
    const parameters = ["query", "cookie", "header"].flatMap((it) => [
      parameter(it, "n", count),
      parameter(it, "ids", ids),
    ]);
    const { client, calls } = await fixture(openapi({ "/": get("q", parameters) }))();
    const values = { n: null, ids: [] };
    await client.q({ query: values, headers: values, cookies: values });
    assert.deepEqual(calls[0].request, { query: values, headers: values, cookies: values });
  });

  it("does not choose a union's branch for a list that was not sent", async () => {
    const oneOf = [object({ ids: array(integer) }, ["ids"]), object({ age: integer, n: integer }, ["age"])];
    const { handed, ask } = await fixture(openapi({ "/": post("add", { oneOf }, FORM) }))();
    assert.deepEqual(await handed("POST /", typed(FORM, "age=3&n=")), { body: { age: 3 } });
    assert.equal((await ask("POST /", typed(FORM, "age=abc"))).status, 400);
  });

  it("still requires a list that may not be empty", async () => {
    assert.equal(await (await start()).refusal("GET /some"), "400 query /ids is required");
  });

  it("carries an empty list in a query, a header and a cookie", async () => {
    const idl = `interface A {
      @get void f(sequence<string> tags, @header sequence<string> marks, @cookie sequence<string> crumbs);
    };`;
    const { client, calls } = await fixture(idl)();
    const request = { query: { tags: [] }, headers: { marks: [] }, cookies: { crumbs: [] } };
    await client.f(request);
    assert.deepEqual(calls[0].request, request);
  });

  it("takes the first of two cookies with one name", async () => {
    const { cookies } = await (await start()).handed("GET /q", { headers: { cookie: "sid=near; sid=far" } });
    assert.deepEqual(cookies, { sid: "near" });
  });

  it("serves a route with a percent sign", async () => {
    const { call, client, calls } = await start();
    assert.equal((await call("GET /50%25%20off")).name, "sale");
    await client.sale();
    assert.equal(calls.length, 2);
  });
});

describe("an Accept header", () => {
  const start = fixture(
    openapi({
      "/plain": gives("plain", integer),
      "/vendor": gives("vendor", integer, "application/vnd.shop+json"),
      "/versions": get("versions", undefined, {
        responses: {
          200: { description: "", content: { "application/json; version=1": {}, "application/json; version=2": {} } },
        },
      }),
    }),
  );
  const one = () => ({ status: 200, body: 1 });

  for (const [path, accept, status] of [
    ["/plain", "application/json; version=1", 200],
    ["/plain", "application/*+json", 200],
    ["/vendor", "application/json", 200],
    ["/plain", "application/json; charset=utf-16", 406],
    ["/plain", "application/xml", 406],
    ["/vendor", "application/json, application/vnd.shop+json;q=0", 406],
    ["/versions", "application/json; version=3", 406],
  ]) {
    it(`${accept} gets ${status} from ${path}`, async () => {
      const { ask } = await start({ plain: one, vendor: one });
      assert.equal((await ask(`GET ${path}`, { headers: { accept } })).status, status);
    });
  }
});

describe("lenient", () => {
  const formatted = (format) => ({ ...string, format });
  const start = fixture(
    openapi({
      "/q": get("q", [
        ...[query("b", boolean), query("i", integer), query("x", number), query("u", { anyOf: [boolean, integer] })],
        ...[query("at", formatted("date-time")), query("t", formatted("time")), query("d", formatted("duration"))],
      ]),
      "/form": post("form", object({ agree: boolean }), "application/x-www-form-urlencoded"),
      "/json": post("json", object({ agree: boolean, at: formatted("date-time") })),
    }),
  );
  const withZone = 'must match format "date-time"; write it with a T and a zone, as in 2024-05-17T09:30:00Z';

  for (const [name, text, value, refusal] of [
    ...["True", "1", "on"].map((it) => ["b", it, true, "must be boolean; write it as true or false"]),
    ...["FALSE", "0", "off"].map((it) => ["b", it, false, "must be boolean; write it as true or false"]),
    ["i", "+9", 9, "must be integer; write it without a space, a plus sign or leading zeros"],
    ...["09", "%2B9"].map((it) => ["i", it, 9, "must be integer; write it without a plus sign or leading zeros"]),
    ["x", "-01.5", -1.5, "must be number; write it without a plus sign or leading zeros"],
    ["at", "2024-05-17T09:30:00", "2024-05-17T09:30:00", withZone],
    ["at", "2024-05-17+09:30", "2024-05-17 09:30", withZone],
    ["at", "2024-05-17T09:30Z", "2024-05-17T09:30Z", withZone],
    ["t", "09:30:00", "09:30:00", 'must match format "time"; write it with a zone, as in 09:30:00Z'],
    ["d", "PT1.5S", "PT1.5S", 'must match format "duration"; write it in whole units, as in PT2S'],
  ]) {
    it(`reads ${name}=${text}, where a strict router says what it wants`, async () => {
      const line = `GET /q?${name}=${text}`;
      assert.deepEqual(await (await start({}, { lenient: true })).handed(line), { query: { [name]: value } });
      assert.equal(await (await start()).refusal(line), `400 query /${name} ${refusal}`);
    });
  }

  it("does not guess that a space was a plus sign, but names it", async () => {
    const { refusal } = await start({}, { lenient: true });
    assert.match(await refusal("GET /q?at=2024-05-17T09:30:00+02:00"), /write it with %2B for a plus sign/);
  });

  it("reads nothing else, and changes nothing that was valid", async () => {
    const { ask, handed } = await start({}, { lenient: true });
    for (const text of ["b=yes", "b=2", "i=0x9", "i=", "at=2024-13-17T09:30:00", "d=PT1.5"])
      assert.equal((await ask(`GET /q?${text}`)).status, 400, text);
    assert.deepEqual(await handed("GET /q?u=1"), { query: { u: 1 } });
  });

  it("reads a checkbox, and in JSON only formats", async () => {
    const { handed, refusal } = await start({}, { lenient: true });
    assert.deepEqual(await handed("POST /form", typed("application/x-www-form-urlencoded", "agree=on")), {
      body: { agree: true },
    });
    const json = { at: "2024-05-17T09:30:00" };
    assert.deepEqual(await handed("POST /json", { json }), { body: json });
    assert.match(await refusal("POST /json", { json: { agree: "on" } }), /^400 body \/agree must be boolean/);
  });
});

describe("formats", () => {
  const contact = object({
    email: { ...string, format: "email" },
    id: { ...string, format: "uuid" },
    sku: { ...string, format: "sku" },
    count: { type: ["integer", "string"], format: "int32" },
  });
  const start = fixture(openapi({ "/": post("add", contact, undefined, { responses: { 200: answer(contact) } }) }));
  const api = { add: ({ body }) => ({ status: 200, body }) };
  const formats = { email: false, uuid: (text) => text.length === 32, sku: (text) => /^S\d+$/.test(text) };
  const statuses = async (options, ...bodies) => {
    const { ask } = await start(api, options);
    return Promise.all(bodies.map(async (json) => (await ask("POST /", { json })).status));
  };

  it("switches off, replaces and adds, for that router alone", async () => {
    const bodies = [
      { email: "root" },
      { id: "0".repeat(32) },
      { id: crypto.randomUUID() },
      { sku: "S1" },
      { sku: "x" },
    ];
    assert.deepEqual(await statuses({ formats }, ...bodies), [200, 200, 400, 200, 400]);
    assert.deepEqual(await statuses({}, ...bodies), [400, 400, 200, 200, 200]);
  });

  it("holds in a client that validates", async () => {
    const body = { email: "root" };
    const { client } = await start(api, { formats, client: { validateResponses: true, formats } });
    assert.deepEqual((await client.add({ body })).body, body);
    const strict = await start(api, { formats, client: { validateResponses: true } });
    await assert.rejects(strict.client.add({ body }), /invalid response/);
  });

  it("does not take a promise or a misspelt switch for a pass", async () => {
    assert.deepEqual(await statuses({ formats: { sku: async () => false } }, { sku: "x" }), [500]);
    await assert.rejects(start(api, { formats: { sku: true } }), /formats.sku must be `false` or a function/);
  });

  it("keeps the range of an integer that may be a string", async () => {
    const bodies = [7, "7", 99_999_999_999, "99999999999"].map((count) => ({ count }));
    assert.deepEqual(await statuses({}, ...bodies), [200, 200, 400, 400]);
  });
});
