import { existsSync, readFileSync } from "node:fs";
import { initialize } from "../driver/init.js";
import type { Flags } from "../driver/jobs.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import { summarize } from "./summary.js";

export interface InitFlags extends Flags {
  starter: string;
  verbose?: boolean;
}

export async function init(spec: string, { starter, verbose, ...flags }: InitFlags): Promise<void> {
  const { diagnostics, changes, own, missingEntry } = await initialize(spec, starter, flags);
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
  console.log(summarize(changes));
  for (const { path, written } of own) console.log(written ? `wrote ${path}` : `kept ${path}, which was there already`);
  if (missingEntry) console.log(`\nPut this under \`specs\` in the config file:\n${missingEntry.trimEnd()}`);
  const watch = `npx xidl-trait gen --watch${flags.config ? ` --config ${shellWord(flags.config)}` : ""}`;
  const commands = [
    install("npm install", ["xidl-trait", "koa", "@koa/router", "got"]),
    install("npm install --save-dev", ["tsx", "typescript", "@types/node"]),
    `npx tsx ${shellWord(starter)}`,
    flags.config !== false && watch,
  ];
  console.log(`\nNext:\n${commands.flatMap((command) => (command ? `  ${command}` : [])).join("\n")}`);
}

/** The command that adds those of the packages that the project does not list yet. */
function install(command: string, packages: readonly string[]): string | undefined {
  const manifest = existsSync("package.json") ? readFileSync("package.json", "utf8") : "";
  const missing = packages.filter((name) => !manifest.includes(`"${name}":`));
  return missing.length > 0 ? `${command} ${missing.join(" ")}` : undefined;
}

function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
