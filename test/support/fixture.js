import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import Koa from "koa";
import { current, deploy } from "./deployments.js";
import { open, send } from "./http.js";
import { importSpec } from "./module.js";

/**
 * Generates a spec once for many tests. Calling the result serves it until the test ends; an operation that `api`
 * leaves out answers 204 and is noted in `calls`. What the app's `error` event gets is in `errors`.
 */
export function fixture(spec, settings) {
  const generated = {};
  const load = ({ transport } = current) =>
    (generated[transport] ??= importSpec(spec, { name: "Test", transport, ...settings }));
  const start = async (api = {}, { client, mount, ...options } = {}) => {
    const module = await load();
    const [calls, errors] = [[], []];
    const note = (name) => (request, context) => {
      calls.push({ name, request, auth: context.auth });
      return { status: 204 };
    };
    const router = module.createTestRouter(new Proxy(api, { get: (_, name) => api[name] ?? note(name) }), options);
    const app = new Koa().on("error", (error) => errors.push(error));
    const { url, close, got, sockets } = await deploy(mount?.(router, app) ?? router, app);
    const ask = (line, message) => send(url, line, message);
    /** The call that a raw request leads to. */
    const call = async (line, message) => {
      const { status, text } = await ask(line, message);
      assert.equal(status, 204, `${line} gave ${status} ${text} ${errors[0]?.stack ?? ""}`);
      return calls.at(-1);
    };
    const handed = async (line, message) => (await call(line, message)).request;
    /** A raw request's error, as `400 the message`. */
    const refusal = async (line, message) => {
      const { status, body } = await ask(line, message);
      return `${status} ${body.msg ?? body}`.trim();
    };
    const caller = new module.TestClient(url, { got, ...client });
    const begin = (line, headers) => open(url, line, headers);
    return {
      url,
      app,
      sockets,
      close,
      module,
      router,
      calls,
      errors,
      ask,
      begin,
      call,
      handed,
      refusal,
      client: caller,
    };
  };
  return Object.assign(start, { load });
}

/** A body of any media type, for `send`. */
export const typed = (type, body, headers) => ({ body, headers: { "content-type": type, ...headers } });

export async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** Waits for something that has no event of its own. */
export async function until(holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 2000, `never true: ${holds}`);
    await sleep(5);
  }
}
