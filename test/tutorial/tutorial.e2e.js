import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { launchBrowser, screenshot } from "../support/browser.js";
import { startProgram } from "../support/daemon.js";
import { ROOT } from "../support/scratch.js";
import { follow, keepsRunning, run, shown, TUTORIAL } from "./reader.js";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

describe("the tutorial, from the packed tarball", () => {
  const running = [];
  let base;
  let browser;
  before(async () => {
    // Outside the repository, so that only what the page installs is found.
    base = mkdtempSync(join(tmpdir(), "xidl-tutorial-"));
    browser = await launchBrowser();
  });
  after(async () => {
    for (const program of running) await program.stop();
    await browser?.close();
    rmSync(base, { recursive: true, force: true });
  });

  async function usePage(url) {
    const page = await browser.newPage();
    await page.goto(url);
    await page.getByText("Buy milk").waitFor();
    await page.getByLabel("Title").fill("Water the plants");
    await page.getByRole("button", { name: "Add" }).click();
    await page.getByText("Water the plants").waitFor();
    await page.getByRole("button", { name: "Add" }).click();
    await page.getByText("body /title").waitFor();
    assert.deepEqual(await page.getByRole("listitem").allInnerTexts(), ["Buy milk", "Water the plants"]);
    await screenshot(page, "tutorial");
    await page.close();
  }

  it("leads from an empty folder to a service and a page that calls it", async () => {
    execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", base], { cwd: ROOT });
    const [tarball] = readdirSync(base);
    const cwd = join(base, "todo");
    mkdirSync(cwd);
    const [apiPort, pagePort] = await freePorts(2);
    const text = TUTORIAL.replace("npm install xidl-trait", `npm install ../${tarball}`)
      .replace("npx vite web", "$& --port 5173")
      .replace(/\b(3000|5173)\b/g, (port) => (port === "3000" ? apiPort : pagePort));
    const env = { ...process.env, NO_COLOR: "1", PATH: join(cwd, "node_modules/.bin") + delimiter + process.env.PATH };

    await follow(text, cwd, async (step) => {
      if (!keepsRunning(step.command)) {
        await run(step, { cwd, env });
        if (step.output?.includes("error TS")) await running[0].until(/Error: .*removeTask/);
        return;
      }
      // Without npx, whose shell would keep the signal that stops the program.
      const [, name, ...args] = step.command.split(" ");
      running.push(startProgram(name, args, { cwd, env }));
      await running.at(-1).until(new RegExp(shown(step.output)));
      if (name === "vite") await usePage(`http://localhost:${pagePort}/`);
    });

    assert.equal(running.length, 2);
    await running[0].until(/listening at/);
    const url = `http://127.0.0.1:${apiPort}/tasks`;
    await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: '{"title":"Rest"}' });
    const remove = async () => (await fetch(`${url}/1`, { method: "DELETE" })).status;
    assert.deepEqual([await remove(), await remove()], [204, 404]);
  }).timeout(300_000);
});
