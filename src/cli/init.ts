import { initialize } from "../driver/init.js";
import type { Flags } from "../driver/jobs.js";
import { formatDiagnostics } from "../source/format-diagnostics.js";
import { installCommands, unlisted } from "./install.js";
import { summarize } from "./summary.js";

export interface InitFlags extends Flags {
  starter: string;
  verbose?: boolean;
}

export async function init(spec: string, { starter, verbose, ...flags }: InitFlags): Promise<void> {
  const { diagnostics, changes, own, missingEntry, packages } = await initialize(spec, starter, flags);
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
  console.log(summarize(changes));
  for (const { path, written } of own) console.log(written ? `wrote ${path}` : `kept ${path}, which was there already`);
  if (missingEntry) console.log(`\nPut this under \`specs\` in the config file:\n${missingEntry.trimEnd()}`);
  const watch = `npx xidl-trait gen --watch${flags.config ? ` --config ${shellWord(flags.config)}` : ""}`;
  const commands = [
    ...installCommands(unlisted(packages)),
    `npx tsx ${shellWord(starter)}`,
    flags.config !== false && watch,
  ];
  console.log(`\nNext:\n${commands.flatMap((command) => (command ? `  ${command}` : [])).join("\n")}`);
}

function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
