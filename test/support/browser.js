import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** The Chromium that `CHROMIUM` names, else the one on the `PATH`. */
export function launchBrowser() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}
