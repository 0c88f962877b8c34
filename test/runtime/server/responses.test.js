import assert from "node:assert/strict";
import { HttpError } from "xidl-trait/runtime";
import { describeWire } from "../../support/deployments.js";
import { fixture, until } from "../../support/fixture.js";
import { answer, array, binary, get, gives, integer, object, post, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const pet = object({ id: integer }, ["id"], { xml: { name: "pet" } });
const responds = (id, responses) => get(id, [], { responses });
const headers = {
  "X-Count": { schema: integer, required: true },
  "X-Tags": { schema: array(string) },
  "X-Note": { schema: string },
  "Set-Cookie": { schema: string },
};
const start = fixture(
  openapi({
    "/any": responds("any", { 200: answer({}), 404: { description: "None" } }),
    "/pet": gives("pet", pet),
    "/headed": responds("headed", { 200: { description: "Done", headers } }),
    "/ranges": responds("ranges", { 404: answer(integer), "4XX": answer(string), default: answer(pet) }),
    "/either": responds("either", {
      200: {
        description: "Done",
        content: { "application/xml": { schema: pet }, "application/json": { schema: pet } },
      },
    }),
    "/variants": responds("variants", {
      200: { description: "Done", content: { "application/json": { schema: pet }, "text/csv": { schema: string } } },
    }),
    "/image": gives("image", binary, "image/*"),
    "/moved": responds("moved", { 302: { description: "Moved", headers: { Location: { schema: string } } } }),
    "/add": post("add", pet),
  }),
);

/** Serves one operation that returns `result`, or throws it if it is an error. */
const returning = (name, result, options) =>
  start({ [name]: () => (result instanceof Error ? Promise.reject(result) : result) }, options);
const INTERNAL = { code: 500, msg: "Internal Server Error" };

describeWire("a response", () => {
  for (const body of [null, "ok", "<b>", "", 0, false]) {
    it(`has ${JSON.stringify(body)} as JSON`, async () => {
      const { ask, client } = await returning("any", { status: 200, body });
      const { status, headers, text } = await ask("GET /any");
      assert.deepEqual([status, headers["content-type"], text], [200, "application/json", JSON.stringify(body)]);
      assert.deepEqual(await client.any(), { status: 200, body });
    });
  }

  it("may be an empty 404", async () => {
    const { ask, client } = await returning("any", { status: 404 });
    const { status, headers, text } = await ask("GET /any");
    assert.deepEqual([status, headers["content-type"], text], [404, undefined, ""]);
    assert.deepEqual(await client.any(), { status: 404 });
  });

  it("has typed headers, several cookies, and nothing for what is left out", async () => {
    const cookies = ["a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "b=2"];
    const given = { "X-Count": 3, "X-Tags": ["a", "b"], "Set-Cookie": cookies };
    const { ask, client } = await returning("headed", { status: 200, headers: { ...given, "X-Note": undefined } });
    const { headers } = await ask("GET /headed");
    assert.deepEqual(
      ["x-count", "x-tags", "set-cookie", "x-note"].map((name) => headers[name]),
      ["3", "a,b", cookies, undefined],
    );
    assert.deepEqual(await client.headed(), { status: 200, headers: given });
  });

  it("cannot have a header split by a handler's value", async () => {
    const result = { status: 200, headers: { "X-Count": 1, "X-Note": "a\r\nSet-Cookie: admin=1" } };
    const { status, headers } = await (await returning("headed", result)).ask("GET /headed");
    assert.deepEqual([status, headers["set-cookie"], headers["x-count"]], [500, undefined, undefined]);
  });

  for (const result of [
    { status: 404, body: 1 },
    { status: 418, body: "tea" },
    { status: 503, body: { id: 1 } },
  ]) {
    it(`finds the code, the range or the default for ${result.status}`, async () => {
      const { client } = await returning("ranges", result, { validateResponses: true });
      assert.deepEqual(await client.ranges(), result);
    });
  }

  it("is picked by Accept, JSON first", async () => {
    const { ask } = await returning("either", { status: 200, body: { id: 1 } });
    for (const [accept, type] of [
      [undefined, "json"],
      ["application/*", "json"],
      ["application/xml", "xml"],
      ["application/json;q=0.5, application/xml", "xml"],
      ["application/json;q=0, */*", "xml"],
      ["application/json; charset=UTF-8", "json"],
    ]) {
      const { headers } = await ask("GET /either", { headers: { accept } });
      assert.deepEqual(
        [headers["content-type"].split(";")[0], /^Accept$|, Accept$/.test(headers.vary)],
        [`application/${type}`, true],
        accept,
      );
    }
  });

  it("is a 406 before the handler runs", async () => {
    const { refusal, calls } = await start();
    const error = await refusal("GET /either", { headers: { accept: "text/html" } });
    assert.deepEqual([error, calls], ["406 the response is application/json or application/xml", []]);
  });

  it("has the contentType that the handler chose", async () => {
    const csv = { status: 200, contentType: "text/csv", body: "id\n1" };
    assert.deepEqual(await (await returning("variants", csv)).client.variants(), csv);
    const { ask } = await returning("image", { status: 200, contentType: "image/png", body: Buffer.of(1) });
    assert.equal((await ask("GET /image")).headers["content-type"], "image/png");
  });

  it("may be a redirect, which the client does not follow", async () => {
    const moved = { status: 302, headers: { Location: "/any" } };
    assert.deepEqual(await (await returning("moved", moved)).client.moved(), moved);
  });

  for (const [name, result, fault] of [
    ["pet", { status: 200, body: { id: "1" } }, /body \/id must be integer/],
    ["pet", { status: 201, body: { id: 1 } }, /the status 201 is not declared/],
    ["pet", undefined, /the handler must return \{ status, body \}/],
    ["headed", { status: 200 }, /X-Count is required/],
    ["any", { status: 404, body: 1 }, /no body is declared/],
  ]) {
    it(`is a 500 under validateResponses where ${fault.source}`, async () => {
      const { ask, errors } = await returning(name, result, { validateResponses: true });
      assert.deepEqual((await ask(`GET /${name}`)).body, INTERNAL);
      assert.match(errors[0].message, fault);
    });
  }

  it("is a 500 without the body that it declares, whatever the options", async () => {
    const { ask, errors } = await returning("pet", { status: 200 });
    assert.deepEqual((await ask("GET /pet")).body, INTERNAL);
    assert.match(errors[0].message, /the body is missing/);
  });

  it("is checked as it is sent, where a Date is a string and undefined is absent", async () => {
    const dated = fixture(
      openapi({ "/": gives("one", object({ at: string }, ["at"], { additionalProperties: false })) }),
    );
    const one = () => ({ status: 200, body: { at: new Date(0), more: undefined } });
    const { ask } = await dated({ one }, { validateResponses: true });
    assert.deepEqual((await ask("GET /")).body, { at: "1970-01-01T00:00:00.000Z" });
  });
});

describeWire("an error", () => {
  it("is sent as it is if it is an HttpError", async () => {
    const { ask, errors } = await returning("pet", new HttpError(400, "invalid name"));
    assert.deepEqual([(await ask("GET /pet")).text, errors], ['{"code":400,"msg":"invalid name"}', []]);
  });

  it("is otherwise emitted, and leaks nothing", async () => {
    const thrown = Object.assign(new Error("password"), { status: 404 });
    const { ask, errors } = await returning("pet", thrown);
    assert.deepEqual([(await ask("GET /pet")).body, errors], [INTERNAL, [thrown]]);
  });

  it("is a 500 if it comes from a client that the handler called", async () => {
    const upstream = await returning("pet", new HttpError(401, "bad upstream key"));
    const { ask, errors } = await start({ pet: () => upstream.client.pet() });
    assert.deepEqual([(await ask("GET /pet")).body, errors[0].code], [INTERNAL, 401]);
  });

  it("can be reshaped by onError", async () => {
    const onError = (error) => ({ status: 422, headers: { "X-Was": `${error.code}` }, body: error.details });
    const { status, headers, body } = await (await start({}, { onError })).ask("POST /add", { json: {} });
    assert.deepEqual(
      [status, headers["x-was"], body],
      [422, "400", [{ in: "body", pointer: "/id", message: "is required" }]],
    );
  });

  it("is a 500 if onError fails", async () => {
    const { ask, errors } = await start({}, { onError: () => Promise.reject(new Error("oops")) });
    assert.deepEqual([(await ask("POST /add")).body, errors.map(String)], [INTERNAL, ["Error: oops"]]);
  });
});

describeWire("a handler's signal", () => {
  it("aborts when the caller goes away, and not after an answer", async () => {
    const signals = [];
    const { client, errors } = await start({
      any: (_, { signal }) => signals.push(signal) && { status: 404 },
      pet: (_, { signal }) =>
        signals.push(signal) &&
        new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason))),
    });
    await client.any();
    const controller = new AbortController();
    const waiting = assert.rejects(client.pet({}, { signal: controller.signal }), { name: "AbortError" });
    await until(() => signals.length === 2);
    controller.abort();
    await Promise.all([waiting, until(() => signals[1].aborted)]);
    assert.deepEqual([signals[0].aborted, errors], [false, []]);
  });

  it("survives a spread of the context", async () => {
    let copy;
    const any = (_, context) => {
      copy = { ...context };
      return { status: 404 };
    };
    await (await start({ any })).ask("GET /any");
    assert.ok(copy.signal instanceof AbortSignal);
  });

  it("survives freezing the context, and copying its descriptors", async () => {
    const signals = [];
    const ways = [Object.freeze, (it) => Object.create(null, Object.getOwnPropertyDescriptors(it)), Object.create];
    const any = (_, context) => {
      signals.push(ways[signals.length](context).signal === context.signal && context.signal instanceof AbortSignal);
      return { status: 404 };
    };
    const { ask } = await start({ any });
    for (const _ of ways) await ask("GET /any");
    assert.deepEqual(signals, [true, true, true]);
  });
});
