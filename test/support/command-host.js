// Runs one command line after another, so that the compiler is loaded once for all of them.
import { once } from "node:events";
import { main } from "../../dist/cli/main.js";

const home = process.cwd();

process.on("disconnect", () => process.exit());
process.on("message", async ({ argv, cwd, env, mark }) => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = argv;
  process.chdir(cwd);
  // A command is over when a process of its own would end: once nothing is left to wait for.
  process.channel.unref();
  main(argv);
  const [code] = await once(process, "beforeExit");
  process.channel.ref();
  process.exitCode = undefined;
  process.chdir(home);
  for (const stream of [process.stdout, process.stderr]) stream.write(`${mark}${code}\n`);
});
