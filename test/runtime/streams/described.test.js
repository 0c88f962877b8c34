import assert from "node:assert/strict";
import { once } from "node:events";
import { EventSource } from "eventsource";
import { describeWire } from "../../support/deployments.js";
import { all, fixture, typed } from "../../support/fixture.js";
import { array, integer, object, string } from "../../support/schemas.js";
import { openapi, operation } from "../../support/specs.js";

const item = object({ n: integer }, ["n"]);
const SSE = "text/event-stream";
const event = (name, data) => object({ event: { const: name }, data }, ["event", "data"]);
const events = {
  ...object({ id: string, data: string }, ["data"]),
  oneOf: [event("tick", { contentMediaType: "application/json", contentSchema: item }), event("note", string)],
};
const gives = (id, content) => ({ get: operation(id, { responses: { 200: { description: "Items", content } } }) });
const pipe = (id, type, media) => ({
  post: { ...gives(id, { [type]: media }).get, requestBody: { required: true, content: { [type]: media } } },
});
const PIPES = [
  ["ndjson", "application/x-ndjson", { itemSchema: item }, '{"n":1}\n{"n":2}\n'],
  ["jsonl", "application/jsonl", { schema: item }, '{"n":1}\n{"n":2}\n'],
  ["sequence", "application/json-seq", { schema: array(item) }, '\x1e{"n":1}\n\x1e{"n":2}\n'],
];
const start = fixture({
  ...openapi({
    ...Object.fromEntries(PIPES.map(([id, type, media]) => [`/${id}`, pipe(id, type, media)])),
    "/events": gives("events", { [SSE]: { itemSchema: events } }),
    "/payloads": gives("payloads", { [SSE]: { schema: item } }),
    "/text": gives("text", { [SSE]: { schema: string } }),
    "/both": gives("both", { [SSE]: { schema: item }, "application/json": { schema: array(item) } }),
  }),
  openapi: "3.2.0",
});
const ITEMS = [{ n: 1 }, { n: 2 }];

/** Serves `body` as it is, in place of any operation. */
const raw = (type, body, options) => start({}, { middleware: (koa) => Object.assign(koa, { body, type }), ...options });

describeWire("a stream that OpenAPI describes", ({ http2 }) => {
  for (const [id, type, , wire] of PIPES) {
    it(`goes both ways as ${type}`, async () => {
      const { ask, client } = await start({ [id]: ({ body }) => ({ status: 200, body }) });
      assert.equal((await ask(`POST /${id}`, typed(type, wire))).text, wire);
      assert.deepEqual(await all((await client[id]({ body: ITEMS })).body), ITEMS);
    });
  }

  it("has events with their own name, id and parsed data", async () => {
    const body = [
      { event: "tick", id: "7", data: { n: 1 } },
      { event: "note", retry: 50, data: "two\nlines" },
    ];
    const { url, client } = await start({ events: () => ({ status: 200, body }) });
    assert.deepEqual(await all((await client.events()).body), body);
    if (http2) return;
    const source = new EventSource(`${url}/events`);
    const [[tick], [note]] = await Promise.all([once(source, "tick"), once(source, "note")]);
    source.close();
    assert.deepEqual([tick.lastEventId, tick.data, note.data], ["7", '{"n":1}', "two\nlines"]);
  });

  it("takes a plain schema for the data of each event", async () => {
    const { ask } = await start({
      payloads: () => ({ status: 200, body: [{ data: { n: 1 } }] }),
      text: () => ({ status: 200, body: [{ data: " a" }] }),
    });
    assert.deepEqual(
      [(await ask("GET /payloads")).text, (await ask("GET /text")).text],
      ['data: {"n":1}\n\n', "data:  a\n\n"],
    );
  });

  it("cannot have an event forged through a name", async () => {
    const { client, errors } = await start({ text: () => ({ status: 200, body: [{ id: "1\ndata: x", data: "" }] }) });
    await assert.rejects(async () => all((await client.text()).body));
    assert.match(errors[0].message, /cannot have a line break/);
  });

  it("may stand beside JSON", async () => {
    const stream = ITEMS.map((data) => ({ data }));
    const both = (_, { koa }) =>
      koa.accepts("json", SSE) === SSE
        ? { status: 200, contentType: SSE, body: stream }
        : { status: 200, contentType: "application/json", body: ITEMS };
    const { client } = await start({ both });
    assert.deepEqual(await client.both(), { status: 200, contentType: "application/json", body: ITEMS });
    const { contentType, body } = await client.both({}, { headers: { accept: SSE } });
    assert.deepEqual([contentType, await all(body)], [SSE, stream]);
  });

  it("is read from another server across a byte-order mark, comments, CR and CRLF", async () => {
    const { client } = await raw(SSE, '\ufeffdata:{"n":1}\r\r: hi\r\n\r\ndata: {"n":\r\ndata: 2}\r\n');
    assert.deepEqual(await all((await client.payloads()).body), [{ data: { n: 1 } }, { data: { n: 2 } }]);
  });

  for (const [wire, message] of [
    ['data: {"n":1}\n\ndata: {"n":"x"}\n\n', /item 2: body \/data\/n must be integer/],
    ['data: {"n":1}\n\ndata: {"n":2', /item 2: body ends in the middle of an event/],
    ['data: {"n":1}\n\nevent: ti', /item 2: body ends in the middle of an event/],
    [`data: ${" ".repeat(5000)}`, /item 1: .*limits\.itemBytes/],
  ]) {
    it(`fails its reader with ${message.source}`, async () => {
      const { client } = await raw(SSE, wire, { client: { limits: { itemBytes: 100 } } });
      await assert.rejects(all((await client.payloads()).body), { message });
    });
  }

  it("refuses a json-seq number that may have lost digits", async () => {
    const numbers = fixture(openapi({ "/": pipe("sum", "application/json-seq", { schema: integer }) }));
    const { refusal } = await numbers({ sum: async ({ body }) => ({ status: 200, body: await all(body) }) });
    assert.equal(
      await refusal("POST /", typed("application/json-seq", "\x1e1\n\x1e23")),
      "400 item 2: body is cut short",
    );
  });
});
