import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { launchBrowser, screenshot, tryOut } from "../support/browser.js";
import { content, openapi, operation } from "../support/specs.js";
import { gets, useMock } from "./process.js";

describe("the mock in Chromium", () => {
  const pet = { type: "object", required: ["name"], properties: { name: { type: "string" } } };
  const fault = { description: "", ...content({ type: "object", properties: { why: { type: "string" } } }) };
  const header = (example) => ({ schema: { type: "string" }, example });
  const saved = { description: "", headers: { "X-Version": header("7") }, ...content(pet) };
  const paths = {
    "/pet": {
      put: operation("save", {
        security: [{ token: [] }],
        requestBody: content(pet),
        responses: { 200: saved, 401: fault, 409: fault, 422: fault },
      }),
    },
    ...gets({ login: { 204: { headers: { "Set-Cookie": header("session=1") } } } }),
    ...gets({ me: { 200: content(pet) } }, { security: [{ session: [] }], "x-xidl-cors": ["https://app.example"] }),
    ...gets({ socket: { 101: {} } }, { "x-xidl-websocket": { sends: { type: "integer" } } }),
    ...gets({ events: { 200: content(pet, "text/event-stream") } }),
  };
  const securitySchemes = {
    token: { type: "http", scheme: "bearer" },
    session: { type: "apiKey", in: "cookie", name: "session" },
  };
  const files = { "a.json": openapi(paths, { securitySchemes }, { servers: [{ url: "https://api.example" }] }) };
  const mock = useMock(files, "a.json", "--prefix", "/v1");
  const closed = useMock(files, "a.json", "--no-cors");

  const site = createServer((_, response) => response.setHeader("content-type", "text/html").end("<p>A front end"));
  let browser;
  let page;
  before(async () => {
    await once(site.listen(0, "127.0.0.1"), "listening");
    browser = await launchBrowser();
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${site.address().port}`);
  });
  after(async () => {
    await browser.close();
    site.close();
  });

  /** What the page can see of an answer. */
  const call = (url, init) =>
    page.evaluate(
      async ([to, given]) => {
        const response = await fetch(to, { credentials: "include", ...given });
        return { status: response.status, text: await response.text(), headers: Object.fromEntries(response.headers) };
      },
      [url, init],
    );
  const put = (headers, body = '{"name":"Rex"}') => ({
    method: "PUT",
    headers: { "content-type": "application/json", authorization: "Bearer x", ...headers },
    body,
  });

  it("takes a call with credentials from another origin, and shows its headers", async () => {
    const { status, text, headers } = await call(`${mock.url}/pet`, put());
    assert.deepEqual([status, text, headers["x-version"]], [200, '{"name":"name"}', "7"]);
    assert.equal((await call(`${mock.url}/pet`, put({ prefer: "code=409" }))).status, 409);
    assert.equal((await call(`${mock.url}/pet?__code=409`, put())).status, 409);
  });

  it("shows the page refusals, their reasons and misses", async () => {
    const { status, text, headers } = await call(`${mock.url}/pet`, put({}, "{}"));
    assert.deepEqual([status, text, headers["x-mock-reason"]], [422, '{"why":"why"}', "body/name is required"]);
    assert.equal((await call(`${mock.url}/pet`, put({ authorization: "" }))).headers["www-authenticate"], "Bearer");
    assert.equal((await call(`${mock.url}/nothing`, put())).status, 404);
    assert.equal((await call(`${mock.url}/me`, put())).status, 405);
  });

  it("sets a cookie and gets it back, where the contract lists another origin", async () => {
    assert.equal((await call(`${mock.url}/me`)).status, 401);
    await call(`${mock.url}/login`);
    assert.equal((await call(`${mock.url}/me`)).status, 200);
  });

  it("serves its EventSource and its WebSocket", async () => {
    const received = await page.evaluate((url) => {
      const first = (source) =>
        new Promise((resolve, reject) => {
          source.onmessage = ({ data }) => resolve(data, source.close());
          source.onerror = () => reject(new Error("refused"));
        });
      const events = new EventSource(`${url}/events`, { withCredentials: true });
      return Promise.all([events, new WebSocket(`${url}/socket`)].map(first));
    }, mock.url);
    assert.deepEqual(received, ['{"name":"name"}', "1"]);
  });

  it("is closed to that page with --no-cors", async () => {
    await assert.rejects(call(`${closed.url}/pet`, put()), /Failed to fetch/);
  });

  it("is what the docs page tries out", async () => {
    const docs = await browser.newPage();
    await docs.goto(new URL("/docs", mock.url).href);
    assert.deepEqual(await tryOut(docs, "login"), { url: `${mock.url}/login`, status: 204 });
    await screenshot(docs, "mock-docs");
  });
});
