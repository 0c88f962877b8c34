import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { ROOT } from "./scratch.js";

/** The Chromium that `CHROMIUM` names, else the one on the `PATH`. */
export function launchBrowser() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

/** Leaves a picture of a page in `.scratch/screenshots`, for a person to look at. */
export function screenshot(page, name) {
  return page.screenshot({ path: join(ROOT, ".scratch/screenshots", `${name}.png`), fullPage: true });
}

/** Calls an operation from Swagger UI, and gives the URL and the status that it shows. `fill` gets the operation's form. */
export async function tryOut(page, operationId, { token, fill } = {}) {
  if (token) {
    await page.locator(".auth-wrapper .authorize").click();
    await page.locator(".modal-ux input").fill(token);
    await page.locator(".modal-ux .authorize").click();
    await page.locator(".modal-ux .btn-done").click();
  }
  const block = page.locator(`.opblock[id$="${operationId}"]`);
  await block.locator(".opblock-summary-control").click();
  await block.getByRole("button", { name: "Try it out" }).click();
  await fill?.(block);
  await block.getByRole("button", { name: "Execute" }).click();
  const status = await block.locator(".live-responses-table tbody .response-col_status").innerText();
  return { url: await block.locator(".request-url pre").innerText(), status: Number.parseInt(status, 10) };
}
