import assert from "node:assert/strict";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { WebSocket } from "ws";
import { HttpError } from "xidl-trait/runtime";
import { describeWire } from "../../support/deployments.js";
import { all, fixture, typed, until } from "../../support/fixture.js";
import { readResponse } from "../../support/http.js";
import { answer, binary, get, gives, post, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";
import { failing } from "../../support/streams.js";

// Mocha fails a test on an uncaught exception or an unhandled rejection, and a request that stays open times out.

const BYTES = "application/octet-stream";
const generated = fixture(
  openapi(
    {
      "/any": get("any", [], { responses: { default: answer({}), 205: { description: "Done" } } }),
      "/guarded": get("guarded", [], { security: [{ key: [] }] }),
      "/file": gives("file", binary, BYTES),
      "/lines": gives("lines", string, "application/x-ndjson"),
      "/upload": post("upload", binary, BYTES),
    },
    { securitySchemes: { key: { type: "apiKey", in: "header", name: "key" } } },
  ),
);
const start = (api, options) => generated(api, { security: { key: () => true }, ...options });
const live = fixture(`interface Live {
  @server_stream @stream_codec("sse") string events();
  @bidi_stream void talk(string text, out string reply);
};`);

const raise = (thrown) => {
  throw thrown;
};
const circular = () => {
  const loop = {};
  return Object.assign(loop, { loop });
};
const revoked = () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
};
const trapped = (target, ...keys) =>
  keys.reduce((it, key) => Object.defineProperty(it, key, { get: () => raise(new Error(key)) }), target);
const missingFile = () => createReadStream(new URL("missing", import.meta.url));

const THROWN = {
  undefined: () => undefined,
  null: () => null,
  "a symbol": () => Symbol("secret"),
  "an object without a prototype": () => Object.create(null),
  "a revoked proxy": revoked,
  "a frozen error": () => Object.freeze(new Error("secret")),
  "an error whose getters throw": () => trapped(new Error("secret"), "stack", "name", "status", "message", "code"),
  "circular details": () => new HttpError(409, "secret", circular()),
  "details whose toJSON throws": () => new HttpError(409, "secret", { toJSON: () => raise(revoked()) }),
  "an HttpError of 100": () => new HttpError(100, "secret"),
  "an exposed error with a bad header": () => ({ expose: true, status: 429, message: "secret", headers: { a: "\n" } }),
  "an exposed error of 400.5": () => ({ expose: true, status: 400.5, message: "secret" }),
};
const INTERNAL = { code: 500, msg: "Internal Server Error" };

/** Gives `holds` each awkward value in turn, through `next()`. */
async function withEach(values, holds) {
  let make;
  const attempt = await holds(() => make());
  for (const [name, maker] of Object.entries(values)) {
    make = maker;
    await attempt(name);
  }
}

describeWire("whatever is thrown", () => {
  for (const [who, line, setUp] of [
    ["a handler", "GET /any", (fail) => start({ any: fail })],
    ["a handler, later", "GET /any", (fail) => start({ any: () => turn().then(fail) })],
    [
      "a result's getter",
      "GET /any",
      (fail) => start({ any: () => Object.defineProperty({}, "status", { get: fail }) }),
    ],
    ["a body's toJSON", "GET /any", (fail) => start({ any: () => ({ status: 200, body: { toJSON: fail } }) })],
    ["a verifier", "GET /guarded", (fail) => start({}, { security: { key: fail } })],
    ["a middleware", "GET /any", (fail) => start({}, { middleware: fail })],
    [
      "a middleware, after the handler",
      "GET /any",
      (fail) => start({}, { middleware: (_, next) => next().then(fail) }),
    ],
    ["onError", "GET /any", (fail) => start({ any: () => raise(new HttpError(409)) }, { onError: fail })],
    [
      "a handler that meant to answer by itself",
      "GET /any",
      (fail) => start({ any: (_, { koa }) => fail(Object.assign(koa, { respond: false })) }),
    ],
  ]) {
    it(`by ${who} is a bare 500, and is logged once`, () =>
      withEach(THROWN, async (next) => {
        const { ask, errors } = await setUp(() => raise(next()));
        return async (name) => {
          const { body } = await ask(line, { headers: { key: "k" } });
          assert.deepEqual([body, errors.splice(0).length], [INTERNAL, 1], name);
        };
      }));
  }

  for (const name of ["file", "lines"]) {
    it(`by the stream of ${name} breaks it off, and is logged once`, () =>
      withEach(THROWN, async (next) => {
        const { ask, errors } = await start({ [name]: () => ({ status: 200, body: failing(["a"], next()) }) });
        return async (kind) => {
          await assert.rejects(ask(`GET /${name}`), kind);
          assert.equal(errors.splice(0).length, 1, kind);
        };
      }));
  }

  it("by a stream of events is its last event", () =>
    withEach(THROWN, async (next) => {
      const { ask } = await live({ events: () => ({ status: 200, body: failing([], next()) }) });
      return async (name) =>
        assert.equal((await ask("GET /events")).text, `event: error\ndata: ${JSON.stringify(INTERNAL)}\n\n`, name);
    }));

  it("by a source as it is closed is logged", () =>
    withEach(THROWN, async (next) => {
      const iterator = { next: () => new Promise(() => {}), return: () => raise(next()) };
      const { begin, errors } = await start({
        lines: () => ({ status: 200, body: { [Symbol.asyncIterator]: () => iterator } }),
      });
      return async () => {
        const { sent, response, abort } = begin("GET /lines");
        sent.end();
        await response;
        abort();
        await until(() => errors.pop());
      };
    }));

  it("after the headers have gone breaks the response off", async () => {
    const { ask } = await start({ any: (_, { koa }) => raise(new Error(koa.flushHeaders())) });
    await assert.rejects(ask("GET /any"));
  });

  it("behind a middleware that does not wait for next() is logged", async () => {
    const middleware = (koa, next) => {
      next();
      koa.status = 202;
    };
    const { ask, errors } = await start({ any: () => turn().then(() => raise(new Error("late"))) }, { middleware });
    assert.equal((await ask("GET /any")).status, 202);
    await until(() => errors.length > 0);
    assert.deepEqual(errors.map(String), ["Error: late"]);
  });

  it("inside a loop over the request is answered, and no more", async () => {
    const timers = [];
    const { setTimeout } = globalThis;
    const middleware = async (koa) => {
      for await (const _ of koa.req) throw new HttpError(422, "bad signature");
    };
    const { begin, errors } = await start({}, { middleware, onError: () => turn() });
    // The timer that gives up on the rest of the body is fired by hand.
    globalThis.setTimeout = (run, delay, ...rest) => {
      if (delay === 5000) timers.push(run);
      return setTimeout(run, delay, ...rest);
    };
    try {
      const { sent, response } = begin("POST /upload", { "content-type": BYTES, "content-length": 100 });
      const closed = new Promise((resolve) => sent.on("close", resolve));
      sent.write("amount=10");
      assert.deepEqual((await readResponse(response)).body, { code: 422, msg: "bad signature" });
      await until(() => timers.length > 0);
      for (const run of timers) run();
      await closed;
    } finally {
      globalThis.setTimeout = setTimeout;
    }
    assert.deepEqual(errors, []);
  });
});

describeWire("whatever is returned", ({ http2 }) => {
  const ok = (body, headers) => ({ status: 200, body, headers });
  it("by a handler, and cannot be sent, is a 500", () =>
    withEach(
      {
        "a status of 100": () => ({ status: 100, body: 1 }),
        "a status of 101": () => ({ status: 101, body: 1 }),
        "a symbol for a status": () => ({ status: Symbol("200") }),
        "a circular body": () => ok(circular()),
        "a revoked body": () => ok(revoked()),
        "a promise for a body": () => ok(Promise.reject(new Error("not awaited"))),
        "a stream under a bad status": () => ({ status: 0, body: missingFile() }),
        "a stream for a result": missingFile,
        "a length that is no number": () => ok(1, { "Content-Length": "x" }),
        "a bad header name": () => ok(1, { "a b": "1" }),
      },
      async (next) => {
        const { ask } = await start({ any: next });
        return async (name) => assert.deepEqual((await ask("GET /any")).body, INTERNAL, name);
      },
    ));

  it("as a stream that is not sent is closed", async () => {
    let body;
    const any = () => {
      body = missingFile();
      return { status: 205, body };
    };
    assert.equal((await (await start({ any })).ask("GET /any")).status, 205);
    await until(() => body.closed);
  });

  it("as headers cannot change how the body is framed", async () => {
    const headers = { "Content-Length": "99", "Transfer-Encoding": "gzip", "Keep-Alive": "timeout=1" };
    const answering = await start({ any: () => ok("abc", headers) });
    assert.equal((await answering.ask("GET /any")).body, "abc");
    const refusing = await start(
      { any: () => raise(new HttpError(409)) },
      { onError: () => ({ headers, body: "abc" }) },
    );
    assert.equal((await refusing.ask("GET /any")).body, "abc");
  });

  it("as headers that HTTP/2 cannot send twice is answered or reset", async () => {
    const { ask, errors } = await start({
      any: () => ({ status: 205, headers: { "Content-Language": ["en", "de"] } }),
    });
    const outcome = await ask("GET /any").catch((error) => error);
    assert.deepEqual([outcome.status ?? outcome.code, errors.length], http2 ? ["ERR_HTTP2_STREAM_ERROR", 1] : [205, 0]);
  });

  it("as a stream must have the length that it states, and an iterator's manners", () =>
    withEach(
      {
        "too short": () => ok(Readable.from(["abc"]), { "Content-Length": 9 }),
        "too long": () => ok(Readable.from(["abcd"]), { "Content-Length": 2 }),
        "promises that fail": () =>
          ok(["a", turn("b"), Promise.reject(new Error("c")), Promise.reject(new Error("d"))]),
        "no result": () => ok({ [Symbol.asyncIterator]: () => ({ next() {} }) }),
        "a number for a chunk": () => ok(Readable.from([1])),
      },
      async (next) => {
        const { ask, errors } = await start({ file: next });
        return async (name) => {
          await assert.rejects(ask("GET /file"), name);
          assert.equal(errors.splice(0).length, 1, name);
        };
      },
    ));

  it("by onError, and cannot be sent, is a 500", () =>
    withEach(
      {
        "a status of 100": () => ({ status: 100 }),
        "a circular body": () => ({ body: circular() }),
        "circular details": THROWN["circular details"],
        "a bad header": () => ({ headers: { a: "\n" } }),
        "getters that throw": () => trapped({}, "status"),
      },
      async (next) => {
        const { ask } = await start({}, { onError: next });
        return async (name) => assert.deepEqual((await ask("POST /upload", typed("a/b", "1"))).body, INTERNAL, name);
      },
    ));
});

describe("a WebSocket's handler", () => {
  for (const [when, talk] of [
    ["at once", (thrown) => raise(thrown)],
    ["after an item", (thrown) => failing([{ reply: "a" }], thrown)],
  ]) {
    it(`closes with 1011 whatever it throws ${when}`, () =>
      withEach(THROWN, async (next) => {
        const { url, errors } = await live({ talk: () => talk(next()) });
        return async (name) => {
          const messages = [];
          const socket = new WebSocket(`${url}/talk`).on("message", (data) => messages.push(JSON.parse(data)));
          const [code] = await once(socket, "close");
          assert.deepEqual([code, messages.at(-1), errors.splice(0).length], [1011, INTERNAL, 1], name);
        };
      }));
  }

  it("may return a stream that has already failed", async () => {
    const { client } = await live({ talk: missingFile });
    await assert.rejects(all(client.talk({ body: [] })), { code: 500 });
  });
});

describe("a listener of the app's error event", () => {
  it("that throws is a warning, and the caller is answered", async () => {
    const { ask, app } = await start({ any: () => raise(new Error("first")) });
    app.on("error", () => raise(new Error("second")));
    const printers = process.listeners("warning");
    const warned = once(process.removeAllListeners("warning"), "warning");
    const [{ body }, [warning]] = await Promise.all([ask("GET /any"), warned]);
    for (const printer of printers) process.on("warning", printer);
    assert.deepEqual([body, warning.message], [INTERNAL, "second"]);
  });
});
