import assert from "node:assert/strict";
import { describeWire } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { get, gives, integer, parameter, post, string } from "../../support/schemas.js";
import { openapi, operation } from "../../support/specs.js";

const inPath = (...names) => names.map((name) => parameter("path", name, string));
const needs = (place, name) => parameter(place, name, string, { required: true });

const start = fixture({
  ...openapi({
    "/": get("root"),
    "/jobs/{id}": { ...get("getJob", inPath("id")), delete: operation("deleteJob", { parameters: inPath("id") }) },
    "/jobs/latest": get("latest"),
    "/jobs:purge": get("purge"),
    "/jobs/{id}:cancel": get("cancel", inPath("id")),
    "/tasks/{task-id}": get("task", inPath("task-id")),
    "/Items({id})": get("item", inPath("id")),
    "/f/{name}.{ext}": get("file", inPath("name", "ext")),
    "/{a}/x/y": get("late", inPath("a")),
    "/p/{b}/{c}": get("early", inPath("b", "c")),
    "/p/dead/end/here": get("deadEnd"),
    "/a+b/*/(c)": get("marks"),
    "/café au lait": get("accents"),
    "/slash/": get("slash"),
    "/raw/{+rest}": get("rest", inPath("rest")),
    "/page": gives("page", string, "text/plain"),
    "/act#List": get("list", [needs("query", "list")]),
    "/act#Tag": get("tag", [needs("header", "X-Tag")]),
    "/act": get("plain"),
    "/by/{name}": get("byName", inPath("name")),
    "/by/{id}": get("byId", [parameter("path", "id", integer)]),
    "/search": {
      query: post("search", string).post,
      additionalOperations: { PURGE: operation("flush") },
    },
  }),
  openapi: "3.2.0",
});

describeWire("routing", () => {
  for (const [target, name, path] of [
    ["/", "root"],
    ["/jobs/latest", "latest"],
    ["/jobs/l%61test", "getJob", { id: "latest" }],
    ["/jobs/7", "getJob", { id: "7" }],
    ["/jobs:purge", "purge"],
    ["/jobs/7:cancel", "cancel", { id: "7" }],
    ["/tasks/t1", "task", { "task-id": "t1" }],
    ["/Items(5)", "item", { id: "5" }],
    ["/f/a.tar.gz", "file", { name: "a.tar", ext: "gz" }],
    ["/p/x/y", "early", { b: "x", c: "y" }],
    ["/p/dead/end", "early", { b: "dead", c: "end" }],
    ["/a+b/*/(c)", "marks"],
    ["/caf%C3%A9%20au%20lait", "accents"],
    ["/slash/", "slash"],
    ["/raw/a/b%20c/", "rest", { rest: "a/b c/" }],
    ["/jobs/x%2541", "getJob", { id: "x%41" }],
    ["/jobs/a%2Fb", "getJob", { id: "a/b" }],
    ["/jobs/a+b", "getJob", { id: "a+b" }],
    ["/act?list=1", "list"],
    ["/act", "plain"],
    ["/by/7", "byId", { id: 7 }],
    ["/by/ann", "byName", { name: "ann" }],
  ]) {
    it(`takes ${target} to ${name}`, async () => {
      const call = await (await start()).call(`GET ${target}`);
      assert.deepEqual([call.name, call.request.path], [name, path]);
    });
  }

  it("finds nothing for a near miss", async () => {
    const { refusal } = await start();
    const misses = ["/jobs:other", "/JOBS/7", "/items(5)", "/jobs/", "/jobs/7/", "/slash", "/f/a", "/aab/z/c", "/raw/"];
    for (const target of misses) assert.equal(await refusal(`GET ${target}`), "404 Not Found", target);
  });

  it("refuses a path value that is not UTF-8", async () => {
    const { refusal } = await start();
    assert.equal(await refusal("GET /jobs/%ff"), "400 path /id is not valid percent-encoded UTF-8");
  });

  it("tells routes of one shape apart by a required header", async () => {
    assert.equal((await (await start()).call("GET /act", { headers: { "x-tag": "a" } })).name, "tag");
  });

  it("falls back from a literal that lacks the method", async () => {
    assert.deepEqual(await (await start()).handed("DELETE /jobs/latest"), { path: { id: "latest" } });
  });

  it("answers another method with 405 and Allow", async () => {
    const { status, headers, body } = await (await start()).ask("POST /jobs/7");
    assert.deepEqual([status, body], [405, { code: 405, msg: "Method Not Allowed" }]);
    assert.deepEqual(headers.allow.split(", ").sort(), ["DELETE", "GET", "HEAD"]);
  });

  it("answers HEAD as GET, without the body", async () => {
    const { ask } = await start({ page: () => ({ status: 200, body: "héllo" }) });
    const { status, headers, text } = await ask("HEAD /page");
    assert.deepEqual([status, headers["content-length"], text], [200, "6", ""]);
  });

  it("serves QUERY and methods of the contract's own", async () => {
    const { client, calls, call } = await start();
    assert.equal((await call("PURGE /search")).name, "flush");
    await client.flush();
    await client.search({ body: "cats" });
    assert.deepEqual(calls.at(-1).request, { body: "cats" });
  });

  it("is reached by the client on every kind of route", async () => {
    const { client, calls } = await start();
    for (const [name, path] of [
      ["getJob", { id: "a/b" }],
      ["getJob", { id: "a?b#c%41" }],
      ["cancel", { id: "x:y" }],
      ["file", { name: "a", ext: "tar.gz" }],
      ["rest", { rest: "a/b c" }],
      ["accents"],
      ["marks"],
    ]) {
      await client[name]({ path });
      assert.deepEqual([calls.at(-1).name, calls.at(-1).request.path], [name, path]);
    }
  });

  it("does not let the client send a path value that would lead elsewhere", async () => {
    const { client, calls } = await start();
    for (const id of ["..", ".", "", undefined]) await assert.rejects(client.getJob({ path: { id } }), TypeError);
    await assert.rejects(client.rest({ path: { rest: "a/../b" } }), /must not be "." or ".."/);
    assert.deepEqual(calls, []);
  });
});
