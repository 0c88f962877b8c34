import { type Connection, DiagnosticSeverity, type Diagnostic as Shown } from "vscode-languageserver";
import { groupBy } from "../hir/json.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { messageOf } from "../source/format-diagnostics.js";
import type { Analysis } from "./analysis.js";
import type { Documents } from "./documents.js";
import { rangeOfPlace } from "./ranges.js";
import type { Workspace } from "./workspace.js";

/** Keys that come faster than this are checked together. */
const PAUSE_MILLISECONDS = 5;

/** Tells the editor the faults of every contract that has a file open. */
export class Checker {
  readonly #connection: Connection;
  readonly #workspace: Workspace;
  readonly #documents: Documents;
  #timer: NodeJS.Timeout | undefined;
  #running = Promise.resolve();
  /** What was last said of each file. */
  #published = new Map<string, string>();

  constructor(connection: Connection, workspace: Workspace, documents: Documents) {
    this.#connection = connection;
    this.#workspace = workspace;
    this.#documents = documents;
  }

  checkSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#running = this.#running
        .then(() => this.#check())
        .catch((error) => this.#connection.console.error(error?.stack ?? messageOf(error)));
    }, PAUSE_MILLISECONDS);
  }

  async #check(): Promise<void> {
    const [workspace, documents] = [this.#workspace, this.#documents];
    const open = [...workspace.buffers.keys()];
    const versions = new Map(open.map(documents.uriOf).map((uri) => [uri, documents.versionOf(uri)]));
    const analyses = [...new Set((await Promise.all(open.map((path) => workspace.contractsOf(path)))).flat())];
    workspace.keepOnly(new Set(analyses.map(({ root }) => root)));
    const found = diagnosticsByFile(analyses, documents.uriOf);
    for (const path of open.filter((it) => analyses.some(({ files }) => files.includes(it))))
      found.set(documents.uriOf(path), found.get(documents.uriOf(path)) ?? []);

    const previous = this.#published;
    this.#published = new Map();
    for (const uri of new Set([...previous.keys(), ...found.keys()])) {
      // An open document hears of each of its versions, as the editor moves or drops its marks with every edit.
      const message = { uri, version: versions.get(uri), diagnostics: found.get(uri) ?? [] };
      const state = JSON.stringify(message);
      if (found.has(uri)) this.#published.set(uri, state);
      if (previous.get(uri) !== state) await this.#connection.sendDiagnostics(message);
    }
  }
}

/** The faults of some contracts, by file. One that two of them share is there once. */
function diagnosticsByFile(analyses: readonly Analysis[], uriOf: (path: string) => string): Map<string, Shown[]> {
  const found = analyses.flatMap(({ root, diagnostics }) =>
    diagnostics.map((it) => ({ path: it.place?.file ?? root, shown: toShown(it, uriOf) })),
  );
  const distinct = new Map(found.map((it) => [JSON.stringify(it), it]));
  return new Map(
    [...groupBy(distinct.values(), ({ path }) => uriOf(path))].map(([uri, own]) => [
      uri,
      own.map(({ shown }) => shown),
    ]),
  );
}

function toShown(
  { severity, code, message, help, place, related }: Diagnostic,
  uriOf: (path: string) => string,
): Shown {
  const start = { line: 0, character: 0 };
  return {
    source: "xidl-trait",
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    message: help === undefined ? message : `${message}\nhelp: ${help}`,
    range: place ? rangeOfPlace(place) : { start, end: start },
    relatedInformation: related && [
      { message: related.message, location: { uri: uriOf(related.place.file), range: rangeOfPlace(related.place) } },
    ],
  };
}
