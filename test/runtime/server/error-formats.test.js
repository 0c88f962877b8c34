import assert from "node:assert/strict";
import { Router } from "@koa/router";
import { HttpError } from "xidl-trait/runtime";
import { describeClients, describeWire } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { listen } from "../../support/module.js";

const SPEC = `
  interface Pets { @get("/pets/{id}") string find(long id); };
  interface Orders { @post("/orders") void order(); };`;
const PROBLEM = "application/problem+json";
const start = fixture(SPEC);

class OutOfStock extends HttpError {
  toJSON() {
    return { ...super.toJSON(), type: "https://shop.example/out-of-stock", left: 0 };
  }
}
const THROWN = [new HttpError(409, "it is sold", { since: 1 }), new OutOfStock(409, "none left"), new Error("secret")];
const api = {
  find({ path }) {
    throw THROWN[path.id];
  },
};

describeWire("errors as problems", () => {
  it("have RFC 9457's members and media type, and nothing of an unexpected throw", async () => {
    const { ask } = await start(api, { errorFormat: "problem" });
    const problem = (status, title, detail, more) => ({ type: "about:blank", title, status, detail, ...more });
    const details = [{ in: "path", pointer: "/id", message: "must be integer" }];
    for (const [id, expected] of [
      [0, problem(409, "Conflict", "it is sold", { details: { since: 1 } })],
      [1, problem(409, "Conflict", "none left", { type: "https://shop.example/out-of-stock", left: 0 })],
      [2, problem(500, "Internal Server Error", "Internal Server Error")],
      ["x", problem(400, "Bad Request", "path /id must be integer", { details })],
    ]) {
      const { status, headers, text } = await ask(`GET /pets/${id}`);
      assert.deepEqual([status, headers["content-type"], JSON.parse(text)], [expected.status, PROBLEM, expected]);
    }
  });

  it("are also what onError's HttpError and onError's own failure become", async () => {
    const answers = [
      () => new HttpError(410, "gone"),
      () => assert.fail("oops"),
      () => ({ body: { own: true } }),
      () => ({ status: 422 }),
    ];
    const { ask } = await start(api, { errorFormat: "problem", onError: () => answers.shift()() });
    const seen = [];
    while (answers.length > 0) {
      const { status, headers, text } = await ask("GET /pets/0");
      seen.push([status, headers["content-type"], JSON.parse(text).status]);
    }
    assert.deepEqual(seen, [
      [410, PROBLEM, 410],
      [500, PROBLEM, 500],
      [409, "application/json", undefined],
      [422, PROBLEM, 422],
    ]);
  });
});

describeClients("a client that meets a problem", () => {
  it("throws what it would for the other format", async () => {
    for (const errorFormat of ["problem", "code-msg"]) {
      const { client } = await start(api, { errorFormat });
      const expected = { name: "HttpError", status: 409, code: 409, message: "it is sold", details: { since: 1 } };
      await assert.rejects(client.find({ path: { id: 0 } }), expected);
    }
  });

  it("takes the title of one that has no detail", async () => {
    const onError = () => ({ headers: { "Content-Type": PROBLEM }, body: { title: "Out of credit" } });
    const { client } = await start(api, { onError });
    await assert.rejects(client.find({ path: { id: 0 } }), { status: 409, message: "Out of credit" });
  });
});

describe("under serve, a request that no operation takes", () => {
  it("goes through onError and the format, and keeps its Allow", async () => {
    const seen = [];
    const { createPetsRouter } = await start.load();
    const onError = ({ status }) => void seen.push(status);
    const { url } = await listen(createPetsRouter(api, { errorFormat: "problem", onError }));
    const [missing, refused] = [await send(url, "GET /nothing"), await send(url, "PUT /pets/1")];
    assert.deepEqual([missing.headers["content-type"], JSON.parse(missing.text).status], [PROBLEM, 404]);
    assert.deepEqual([JSON.parse(refused.text).title, refused.headers.allow], ["Method Not Allowed", "HEAD, GET"]);
    assert.equal((await send(url, "OPTIONS /pets/1")).status, 200);
    assert.deepEqual(seen, [404, 405]);
  });

  it("is answered by the router that has its path, else its prefix, else by the first", async () => {
    const { createPetsRouter, createOrdersRouter } = await start.load();
    const named = (name, prefix) => ({ prefix, partial: true, onError: () => ({ body: name }) });
    const { url } = await listen([
      new Router().get("/health", () => {}),
      createPetsRouter({}, named("first", "/v1")),
      createOrdersRouter({}, named("orders", "/v1")),
      new Router().use("/v1/:tenant/old", createPetsRouter({}, named("nested")).routes()),
    ]);
    for (const [line, status, name] of [
      ["GET /v1/orders", 405, "orders"],
      ["GET /v1/nothing", 404, "first"],
      ["GET /v1/a/old/nothing", 404, "nested"],
      ["GET /v1/a/older", 404, "first"],
      ["PUT /health", 405, "first"],
    ]) {
      const answer = await send(url, line);
      assert.deepEqual([answer.status, answer.body], [status, name], line);
    }
  });

  it("is JSON with no generated router too, and no unknown format starts", async () => {
    const { url } = await listen(new Router());
    assert.deepEqual((await send(url, "GET /")).body, { code: 404, msg: "Not Found" });
    for (const errorFormat of ["rfc9457", "toString"])
      await assert.rejects(start(api, { errorFormat }), /errorFormat must be "code-msg" or "problem"/);
  });
});
