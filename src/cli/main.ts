import { existsSync, readFileSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { CONFIG_FILE } from "../driver/settings.js";
import { reportFailure, USAGE_HINT, UsageError } from "./failure.js";
import {
  addSettings,
  INIT_SETTINGS,
  PART_SETTINGS,
  parseHost,
  parsePort,
  parsePrefix,
  READ_SETTINGS,
} from "./flags.js";

const SPEC = "OpenAPI or IDL, as a path or a URL";

const EXAMPLES = `
Examples:
  xidl-trait init petstore.yaml                 start a project: the code, a config file and a server
  xidl-trait gen petstore.yaml                  types, router and client in generated/petstore/
  xidl-trait gen api.idl --server -o src/api    the server alone, in src/api/api/
  xidl-trait gen api.idl --lang openapi         generated/openapi.json
  xidl-trait gen --watch                        all that ${CONFIG_FILE} lists, on every change
  xidl-trait gen --check                        exit 1 if the committed output is stale
  xidl-trait mock petstore.yaml --port 4000     a server that answers with examples
  xidl-trait diff main:api.yaml api.yaml        what changed, and whether it breaks clients

Exit status: 0 on success, 1 for a fault in the input, stale output or a breaking change, 2 for wrong usage.`;

/** Runs the command line. Each command's code loads only when it is asked for, so `--help` loads no compiler. */
export async function main(argv: readonly string[]): Promise<void> {
  const program = createProgram();
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else process.exitCode = reportFailure(error, argv.includes("--verbose"));
  }
}

function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("xidl-trait")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError(USAGE_HINT)
    .addHelpText("after", EXAMPLES);
  const command = (name: string, summary: string, isDefault = false): Command =>
    program
      .command(name, { isDefault })
      .description(summary)
      .option("-c, --config <file>", `the config file (default: ${CONFIG_FILE}, if it is there)`)
      .option("--no-config", "use no config file")
      .option("--verbose", "fold nothing into a count");

  addSettings(command("gen", "generate code or convert a contract (the default)", true))
    .argument("[spec...]", `${SPEC} (default: those in the config file)`)
    .option("--check", "write nothing; exit 1 if the output is stale")
    .addOption(new Option("-w, --watch", "generate again whenever an input changes").conflicts("check"))
    .addHelpText("after", EXAMPLES)
    .action(async (specs, flags) => {
      await refuseMistypedCommand(specs[0], program);
      await (await import("./gen.js")).gen(specs, flags);
    });

  addSettings(command("check", "report every fault of a contract, with full OpenAPI validation"), READ_SETTINGS)
    .argument("[spec...]", `${SPEC} (default: those in the config file)`)
    .addOption(
      new Option("--format <format>", "json is for programs, github for annotations").choices([
        "text",
        "json",
        "github",
      ]),
    )
    .action(async (specs, flags) => (await import("./check.js")).check(specs, flags));

  addSettings(command("init", "generate, and write a config file and a server to fill in"), INIT_SETTINGS)
    .argument("<spec>", SPEC)
    .option("--no-docs", "go without the docs page")
    .option("--starter <file>", "where the server goes", "src/server.ts")
    .action(async (spec, flags) => (await import("./init.js")).init(spec, flags));

  addSettings(command("mock", "serve a contract with its examples, validating every request"), [
    ...READ_SETTINGS,
    ...PART_SETTINGS,
    "int64",
  ])
    .argument("<spec>", SPEC)
    .option("-p, --port <port>", "0 picks a free one", parsePort, 3000)
    .option("--host <host>", "the address to listen on", parseHost, "127.0.0.1")
    .option("--prefix <path>", "goes before every route", parsePrefix)
    .option("--no-cors", "admit no page from another origin, unless the contract does")
    .option("-w, --watch", "reload the contract whenever it changes")
    .action(async (spec, flags) => (await import("./mock.js")).mock(spec, flags));

  addSettings(command("diff", "list the changes between two contracts; exit 1 if one breaks clients"), READ_SETTINGS)
    .argument("<old>", `${SPEC}, or <revision>:<path> in git`)
    .argument("<new>", "the same")
    .addOption(
      new Option("--format <format>", "markdown is a changelog, github gives annotations").choices([
        "text",
        "json",
        "markdown",
        "github",
      ]),
    )
    .option("--accept <file>", "the breaking changes that are meant, each with a reason")
    .action(async (old, next, flags) => (await import("./diff.js")).diff(old, next, flags));

  program
    .command("fmt")
    .description("format IDL files in place")
    .argument("<file...>", "IDL files, or folders to look for them in")
    .option("--check", "write nothing; exit 1 if a file is not formatted")
    .action(async (paths, flags) => (await import("./fmt.js")).fmt(paths, flags));

  program
    .command("lsp")
    .description("serve an editor, as a language server on stdio")
    // Editors add these.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async () => (await import("../lsp/server.js")).serveEditor(version));

  return program;
}

/** As `gen` is the default, a slip in a command's name would be taken for a spec that is not there. */
async function refuseMistypedCommand(first: string | undefined, { commands }: Command): Promise<void> {
  if (first === undefined || !/^[a-z]+$/i.test(first) || existsSync(first)) return;
  const { suggest } = await import("../source/diagnostics.js");
  const names = commands.map((command) => command.name());
  throw new UsageError(`unknown command '${first}'; ${suggest(first, names, "there is no such file either")}`);
}
