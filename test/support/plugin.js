import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { folder, writeFiles } from "./scratch.js";

export function writeExecutable(path, name, text) {
  writeFiles(path, { [name]: text });
  chmodSync(join(path, name), 0o755);
}

/** A project with `api.idl` and the plugin `xidl-fake`. Its hooks run in the plugin, so they can use nothing around them. */
export function pluginProject(hooks = {}, idl = "interface Api { void ping(); };") {
  const path = folder({ "api.idl": idl, journal: "" });
  const source = Object.entries(hooks).map(([name, hook]) => `${name}: ${hook}`);
  const [script, journal] = [new URL("scripted-plugin.js", import.meta.url), join(path, "journal")];
  const start = `import(${JSON.stringify(script)}).then(({ run }) => run(${JSON.stringify(journal)}, { ${source} }));`;
  writeExecutable(path, "node_modules/.bin/xidl-fake", `#!${process.execPath}\n${start}\n`);
  return path;
}

/** What the plugin of a project has noted so far. */
export function journalOf(path) {
  return readFileSync(join(path, "journal"), "utf8")
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export async function until(condition, what) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1000, what);
    await sleep(10);
  }
}

/** A process that has ended, but that nobody has waited for, counts as gone. */
function isRunning(pid) {
  // A slim Linux image has no `ps`.
  if (process.platform === "linux") {
    try {
      return !/\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  }
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout);
}

export async function assertNothingLeft(path) {
  for (const { pid, args } of journalOf(path).filter((entry) => entry.pid)) {
    await until(() => !isRunning(pid), `process ${pid} is still running`);
    if (args?.[1].startsWith("ipc://")) assert.equal(existsSync(dirname(args[1].slice(6))), false);
  }
}

/** Runs `action` with a folder first on `PATH`. */
export async function withPath(first, action) {
  const { PATH } = process.env;
  process.env.PATH = first + delimiter + PATH;
  try {
    return await action();
  } finally {
    process.env.PATH = PATH;
  }
}
