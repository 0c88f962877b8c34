import assert from "node:assert/strict";
import { join } from "node:path";
import { launchBrowser, screenshot, tryOut } from "../support/browser.js";
import { startProgram } from "../support/daemon.js";
import { startPostgres } from "../support/postgres.js";
import { folder, ROOT } from "../support/scratch.js";

const PASSWORD = "a long password";
const MARKED = "<b>Cake</b> in the kitchen";

describe("the board", function () {
  this.timeout(90_000);
  let browser;
  let picture;
  const running = [];
  before(async () => {
    browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 480, height: 300 } });
    await page.evaluate(`{
      const canvas = document.body.appendChild(Object.assign(document.createElement("canvas"), { width: 480, height: 300 }));
      const pixels = new ImageData(480, 300);
      pixels.data.forEach((_, at) => { pixels.data[at] = at % 4 === 3 ? 255 : at / 2400 + ((at * at) % 99991) % 60; });
      canvas.getContext("2d").putImageData(pixels, 0, 0);
    }`);
    picture = { name: "cake.png", mimeType: "image/png", buffer: await page.locator("canvas").screenshot() };
    assert.ok(picture.buffer.length > 100_000, String(picture.buffer.length));
  });
  afterEach(async () => {
    for (const program of running.splice(0).reverse()) await program.stop();
  });
  after(() => browser.close());

  const start = async (variables) => {
    const env = { ...process.env, DATABASE_URL: "", HOST: "", PORT: "0", ...variables };
    const program = startProgram("npm", ["start"], { cwd: join(ROOT, "examples/board"), env });
    running.push(program);
    const [, url] = await program.until(/the board is at (\S+),/);
    return { url, stop: program.stop };
  };
  const visit = async (url) => {
    const page = await browser.newPage();
    const following = page.waitForResponse(/api\/notes/);
    await page.goto(url);
    await following;
    return page;
  };
  const enter = async (page, button, name, password = PASSWORD) => {
    await page.getByLabel("Name").fill(name);
    await page.getByLabel("Password").fill(password);
    await page.getByRole("button", { name: button }).click();
  };
  const pin = async (page, text, file = []) => {
    await page.getByLabel("Your note").fill(text);
    await page.getByLabel("Picture").setInputFiles(file);
    await page.getByRole("button", { name: "Pin" }).click();
  };
  const alerted = (page, hasText) => page.getByRole("alert").filter({ hasText }).waitFor();

  /** One member writes, and another, who is served by `readerUrl`, sees it happen. */
  const play = async (writerUrl, readerUrl) => {
    const [writer, reader] = [await visit(writerUrl), await visit(readerUrl)];
    await enter(writer, "Join", "writer", "short");
    await alerted(writer, "body /password");
    await enter(writer, "Join", "writer");
    await pin(writer, MARKED, picture);
    await reader.getByText(MARKED).waitFor();
    await reader.waitForFunction('document.querySelector("img").naturalWidth === 480');
    const served = await fetch(await reader.locator("img").evaluate(({ src }) => src));
    assert.ok(picture.buffer.equals(Buffer.from(await served.arrayBuffer())));

    await pin(writer, "A drawing", { ...picture, mimeType: "image/svg+xml" });
    await alerted(writer, "PNG, JPEG or WebP");
    await enter(reader, "Join", "writer");
    await alerted(reader, "taken");
    await enter(reader, "Log in", "writer", "another password");
    await alerted(reader, "wrong");
    await enter(reader, "Join", "reader");
    await pin(reader, "Meeting at ten");
    await writer.getByText("Meeting at ten").waitFor();
    await screenshot(reader, "board");
    await reader.getByRole("button", { name: "Take down" }).click();
    await writer.getByText("Meeting at ten").waitFor({ state: "detached" });
  };

  it("runs on PGlite, stops cleanly with pages open, and has its notes after a restart", async () => {
    const variables = { DATA_FOLDER: folder() };
    const first = await start(variables);
    await play(first.url, first.url);
    assert.equal(await first.stop(), 0);
    const page = await visit((await start(variables)).url);
    await enter(page, "Log in", "writer");
    await page.getByRole("button", { name: "Take down" }).waitFor();
    assert.deepEqual(await page.locator("article p").allInnerTexts(), [MARKED]);
  });

  it("runs as two instances on a PostgreSQL server", async () => {
    const postgres = await startPostgres();
    running.push(postgres);
    const variables = { DATABASE_URL: postgres.url, JWT_SECRET: "s".repeat(32) };
    const [one, other] = [await start(variables), await start(variables)];
    await play(one.url, other.url);
    assert.deepEqual([await one.stop(), await other.stop()], [0, 0]);
  });

  it("can be used from its docs page, which asks no other host", async () => {
    const { url } = await start({ DATA_FOLDER: folder() });
    const page = await visit(url);
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.getByRole("link", { name: "API docs" }).click();
    const joined = page.waitForResponse(/api\/members/).then((response) => response.json());
    assert.deepEqual(await tryOut(page, "join"), { url: `${url}/api/members`, status: 201 });
    const fill = (block) => block.locator("input[type=file]").setInputFiles(picture);
    const pinned = await tryOut(page, "pinNote", { token: (await joined).token, fill });
    assert.deepEqual(pinned, { url: `${url}/api/notes`, status: 201 });
    await screenshot(page, "board-docs");
    assert.deepEqual(
      requests.filter((it) => !it.startsWith(url) && !it.startsWith("data:")),
      [],
    );

    const [note] = await (await fetch(`${url}/api/notes`)).json();
    assert.deepEqual([note.author, note.hasPicture], ["reader-1", true]);
    const refused = await fetch(`${url}/api/notes/${note.id}`, { method: "DELETE" });
    assert.deepEqual([refused.status, refused.headers.get("content-type")], [401, "application/problem+json"]);
  });
});
