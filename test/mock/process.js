import assert from "node:assert/strict";
import { startCli } from "../support/daemon.js";
import { send } from "../support/http.js";
import { folder } from "../support/scratch.js";
import { operation } from "../support/specs.js";

/** The line with the address, and the one on the docs page. They come through two pipes, and so in either order. */
export const STARTED = /^(?=[\s\S]*mocking .* at (http:\S+)\n)(?=[\s\S]*?^(.*docs page.*)\n)[\s\S]*/m;

/** Runs a mock, as a process, for the tests of the enclosing `describe`. */
export function useMock(files, ...args) {
  const mock = {};
  before(async () => {
    mock.cwd = folder(files);
    mock.process = startCli(mock.cwd, "mock", ...args, "--port", "0");
    const started = await mock.process.until(STARTED);
    Object.assign(mock, { url: started[1], docs: started[2], output: started.text });
  });
  after(async () => assert.equal(await mock.process.stop(), 0));
  /** The response, with its line of the log. */
  mock.send = async (line, options) => {
    const response = await send(mock.url, line, options);
    const [, log] = await mock.process.until(/(.*)\n/);
    return { ...response, log, reason: response.headers["x-mock-reason"] };
  };
  /** The status, media type and text of an answer. */
  mock.read = async (line, headers) => {
    const { status, headers: sent, text } = await mock.send(line, { headers });
    return [status, sent["content-type"]?.split(";")[0], text];
  };
  return mock;
}

export const prefer = (text) => ({ headers: { prefer: text } });

/** The paths of a document with one GET for each name. Each has `responses`, by status, and any other `fields`. */
export function gets(responsesByName, fields) {
  const described = (responses) =>
    Object.fromEntries(Object.entries(responses).map(([status, rest]) => [status, { description: "", ...rest }]));
  return Object.fromEntries(
    Object.entries(responsesByName).map(([name, responses]) => [
      `/${name}`,
      { get: operation(name, { responses: described(responses), ...fields }) },
    ]),
  );
}
