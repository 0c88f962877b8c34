import assert from "node:assert/strict";
import { once } from "node:events";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { EventSource } from "eventsource";
import { HttpError } from "xidl-trait/runtime";
import { describeWire } from "../../support/deployments.js";
import { all, fixture, typed, until } from "../../support/fixture.js";
import { endless, failing, settled } from "../../support/streams.js";

const start = fixture(`
  struct Sample { string name; };
  interface Feed {
    @server_stream sequence<Sample> lines(@optional uint8 count);
    @server_stream @stream_codec("sse") Sample events();
    @server_stream sequence<octet> download();
    @server_stream @stream_codec("ndjson") sequence<octet> chunks();
    @client_stream uint32 collect(sequence<Sample> samples);
    @client_stream uint32 upload(sequence<octet> data);
    @server_stream attribute boolean open;
  };
`);
const SAMPLES = [{ name: "a\nb" }, { name: "é" }];
const streams = (body) => () => ({ status: 200, body });
const NDJSON = "application/x-ndjson";

describeWire("a server stream", ({ http2, transport }) => {
  it("is NDJSON", async () => {
    const { ask, client } = await start({ lines: streams(SAMPLES) });
    const { text, headers } = await ask("GET /lines");
    assert.deepEqual([headers["content-type"], text], [NDJSON, '{"name":"a\\nb"}\n{"name":"é"}\n']);
    assert.deepEqual(await all((await client.lines()).body), SAMPLES);
  });

  it("is SSE that EventSource reads", async () => {
    const { url, client } = await start({ events: streams(SAMPLES) });
    if (http2) return assert.deepEqual(await all((await client.events()).body), SAMPLES);
    const [source, seen] = [new EventSource(`${url}/events`), []];
    source.addEventListener("next", ({ data }) => seen.push(JSON.parse(data)));
    await once(source, "complete");
    source.close();
    assert.deepEqual([seen, await all((await client.events()).body)], [SAMPLES, SAMPLES]);
  });

  it("is raw bytes, or chunks of octets under a codec", async () => {
    const { ask, client } = await start({
      download: streams([Buffer.from("ab"), "c"]),
      chunks: streams([[1, 2], [3]]),
    });
    assert.equal((await ask("GET /download")).headers["content-type"], "application/octet-stream");
    assert.equal(await text((await client.download()).body), "abc");
    assert.equal((await ask("GET /chunks")).text, "[1,2]\n[3]\n");
  });

  it("watches an attribute", async () => {
    const { ask, client } = await start({ watchAttributeOpen: streams([true]) });
    const wire = "event: next\ndata: true\n\nevent: complete\ndata: \n\n";
    assert.equal((await ask("GET /Feed/watch_attribute_open")).text, wire);
    assert.deepEqual(await all((await client.watchAttributeOpen()).body), [true]);
  });

  it("does not start before its parameters are checked", async () => {
    await assert.rejects((await start()).client.lines({ query: { count: 256 } }), { code: 400 });
  });

  for (const [name, thrown, expected] of [
    ["events", new HttpError(409, "gone"), { code: 409, message: "gone" }],
    ["events", new Error("secret"), { code: 500, message: "Internal Server Error" }],
    [
      "lines",
      new Error("secret"),
      transport === "fetch" ? /^TypeError: terminated/ : { code: http2 ? "ERR_HTTP2_STREAM_ERROR" : "ECONNRESET" },
    ],
  ]) {
    it(`of ${name} gives the items before ${thrown}, and then fails`, async () => {
      const { client, errors } = await start({ [name]: () => ({ status: 200, body: failing(SAMPLES, thrown) }) });
      const items = (await client[name]()).body[Symbol.asyncIterator]();
      for (const value of SAMPLES) assert.deepEqual((await items.next()).value, value);
      await assert.rejects(items.next(), expected);
      assert.deepEqual(errors, thrown instanceof HttpError ? [] : [thrown]);
    });
  }

  it("sends its headers at once, and heartbeats while idle", async () => {
    const idle = () => ({ status: 200, body: new Readable({ read() {} }) });
    const { begin } = await start({ events: idle, lines: idle }, { heartbeat: 5 });
    const open = (line) => {
      const { sent, response } = begin(line);
      sent.end();
      return response;
    };
    assert.equal((await open("GET /lines")).headers["cache-control"], "no-cache, no-transform");
    assert.match(String(await once((await open("GET /events")).body, "data")), /^:\n\n/);
  });

  for (const name of ["lines", "events"]) {
    it(`of ${name} waits for a slow reader, and is closed when the reader leaves`, async () => {
      const source = endless({ name: "x".repeat(10_000) });
      let signal;
      const { client, errors } = await start({
        [name]: (_, context) => {
          signal = context.signal;
          return { status: 200, body: source };
        },
      });
      const { body } = await client[name]();
      assert.ok((await settled(() => source.taken)) < 5000);
      for await (const _ of body) break;
      await until(() => source.closed && signal.aborted);
      assert.deepEqual(errors, []);
    });
  }

  it("is closed unread for HEAD, and where the caller has left before it starts", async () => {
    const sources = [];
    const lines = async ({ query }, { signal }) => {
      const body = Readable.from(endless(SAMPLES[0]));
      sources.push(body);
      if (query.count) await once(signal, "abort");
      return { status: 200, body };
    };
    const { ask, begin, errors } = await start({ lines });
    assert.equal((await ask("HEAD /lines")).status, 200);
    const { sent, abort } = begin("GET /lines?count=1");
    sent.end();
    await until(() => sources.length === 2);
    abort();
    await until(() => sources.every(({ destroyed }) => destroyed));
    assert.deepEqual(errors, []);
  });

  it("stops on the client's signal", async () => {
    const controller = new AbortController();
    const { client } = await start({ events: streams(new Readable({ read() {} })) });
    const reading = all((await client.events({}, { signal: controller.signal })).body);
    controller.abort();
    await assert.rejects(reading, { name: "AbortError" });
  });

  it("ends with an error when the server closes", async () => {
    const idle = () => ({ status: 200, body: new Readable({ read() {} }) });
    const { client, close } = await start({ events: idle, lines: idle });
    const [events, lines] = [await client.events(), await client.lines()];
    await Promise.all([
      close({ timeout: 60_000 }),
      assert.rejects(all(events.body), { code: 503 }),
      assert.rejects(all(lines.body)),
    ]);
  });

  it("lets a download finish when the server closes", async () => {
    const body = new Readable({ read() {} });
    const { client, close } = await start({ download: streams(body) });
    const reading = text((await client.download()).body);
    const closed = close();
    await sleep(20);
    body.push("whole");
    body.push(null);
    assert.equal(await reading, "whole");
    await closed;
  });
});

describeWire("a client stream", () => {
  /** Serves `collect`, which notes its items and how they ended. */
  async function collecting(options) {
    const seen = [];
    async function collect({ body }) {
      try {
        for await (const item of body) seen.push(item);
      } catch (error) {
        seen.push(error.code);
        throw error;
      }
      return { status: 200, body: seen.length };
    }
    return { seen, ...(await start({ collect }, options)) };
  }

  it("is sent by the client, empty or not", async () => {
    const { client, seen } = await collecting();
    assert.equal((await client.collect({ body: Readable.from([]) })).body, 0);
    assert.deepEqual([(await client.collect({ body: Readable.from(SAMPLES) })).body, seen], [2, SAMPLES]);
  });

  it("may be raw bytes", async () => {
    const { client } = await start({ upload: async ({ body }) => ({ status: 200, body: (await text(body)).length }) });
    assert.equal((await client.upload({ body: Readable.from(["ab", "c"]) })).body, 3);
  });

  it("is read across CRLF, blank lines, split characters and a missing last newline", async () => {
    const { begin, seen } = await collecting();
    const { sent, response } = begin("POST /collect", { "content-type": NDJSON });
    for (const byte of Buffer.from('{"name":"a\\nb"}\r\n\r\n\n{"name":"é"}')) sent.write(Buffer.of(byte));
    sent.end();
    await response;
    assert.deepEqual(seen, SAMPLES);
  });

  for (const [second, error] of [
    ['{"name":1}', "400 item 2: body /name must be string"],
    ['{"name":', "400 item 2: body is not valid JSON"],
    [`"${"a".repeat(200)}"`, "413 item 2: the item is larger than the limit of 100 bytes (limits.itemBytes)"],
  ]) {
    it(`ends with ${error}`, async () => {
      const { refusal } = await collecting({ limits: { itemBytes: 100 } });
      assert.equal(await refusal("POST /collect", typed(NDJSON, `{"name":"a"}\n${second}\n`)), error);
    });
  }

  it("fails on both ends when its source does", async () => {
    const { client, seen, errors } = await collecting();
    async function* source() {
      yield SAMPLES[0];
      await until(() => seen.length > 0);
      throw new Error("sensor");
    }
    await assert.rejects(client.collect({ body: source() }), /sensor/);
    await until(() => seen.length === 2);
    assert.deepEqual([seen[1], errors], [400, []]);
  });

  it("waits for a slow handler, and is closed when the handler answers early", async () => {
    const source = endless({ name: "x".repeat(10_000) });
    const { client } = await start({ collect: async () => ({ status: 200, body: await settled(() => source.taken) }) });
    assert.ok((await client.collect({ body: source })).body < 5000);
    await until(() => source.closed);
  });

  it("gets a 503 when the server closes", async () => {
    const { client, seen, close } = await collecting();
    const body = new Readable({ objectMode: true, read() {} });
    body.push(SAMPLES[0]);
    const refused = assert.rejects(client.collect({ body }), { code: 503 });
    await until(() => seen.length > 0);
    await Promise.all([refused, close({ timeout: 60_000 })]);
  });
});
