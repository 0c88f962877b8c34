import assert from "node:assert/strict";
import { join } from "node:path";
import { Router } from "@koa/router";
import Koa from "koa";
import { launchBrowser, screenshot, tryOut } from "../../support/browser.js";
import { importSpec, listen } from "../../support/module.js";
import { ROOT } from "../../support/scratch.js";
import { content, openapi, operation } from "../../support/specs.js";

describe("the docs page in Chromium", () => {
  let browser;
  before(async () => {
    browser = await launchBrowser();
  });
  after(() => browser.close());

  const open = async (url) => {
    const page = await browser.newPage();
    const [requests, faults] = [[], []];
    page.on("request", (request) => requests.push(request.url())).on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.goto(url);
    await page.locator(".opblock").first().waitFor();
    return { page, requests, faults };
  };

  it("shows a contract's text as text, and asks no other host", async () => {
    const asked = [];
    const other = await listen(new Router().all("/{*path}", (koa) => void asked.push(koa.url)));
    const marks = [
      `<img src="${other.url}/a" onerror="window.ran = 1">`,
      "</script><script>window.ran = 1</script>",
      `<style>@import "${other.url}/b";</style>`,
      "<form><input name=password></form>",
      "List<Pet> <!-- gone -->",
    ].join(" ");
    const description = `${marks} \\<x> **bold** \`Map<K, V>\` ![logo](${other.url}/c) [run](javascript:window.ran=1)`;
    const schema = {
      type: "object",
      title: marks,
      description,
      properties: { [marks]: { type: "string", description } },
    };
    const servers = [{ url: other.url }];
    const get = operation("find", {
      ...{ summary: marks, description, servers, tags: ["pets"], security: [{ login: [] }] },
      parameters: [{ name: "q", in: "query", description, schema: { type: "string", enum: ["<b>"], default: "<b>" } }],
      responses: { 200: { description, ...content({ $ref: "#/components/schemas/Pet" }) } },
    });
    const login = { type: "openIdConnect", openIdConnectUrl: `${other.url}/d`, description };
    const spec = openapi(
      { "/pets": { get } },
      { schemas: { Pet: schema }, securitySchemes: { login } },
      { info: { title: marks, version: "1", description }, servers, tags: [{ name: "pets", description }] },
    );
    const module = await importSpec(spec, { name: "Test", docs: true });
    const security = { login: (token) => token === "pasted" };
    const api = module.createTestRouter({ find: () => ({ status: 200, body: {} }) }, { prefix: "/v1", security });
    const { url } = await listen([api, module.createTestDocsRouter()]);
    const { page, requests, faults } = await open(`${url}/docs?url=${other.url}/e&configUrl=${other.url}/f`);

    assert.deepEqual(await tryOut(page, "find", { token: "pasted" }), { url: `${url}/v1/pets?q=%3Cb%3E`, status: 200 });
    await page.getByRole("button", { name: "Expand all" }).click();
    await page.getByRole("button", { name: "Cancel" }).click();
    await screenshot(page, "docs-marks");
    assert.equal((await page.locator(".parameter__default").innerText()).trim(), "Default value : <b>");
    assert.equal(await page.title(), marks);
    const shown = await page.locator(".renderedMarkdown", { hasText: "bold" }).allInnerTexts();
    assert.ok(shown.length >= 6, String(shown.length));
    for (const text of shown)
      assert.ok(text.includes(" <x> bold Map<K, V> !logo") && text.includes("List<Pet> <!-- gone -->"), text);
    assert.equal(await page.locator(".renderedMarkdown :is(img, script, style, form, [href^=javascript])").count(), 0);
    assert.equal(await page.evaluate("window.ran"), undefined);
    assert.deepEqual(
      [asked, faults, requests.filter((it) => !it.startsWith(url) && !it.startsWith("data:"))],
      [[], [], []],
    );
  });

  it("calls an API from IDL, behind a proxy that adds a path", async () => {
    const module = await importSpec({ file: join(ROOT, "specs/weather.idl") }, { docs: true });
    const history = () => ({ status: 200, body: [{ sensor: "roof", celsius: 4 }] });
    const api = module.createWeatherRouter({ history }, { prefix: "/v1", partial: true });
    const inner = await listen([api, module.createWeatherDocsRouter()]);
    const app = new Koa().use(async (koa, next) => {
      if (!koa.path.startsWith("/edge/")) return next();
      const answer = await fetch(inner.url + koa.url.slice("/edge".length));
      koa.body = Buffer.from(await answer.arrayBuffer());
      koa.status = answer.status;
      koa.set("Content-Type", answer.headers.get("content-type"));
    });
    const { url } = await listen([], { app });
    const { page, faults } = await open(`${url}/edge/docs/`);
    assert.deepEqual(await tryOut(page, "history"), { url: `${url}/edge/v1/readings`, status: 200 });
    await screenshot(page, "docs-idl");
    assert.deepEqual(faults, []);
  });
});
