import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { folder } from "../test/support/scratch.js";

/** Load comes from wrk: on two cores, a client in JavaScript cannot keep a server busy without pipelining. */
async function wrk(url, { method, headers = {}, body }, seconds) {
  const script = `wrk.method = "${method}"\n${body === undefined ? "" : `wrk.body = [==[${body}]==]`}`;
  const flags = [
    ...["-t1", "-c32", `-d${seconds}s`, "--timeout", "60s"],
    ...["-s", join(folder({ "request.lua": script }), "request.lua")],
    ...Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]),
  ];
  const { stdout } = await promisify(execFile)("wrk", [...flags, url]).catch((error) => {
    throw error.code === "ENOENT" ? new Error("this part of the benchmark needs `wrk` on the PATH") : error;
  });
  assert.doesNotMatch(stdout, /Socket errors/);
  const figure = (pattern) => Number(pattern.exec(stdout)?.[1] ?? 0);
  return {
    count: figure(/(\d+) requests in/),
    refused: figure(/Non-2xx or 3xx responses: (\d+)/),
    rate: figure(/Requests\/sec:\s*([\d.]+)/),
  };
}

/**
 * One request, again and again. One answer must have `status`, and all others must agree with it on success or failure.
 * `busy` is the server's share of a core, which shows that it is the bottleneck.
 */
export async function load(server, { path, ...request }, status, seconds) {
  const url = server.url + path;
  const sample = await fetch(url, request);
  assert.equal(sample.status, status, await sample.text());
  const before = await server.stats();
  const { count, refused, rate } = await wrk(url, request, seconds);
  assert.equal(refused, sample.ok ? 0 : count);
  return { rate, busy: ((await server.stats()).cpuSeconds - before.cpuSeconds) / (count / rate) };
}
