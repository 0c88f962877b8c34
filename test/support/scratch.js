import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

// Inside the package, so that generated code finds `xidl-trait`, Koa and got by their names.
mkdirSync(join(ROOT, ".scratch"), { recursive: true });
const base = mkdtempSync(join(ROOT, ".scratch", "test-"));
process.on("exit", () => rmSync(base, { recursive: true, force: true }));

/** A new folder with the given files in it. It is removed when the process ends. */
export function folder(files = {}) {
  const path = mkdtempSync(join(base, "f"));
  writeFiles(path, files);
  return path;
}

export function writeFiles(path, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    const isData = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(path, name), isData ? content : JSON.stringify(content, null, 2));
  }
}
