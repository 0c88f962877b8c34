import assert from "node:assert/strict";
import { once } from "node:events";
import { Readable } from "node:stream";
import Koa from "koa";
import { WebSocket } from "ws";
import { HttpError } from "xidl-trait/runtime";
import { describeClients } from "../../support/deployments.js";
import { all, fixture, until } from "../../support/fixture.js";
import { endless, failing, settled } from "../../support/streams.js";

const generated = fixture(`
  interface Chat {
    @bidi_stream @get(path = "/rooms/{room}") void talk(uint8 room, string text, out string reply);
    @bidi_stream @http_bearer @cors("https://a.example") void guarded(string text, out string reply);
    @bidi_stream void report(string text, out int32 code, out string msg);
  };
`);
async function* talk({ path, body }) {
  for await (const { text } of body) yield { reply: `${path?.room} ${text}` };
}
const start = (api, options) =>
  generated({ talk, guarded: talk, ...api }, { security: { http_bearer: (token) => token === "t" }, ...options });
const path = { room: 1 };
const say = (...texts) => Readable.from(texts.map((text) => ({ text })));
const silence = () => new Readable({ read() {} });

async function* firstOf(source, signal) {
  for await (const item of source) {
    yield item;
    return void (await once(signal, "abort"));
  }
}

/** Connects with `ws`. `closed` gives the messages, and then the close code. */
async function connect(url, options) {
  const socket = new WebSocket(url, options);
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(data)));
  const closed = new Promise((resolve) => socket.on("close", (code) => resolve([...messages, code])));
  await once(socket, "open");
  return { socket, messages, closed };
}

describeClients("a WebSocket", ({ transport }) => {
  it("carries items both ways, and ends after the client's last", async () => {
    const { client } = await start();
    assert.deepEqual(await all(client.talk({ path, body: say("a", "é") })), [{ reply: "1 a" }, { reply: "1 é" }]);
  });

  it("works with ws under a plain app.listen(), after the app's middleware", async () => {
    const { router } = await start();
    const app = new Koa().use((koa, next) => next(koa.set("X-First", "1"))).use(router.routes());
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}/rooms/2`);
    const [[{ headers }]] = await Promise.all([once(socket, "upgrade"), once(socket, "open")]);
    socket.send('{"text":"a"}');
    socket.ping("xidl:end");
    const [[message], [code]] = await Promise.all([once(socket, "message"), once(socket, "close")]);
    assert.deepEqual([headers["x-first"], String(message), code], ["1", '{"reply":"2 a"}', 1000]);
    await new Promise((done) => server.close(done));
  });

  it("checks security and parameters before it opens", async () => {
    const { client, refusal } = await start();
    const refused = (code) => (transport === "got" ? { code } : { code: 502, message: /did not open/ });
    await assert.rejects(all(client.guarded({ body: say() })), refused(401));
    await assert.rejects(all(client.talk({ path: { room: 256 }, body: say() })), refused(400));
    const admitted = all(client.guarded({ body: say("a") }, { auth: { http_bearer: "t" } }));
    if (transport === "got") assert.equal((await admitted).length, 1);
    else await assert.rejects(admitted, /cannot set a WebSocket's header authorization/);
    assert.equal(await refusal("GET /rooms/1"), "426 this operation is a WebSocket");
    assert.match(await refusal("GET /rooms/1", { headers: { upgrade: "websocket", connection: "upgrade" } }), /^400 /);
  });

  it("admits another origin only by @cors or the option", async () => {
    const { url } = await start({}, { websocketOrigins: ["https://b.example"] });
    const from = (origin, route) => connect(url + route, { origin, headers: { authorization: "Bearer t" } });
    for (const origin of ["https://a.example", "null", "http://127.0.0.1:1"])
      await assert.rejects(from(origin, "/rooms/1"), /403/);
    for (const [origin, route] of [
      [url, "/rooms/1"],
      ["https://b.example", "/rooms/1"],
      ["https://a.example", "/guarded"],
    ])
      (await from(origin, route)).socket.close();
  });

  for (const [bad, msg, code, closure] of [
    ['{"text":1}', "item 2: body /text must be string", 400, 1008],
    ["{", "item 2: body is not valid JSON at position 1", 400, 1008],
    [Buffer.from("{}"), "item 2: body must be a text message", 400, 1008],
    [" ".repeat(101), "item 2: the item is larger than the limit of 100 bytes (limits.itemBytes)", 413, 1009],
  ]) {
    it(`ends with ${msg}`, async () => {
      const { url, errors } = await start({}, { limits: { itemBytes: 100 } });
      const { socket, closed } = await connect(`${url}/rooms/1`);
      for (const message of ['{"text":"a"}', bad]) socket.send(message);
      const [first, error, last] = await closed;
      assert.deepEqual([first, error.code, error.msg, last, errors], [{ reply: "1 a" }, code, msg, closure, []]);
    });
  }

  it("gives the client a handler's error, and hides an unexpected one", async () => {
    for (const [thrown, expected] of [
      [new HttpError(409, "full"), { code: 409, message: "full" }],
      [new Error("secret"), { code: 500, message: "Internal Server Error" }],
    ]) {
      const { client } = await start({ talk: () => failing([{ reply: "a" }], thrown) });
      const items = client.talk({ path, body: silence() });
      assert.deepEqual((await items.next()).value, { reply: "a" });
      await assert.rejects(items.next(), expected);
    }
  });

  it("does not take an item that looks like an error for one", async () => {
    const item = { code: 500, msg: "an item" };
    const { client } = await start({ report: () => [item, item] });
    assert.deepEqual(await all(client.report({ body: say() })), [item, item]);
  });

  it("is an error for both readers when it is cut", async () => {
    let ending;
    const { client } = await start({
      async *talk({ body }, { koa }) {
        yield { reply: "a" };
        koa.socket.destroy();
        ending = await all(body).catch(({ message }) => message);
      },
    });
    await assert.rejects(all(client.talk({ path, body: silence() })), /closed with code 1006/);
    await until(() => ending);
    assert.equal(ending, "body ended before it was complete");
  });

  it("holds both sources back for slow readers, and closes both when the client leaves", async () => {
    const long = "x".repeat(10_000);
    const [up, down] = [endless({ text: long }), endless({ reply: long })];
    // The platform's WebSocket can neither hold a server back, nor close before the server has read what was sent.
    const isHeld = transport === "got";
    let signal, unread;
    const { client, errors } = await start({
      talk(request, context) {
        signal = context.signal;
        unread = request.body;
        return isHeld ? down : firstOf(down, signal);
      },
    });
    const items = client.talk({ path, body: up });
    await items.next();
    assert.ok((await settled(() => up.taken + down.taken)) < 10_000);
    await items.return();
    if (!isHeld) await unread.return();
    await until(() => up.closed && down.closed && signal.aborted);
    assert.deepEqual(errors, []);
  });

  it("closes a handler that waits for items when ws goes away", async () => {
    let closed = false;
    const { url, errors } = await start({
      async *talk(request) {
        try {
          yield* talk(request);
        } finally {
          closed = true;
        }
      },
    });
    (await connect(`${url}/rooms/1`)).socket.terminate();
    await until(() => closed);
    assert.deepEqual(errors, []);
  });

  it("stops on the client's signal, and when the client's source fails", async () => {
    const { client } = await start();
    const signal = AbortSignal.timeout(20);
    await assert.rejects(all(client.talk({ path, body: silence() }, { signal })), { name: "TimeoutError" });
    await assert.rejects(all(client.talk({ path, body: failing([], new Error("keyboard")) })), /keyboard/);
  });

  it("is pinged while idle, and told when the server closes", async () => {
    const { url, close } = await start({}, { heartbeat: 5 });
    const { socket, closed } = await connect(`${url}/rooms/1`);
    await once(socket, "ping");
    await close({ timeout: 60_000 });
    assert.deepEqual(await closed, [{ code: 503, msg: "the server is shutting down" }, 1001]);
  });

  it("answers pings, but keeps no pongs for a peer that does not read", async () => {
    const sockets = [];
    const middleware = (koa, next) => next(sockets.push(koa.socket));
    const { socket } = await connect(`${(await start({}, { middleware })).url}/rooms/1`);
    const [served] = sockets;
    socket.ping("a");
    assert.equal(String(await once(socket, "pong")), "a");
    socket.pause();
    for (let count = 0; count < 100_000; count++) socket.ping(Buffer.alloc(125));
    await until(() => served.bytesRead > 13_000_000);
    assert.ok(served.writableLength < 1000, `${served.writableLength}`);
    socket.terminate();
  });

  it("is dropped at the deadline of close() if its peer does not answer", async () => {
    const { url, close } = await start();
    const { socket } = await connect(`${url}/rooms/1`);
    socket.pause();
    await close({ timeout: 20 });
    socket.resume();
    await once(socket, "close");
  });
});
