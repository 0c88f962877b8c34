import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setImmediate as turn } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { BodyCodec } from "../../../dist/runtime/core/bodies/body-codec.js";
import { ALL_CODECS } from "../../../dist/runtime/core/codecs/all.js";
import { DEFAULT_LIMITS } from "../../../dist/runtime/core/limits.js";
import { fullEngine } from "../../../dist/runtime/core/schema/modules/all.js";
import { describeWire } from "../../support/deployments.js";
import { all, fixture, until } from "../../support/fixture.js";
import { readResponse } from "../../support/http.js";
import { answer, array, binary, integer, object, post, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";
import { runsOf } from "../../support/sweeps.js";

const note = object({ title: string, n: integer }, ["title", "n"]);
const upload = object({ title: array(string), files: array(binary) });

const MARKS = ["é", "😀", "\r\n", "\r\n--", "\n", "--", '"', "\\", "{", "[", "&", "<", "data: ", "a"];
const text = fc.array(fc.constantFrom(...MARKS), { maxLength: 6 }).map((marks) => `x${marks.join("")}x`);
const notes = fc.record({ title: text, n: fc.integer() }, { noNullPrototype: true });
const lists = fc.array(notes, { maxLength: 4 });
/** Bytes that look like the start of a boundary again and again. */
const bytesUpTo = (most) =>
  fc
    .tuple(fc.oneof(fc.nat(40), fc.nat(most), fc.constantFrom(0, most)), text)
    .map(([size, fill]) => Buffer.alloc(size, `${fill}\r\n------formdata-undici-0`));

const digest = (bytes) => `${bytes.length} ${createHash("sha1").update(bytes).digest("hex")}`;
const escaped = (title) => title.replace(/[&<\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const framed = (values, frame) => values.map((value) => ({ value, bytes: Buffer.from(frame(value)) }));
const items = (frame, end = "") =>
  framed(lists, (list) => list.map((item) => frame(JSON.stringify(item))).join("") + end);

/** Fields and files in any order, as `fetch` writes them. */
const forms = (most) =>
  fc.array(fc.oneof(fc.string({ unit: "grapheme" }), bytesUpTo(most)), { minLength: 1, maxLength: 5 }).map((parts) => {
    const [form, value] = [new FormData(), {}];
    for (const part of parts) {
      const name = typeof part === "string" ? "title" : "files";
      form.append(name, name === "title" ? part : new File([part], "a.bin"));
      value[name] = [...(value[name] ?? []), name === "title" ? part : digest(part)];
    }
    return { value, form };
  });

/** By codec: the media type, the schema, and values with their bytes, which no code of ours has written. */
const CODECS = {
  json: ["application/json", note, () => framed(notes, JSON.stringify)],
  form: ["application/x-www-form-urlencoded", note, () => framed(notes, (it) => String(new URLSearchParams(it)))],
  text: ["text/plain", string, () => framed(text, String)],
  xml: [
    "application/xml",
    note,
    () => framed(notes, (it) => `<a><title>${escaped(it.title)}</title><n>${it.n}</n></a>`),
  ],
  msgpack: ["application/msgpack", note, () => framed(notes, encode)],
  binary: [
    "application/octet-stream",
    binary,
    (most) => bytesUpTo(most).map((bytes) => ({ value: digest(bytes), bytes })),
  ],
  multipart: ["multipart/form-data", upload, forms],
  ndjson: ["application/x-ndjson", note, () => items((json) => `${json}\r\n \n`)],
  "json-seq": ["application/json-seq", note, () => items((json) => `\x1e${json.replace("{", "{\n")}\n`)],
  events: [
    "text/event-stream",
    note,
    () =>
      fc
        .constantFrom("\n", "\r", "\r\n")
        .chain((end) => items((json) => `: hi${end}data: {${end}data: ${json.slice(1)}${end}${end}${end}`))
        .map(({ value, bytes }) => ({ value: value.map((data) => ({ data })), bytes })),
  ],
  sse: [
    "text/event-stream",
    note,
    () => items((json) => `event: next\ndata: ${json}\n\n`, "event: complete\ndata:\n\n"),
  ],
};

async function toMessage(type, { value, bytes, form }) {
  const response = form && new Response(form);
  return { value, type: response?.headers.get("content-type") ?? type, bytes: bytes ?? (await buffer(response.body)) };
}

/** A body that has been read to its end, in a form that can be compared. */
async function settle(body) {
  if (body instanceof Readable || body instanceof ReadableStream) return digest(await buffer(body));
  if (body[Symbol.asyncIterator]) return all(body);
  if (!body.files) return body;
  return { ...body, files: await Promise.all(body.files.map(async (file) => digest(await buffer(file.stream())))) };
}

const splitAt = (bytes, offsets) => {
  const ends = [...new Set([...offsets, bytes.length])].sort((a, b) => a - b);
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end)).filter(({ length }) => length > 0);
};

describe("a codec that reads as bytes come", () => {
  const engine = fullEngine({ schemas: {}, operations: {} });
  const multipart = object({ title: array(string), files: array({ file: true }) });
  for (const codec of ["multipart", "ndjson", "json-seq", "events", "sse"]) {
    const [mediaType, , messages] = CODECS[codec];
    const schema = codec === "multipart" ? multipart : true;
    const read = async (chunks, contentType, limits = DEFAULT_LIMITS) => {
      const reader = new BodyCodec(
        { mediaType, codec, schema, jsonData: { "*": true } },
        { engine, limits, codecs: ALL_CODECS },
      );
      return settle(await reader.open({ chunks: Readable.from(chunks)[Symbol.asyncIterator](), contentType }));
    };
    const check = (numRuns, arbitraries, holds) => {
      const run = async (message, ...rest) => holds(await toMessage(mediaType, message), ...rest);
      return fc.assert(fc.asyncProperty(messages(60), ...arbitraries, run), { seed: 1, numRuns, endOnFailure: true });
    };

    it(`reads ${codec} the same wherever it is split, and byte by byte`, () =>
      check(6, [], async ({ value, type, bytes }) => {
        for (const at of bytes.keys()) assert.deepEqual(await read(splitAt(bytes, [at]), type), value);
        assert.deepEqual(await read(splitAt(bytes, bytes.keys()), type), value);
      }));

    it(`refuses ${codec} that is cut anywhere, or gives whole items alone`, () =>
      check(6, [], async ({ value, type, bytes }) => {
        for (const at of bytes.keys()) {
          const result = await read([bytes.subarray(0, at)], type).catch((error) => error);
          if (result instanceof Error) assert.equal(result.status, 400, result.stack);
          // These have no closing mark: only the transport can tell a cut between items.
          else
            assert.deepEqual(result, codec === "multipart" || codec === "sse" ? value : value.slice(0, result.length));
        }
      }));

    it(`has one verdict on damaged ${codec} near its limits, however it is split`, () => {
      const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 10, 13, 30, 32, 34, 45, 58, 123, 255)), {
        maxLength: 3,
      });
      return check(60, [damage, fc.nat(80)], async ({ type, bytes }, changes, most) => {
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        const limits = { ...DEFAULT_LIMITS, itemBytes: most, fileBytes: most, bodyBytes: most };
        const verdict = (chunks) => read(chunks, type, limits).catch((error) => `${error.name} ${error.message}`);
        const whole = await verdict([bytes]);
        assert.deepEqual(await verdict(splitAt(bytes, bytes.keys())), whole);
        if (typeof whole === "string") assert.match(whole, /^HttpError /);
      });
    });
  }
});

const nameOf = (codec) => codec.replace("-", "");
const echoing = ([codec, [type, schema]]) => [
  `/${nameOf(codec)}`,
  post(nameOf(codec), schema, type, { responses: { 200: answer(schema, type), 204: { description: "Read" } } }),
];
const { sse: _, ...DESCRIBED } = CODECS;
const described = fixture(openapi(Object.fromEntries(Object.entries(DESCRIBED).map(echoing))));
const fromIdl = fixture(`struct Note { string title; int32 n; };
  interface Notes { @server_stream @stream_codec("sse") Note sse(); };`);

describeWire("a body in random pieces", ({ http2, stack, transport }) => {
  for (const [codec, [mediaType, , messages]] of Object.entries(CODECS)) {
    const name = nameOf(codec);
    const start = codec === "sse" ? fromIdl : described;
    /** The pieces of random messages, some compressed. With `cut`, they stop short. */
    const check = (cut, holds) => {
      const run = async (message, offsets, zip, stop) => {
        const { value, type, bytes: plain } = await toMessage(mediaType, message);
        const whole = zip && plain.length > 0 ? gzipSync(plain, { level: 0 }) : plain;
        fc.pre(!cut || whole.length > 0);
        const bytes = cut ? whole.subarray(0, stop % whole.length) : whole;
        const headers = { "content-type": type, ...(whole !== plain && { "content-encoding": "gzip" }) };
        const pieces = splitAt(
          bytes,
          offsets.map((offset) => offset % (bytes.length + 1)),
        );
        await holds({ value, headers, pieces, length: whole.length });
      };
      const offsets = fc.array(fc.oneof(fc.nat(400), fc.nat()), { maxLength: 8 });
      const property = fc.asyncProperty(messages(3 * 2 ** 20), offsets, fc.boolean(), fc.nat(), run);
      return fc.assert(property, { seed: stack ? 2 : 3, numRuns: runsOf(6), endOnFailure: true });
    };
    const write = async (target, pieces) => {
      for (const piece of pieces) await new Promise((written) => target.write(piece, written)).then(turn);
    };

    /** Serves a handler that notes what it has read, or that reading failed. */
    async function reading() {
      const [outcomes, contexts] = [[], []];
      const handler = async ({ body }) => {
        outcomes.push(await settle(body).catch(({ status }) => `failed with ${status}`));
        return { status: 204 };
      };
      const state = { open: 0 };
      const mount = (_, app) =>
        void app.use(async (koa, next) => {
          contexts.push(koa);
          state.open++;
          await next().catch(() => {});
          state.open--;
        });
      return { outcomes, contexts, state, ...(await start({ [name]: handler }, { mount })) };
    }

    if (codec !== "sse") {
      it(`reaches a handler whole as ${codec}`, async () => {
        const { begin, outcomes, errors } = await reading();
        await check(false, async ({ value, headers, pieces }) => {
          const { sent, response } = begin(`POST /${name}`, { ...headers, "transfer-encoding": "chunked" });
          await write(sent, pieces);
          sent.end();
          const { status, text } = await readResponse(response);
          assert.deepEqual([status, text, outcomes.splice(0), errors], [204, "", [value], []]);
        });
      });

      it(`never reaches a handler as a whole ${codec} body when the caller breaks off`, async () => {
        const { begin, outcomes, contexts, state } = await reading();
        await check(true, async ({ headers, pieces, length }) => {
          // The body parser waits for ever for a compressed body that is cut.
          fc.pre(!stack || !headers["content-encoding"]);
          const { sent, abort } = begin(`POST /${name}`, {
            ...headers,
            "content-length": length % 2 ? length : undefined,
          });
          sent.flushHeaders?.();
          await write(sent, pieces);
          await until(() => contexts.pop());
          abort();
          await until(() => state.open === 0);
          for (const outcome of outcomes.splice(0)) assert.equal(outcome, "failed with 400");
        });
      });
    }

    if (stack) continue;

    /** Calls a server that answers with the pieces as they are, and then ends or breaks off. */
    async function calling() {
      let reply;
      const middleware = async (koa) => {
        const { headers, pieces, ends } = reply;
        koa.respond = false;
        koa.res.writeHead(200, headers).flushHeaders();
        await write(koa.res, pieces);
        if (ends) koa.res.end();
        else if (pieces.length % 2 || !http2) koa.res.destroy(new Error("cut"));
        // As when the server's process ends.
        else sockets.pop().destroy();
      };
      const { client, sockets } = await start({}, { middleware });
      return async (message, ends) => {
        reply = { ...message, ends };
        return settle((await client[name]({})).body);
      };
    }

    it(`reaches the client whole as ${codec}`, async () => {
      const call = await calling();
      await check(false, async (message) => assert.deepEqual(await call(message, true), message.value));
    });

    it(`fails the client as ${codec} when the server breaks off`, async () => {
      const call = await calling();
      const error =
        transport === "got"
          ? { code: /^(ECONNRESET|EPIPE|ERR_HTTP2_|ERR_GOT_|ERR_READING_|Z_BUF_ERROR)/ }
          : /^TypeError: (terminated|fetch failed)$/;
      await check(true, (message) => assert.rejects(call(message, false), error));
    });
  }
});
