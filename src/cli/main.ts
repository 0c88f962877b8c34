import { readFileSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { DiagnosticError, formatDiagnostics, messageOf } from "../source/format-diagnostics.js";
import { addSettings, READ_SETTINGS } from "./flags.js";

const EXAMPLES = `
Examples:
  xidl-trait gen petstore.yaml                  types, router and client in generated/petstore/
  xidl-trait gen api.idl --server -o src/api    the server alone, in src/api/api/
  xidl-trait gen api.idl --lang openapi         generated/openapi.json
  xidl-trait gen petstore.yaml --check          exit 1 if the committed output is stale

Exit status: 0 on success, 1 for a fault in the input, 2 for wrong usage.`;

/** Runs the command line. Each command's code loads only when it is asked for, so `--help` loads no compiler. */
export async function main(argv: readonly string[]): Promise<void> {
  const program = createProgram();
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const all = argv.includes("--verbose");
    const unexpected = `error[internal]: ${all && error instanceof Error ? error.stack : messageOf(error)}\n  help: this is a fault in xidl-trait; please report it with the spec and the output of --verbose\n`;
    process.stderr.write(error instanceof DiagnosticError ? formatDiagnostics(error.diagnostics, { all }) : unexpected);
    process.exitCode = 1;
  }
}

function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("xidl-trait")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError("(--help shows the usage)")
    .addHelpText("after", EXAMPLES);
  const command = (name: string, summary: string, isDefault = false): Command =>
    program.command(name, { isDefault }).description(summary);
  const verbose = new Option("--verbose", "list every warning");

  addSettings(command("gen", "generate code or convert a contract (the default)", true))
    .argument("<spec...>", "OpenAPI or IDL, as a path or a URL")
    .option("--check", "write nothing; exit 1 if the output is stale")
    .addOption(verbose)
    .addHelpText("after", EXAMPLES)
    .action(async (specs, flags) => (await import("./gen.js")).gen(specs, flags));

  addSettings(command("check", "report every fault of a contract, with full OpenAPI validation"), READ_SETTINGS)
    .argument("<spec...>", "OpenAPI or IDL, as a path or a URL")
    .addOption(new Option("--format <format>", "json is for editors and CI").choices(["text", "json"]))
    .addOption(verbose)
    .action(async (specs, flags) => (await import("./check.js")).check(specs, flags));

  return program;
}
