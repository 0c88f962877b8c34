import assert from "node:assert/strict";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { WebSocket } from "ws";
import { startCli } from "../support/daemon.js";
import { send } from "../support/http.js";
import { spawnCli } from "../support/process.js";
import { folder, writeFiles } from "../support/scratch.js";

const api = (more = "") => `#include "item.idl"\ninterface Shop { @get Item find(); ${more} };\n`;
const item = (field) => `struct Item { string ${field}; };\n`;

describe("mock --watch", () => {
  let mock;
  afterEach(async () => assert.equal(await mock.stop(), 0));

  /** Waits for a run that prints `pattern`, on either pipe, and for the watching after it. */
  const ran = (pattern) =>
    mock.until(new RegExp(`^(?=[\\s\\S]*${pattern.source})(?=[\\s\\S]*watching \\d+ files? )[\\s\\S]*`));
  const LOADED = /mocking .* at (http:\S+)\n/;

  it("follows the spec, what it includes and the config, and keeps the last good contract", async () => {
    const cwd = folder({ "api.idl": api(), "item.idl": item("first") });
    mock = startCli(cwd, "mock", "api.idl", "--watch", "--port", "0");
    const [, url] = await ran(LOADED);
    const found = async () => Object.keys((await send(url, "GET /find")).body);
    const save = (files, pattern = LOADED) => {
      writeFiles(cwd, files);
      return ran(pattern);
    };
    assert.deepEqual(await found(), ["first"]);

    assert.equal((await save({ "item.idl": item("second") }))[1], url);
    assert.deepEqual(await found(), ["second"]);
    assert.match((await send(url, "GET /docs/openapi.json")).text, /"second"/);

    await save({ "item.idl": "struct {" }, /item\.idl:1:8: error[\s\S]*still mocking/);
    assert.deepEqual(await found(), ["second"]);
    rmSync(join(cwd, "item.idl"));
    await ran(/error\[[\s\S]*still mocking/);
    await save({ "item.idl": item("third") });
    await save({ "api.idl": `${api()}interface Twin { @get long find(); };` }, /route-clash[\s\S]*still mocking/);
    assert.deepEqual(await found(), ["third"]);

    await save({ "api.idl": api("void add();") });
    assert.deepEqual([(await send(url, "POST /add")).status, (await send(url, "GET /add")).status], [204, 405]);
    await save({ "xidl-trait.config.yaml": "includeOperation: [find]\n" });
    assert.equal((await send(url, "POST /add")).status, 404);
  });

  it("waits for a first contract without errors, and keeps a WebSocket open across a reload", async () => {
    const cwd = folder({ "api.idl": api("@bidi_stream void chat(in string text, out long count);") });
    mock = startCli(cwd, "mock", "api.idl", "-w", "--port", "0");
    assert.doesNotMatch((await ran(/error\[/)).text, /mocking/);
    writeFiles(cwd, { "item.idl": item("first") });
    const [, url] = await ran(LOADED);
    const socket = new WebSocket(`${url}/chat`);
    await once(socket, "open");
    writeFiles(cwd, { "api.idl": api() });
    await ran(LOADED);
    socket.send('{"text":"hi"}');
    assert.equal(String((await once(socket, "message"))[0]), '{"count":1}');

    const second = await spawnCli(cwd, "mock", "api.idl", "-w", "--port", new URL(url).port);
    assert.equal(second.code, 1);
    assert.match(second.stderr, /the port is in use/);
  });
});
