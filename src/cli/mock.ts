import { type Flags, settingsFor } from "../driver/jobs.js";
import { loadPart } from "../driver/part.js";
import { clashingRoutes } from "../hir/clashes.js";
import { DiagnosticError, formatDiagnostics, messageOf } from "../source/format-diagnostics.js";
import { count, oneLine } from "./words.js";

export interface MockFlags extends Flags {
  port: number;
  host: string;
  prefix?: string;
  verbose?: boolean;
}

const LISTEN_FAULTS: Record<string, [reason: string, help: string]> = {
  EADDRINUSE: ["the port is in use", "stop what is using it, or choose another with --port; 0 picks a free one"],
  EACCES: ["permission is denied", "choose a --port from 1024 up"],
};

export async function mock(spec: string, { port, host, prefix, verbose, ...flags }: MockFlags): Promise<void> {
  const settings = settingsFor(spec, flags);
  const { hir, diagnostics } = await loadPart(spec, settings);
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));
  const clashes = clashingRoutes(hir);
  if (clashes.length > 0) {
    const help = "mock one interface at a time, with --include-tag";
    throw DiagnosticError.of("route-clash", `several operations have one route: ${clashes.join("; ")}`, help);
  }
  const { serveMock } = await import("../mock/server.js").catch((error) => {
    if (error?.code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw DiagnosticError.of("missing-peer", "the mock needs Koa", "run `npm install koa @koa/router`");
  });
  const log = (line: string): void => console.log(oneLine(line));
  const { url, close } = await serveMock(hir, { port, host, prefix, int64: settings.int64, log }).catch((error) => {
    const [reason, help] = LISTEN_FAULTS[error?.code] ?? [messageOf(error), "give --host an address of this machine"];
    throw DiagnosticError.of("cannot-listen", `cannot listen on ${host}, port ${port}: ${reason}`, help);
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void close({ timeout: 1000 }));
  const operations = count(hir.groups.flatMap((group) => group.operations).length, "operation");
  console.log(`mocking ${operations} of ${spec} at ${url}${prefix ?? ""}`);
}
