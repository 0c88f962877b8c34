import { type Flags, settingsFor } from "../driver/jobs.js";
import { loadPart } from "../driver/part.js";
import { clashingRoutes } from "../hir/clashes.js";
import type { DocsPage } from "../mock/docs.js";
import type { Mocked, MockServer } from "../mock/server.js";
import { DiagnosticError, formatDiagnostics, messageOf } from "../source/format-diagnostics.js";
import { reportFailure } from "./failure.js";
import { watching } from "./watching.js";
import { count, oneLine } from "./words.js";

export interface MockFlags extends Flags {
  port: number;
  host: string;
  prefix?: string;
  cors: boolean;
  watch?: boolean;
  verbose?: boolean;
}

interface Summary {
  operations: number;
  page: DocsPage;
}

type Serving = Awaited<ReturnType<MockServer["listen"]>>;

const LISTEN_FAULTS: Record<string, [reason: string, help: string]> = {
  EADDRINUSE: ["the port is in use", "stop what is using it, or choose another with --port; 0 picks a free one"],
  EACCES: ["permission is denied", "choose a --port from 1024 up"],
};

const NO_DOCS = {
  package: "no docs page: it needs `npm install --save-dev swagger-ui-dist`",
  path: "no docs page: a route of the contract takes its path; a --prefix makes room",
};

export async function mock(spec: string, given: MockFlags): Promise<void> {
  const { port, host, prefix, cors, watch, verbose, ...flags } = given;
  const { MockServer } = await import("../mock/server.js").catch((error) => {
    if (error?.code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw DiagnosticError.of("missing-peer", "the mock needs Koa", "run `npm install koa @koa/router`");
  });
  const server = new MockServer({ prefix, cors, log: (line) => console.log(oneLine(line)) });
  let serving: Serving | undefined;

  const load = async (inputs?: Set<string>): Promise<Summary> => {
    const mocked = await read(spec, flags, verbose, inputs);
    return { operations: mocked.hir.groups.flatMap((group) => group.operations).length, page: server.load(mocked) };
  };
  const announce = async ({ operations, page }: Summary): Promise<void> => {
    serving ??= await listen(server, port, host);
    console.log(`mocking ${count(operations, "operation")} of ${spec} at ${serving.url}${prefix ?? ""}`);
    // Scripts read the standard output: the address, and then a line for each request.
    console.error("path" in page ? `the docs page is at ${serving.url}${page.path}` : NO_DOCS[page.lack]);
  };
  if (!watch) return announce(await load());

  // A fault in the contract may be mended by the next save; one in listening ends the command.
  await watching(flags, (inputs) =>
    load(inputs).then(announce, (error) => {
      reportFailure(error, verbose);
      if (serving) console.error("still mocking the contract as it was before");
    }),
  ).finally(() => serving?.close({ timeout: 0 }));
}

async function read(spec: string, flags: Flags, verbose = false, inputs?: Set<string>): Promise<Mocked> {
  const settings = settingsFor(spec, flags);
  const loaded = await loadPart(spec, settings, inputs);
  process.stderr.write(formatDiagnostics(loaded.diagnostics, { all: verbose }));
  const clashes = clashingRoutes(loaded.hir);
  if (clashes.length > 0) {
    const help = "mock one interface at a time, with --include-tag";
    throw DiagnosticError.of("route-clash", `several operations have one route: ${clashes.join("; ")}`, help);
  }
  const document = async (): Promise<object> => {
    const { generate } = await import("../driver/generate.js");
    const { files } = await generate(loaded, { lang: "openapi" });
    return JSON.parse(String(files[0]?.filecontent));
  };
  return { hir: loaded.hir, document, int64: settings.int64 };
}

async function listen(server: MockServer, port: number, host: string): Promise<Serving> {
  const serving = await server.listen({ port, host }).catch((error) => {
    const [reason, help] = LISTEN_FAULTS[error?.code] ?? [messageOf(error), "give --host an address of this machine"];
    throw DiagnosticError.of("cannot-listen", `cannot listen on ${host}, port ${port}: ${reason}`, help);
  });
  // The watching of files would keep the process alive.
  const stop = (): void => void serving.close({ timeout: 1000 }).then(() => process.exit());
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, stop);
  return serving;
}
