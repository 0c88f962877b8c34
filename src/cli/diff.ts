import { diffContracts } from "../diff/index.js";
import type { Flags } from "../driver/jobs.js";
import { placesOf } from "../driver/load.js";
import type { Diagnostic } from "../source/diagnostics.js";
import { DiagnosticError, formatDiagnostics } from "../source/format-diagnostics.js";
import { applyAcceptances, readAcceptances } from "./accept.js";
import { type Annotation, annotationOf, formatAnnotation, inert, inertJson } from "./annotations.js";
import { formatChangelog } from "./changelog.js";
import { type Change, summaryOf, tally, toChanges } from "./changes.js";
import { formatJson, formatText, toAnnotations } from "./diff-formats.js";
import { loadVersions, type Version } from "./versions.js";
import { positionOf } from "./words.js";

export interface DiffFlags extends Omit<Flags, "format"> {
  format?: "text" | "json" | "markdown" | "github";
  verbose?: boolean;
  accept?: string;
}

interface Outcome {
  /** Absent after an error. */
  changes?: Change[];
  versions?: [old: Version, next: Version];
  /** What is said of anything but the contracts: the entries that match nothing, or why the run ended early. */
  others: readonly Diagnostic[];
}

export async function diff(old: string, next: string, { format, verbose = false, ...flags }: DiffFlags): Promise<void> {
  const outcome = await compare(old, next, flags).catch((error): Outcome => {
    if (error instanceof DiagnosticError) return { others: error.diagnostics };
    throw error;
  });
  const { changes, versions = [], others } = outcome;
  if (!changes || tally(changes).breaking > 0) process.exitCode = 1;
  if (format === "github") {
    const lines = annotate(outcome, verbose).map(formatAnnotation);
    return console.log([...lines, ...(changes ? [summaryOf(changes)] : [])].join("\n"));
  }
  // Any format may end up in the log of a workflow.
  const diagnostics = versions.flatMap((version) => version.diagnostics);
  process.stderr.write(
    inert(formatDiagnostics(diagnostics, { all: verbose }) + formatDiagnostics(others, { all: true })),
  );
  if (!changes) return;
  if (format === "json") console.log(inertJson(formatJson(changes, others)));
  else console.log(inert((format === "markdown" ? formatChangelog : formatText)(changes, verbose)));
}

async function compare(old: string, next: string, { accept, ...flags }: Flags & { accept?: string }): Promise<Outcome> {
  const entries = accept === undefined ? [] : await readAcceptances(accept);
  const versions = await loadVersions(old, next, flags);
  const [{ hir: before }, { hir: after }] = versions;
  if (!before || !after) return { versions, others: [] };
  const differences = diffContracts(before, after);
  const { reasons, unmatched } = applyAcceptances(entries, differences);
  const changes = toChanges(differences, { old: placesOf(before), new: placesOf(after) }, reasons);
  return { changes, versions, others: unmatched };
}

/** GitHub shows the first few of each level, so the changes lead. */
function annotate({ changes = [], versions, others }: Outcome, all: boolean): Annotation[] {
  if (!versions) return others.map(annotationOf);
  const [old, { diagnostics, prefix }] = versions;
  const inCheckout = ({ place, ...rest }: Annotation): Annotation => ({
    ...rest,
    place: place?.file.startsWith(prefix) ? { ...place, file: place.file.slice(prefix.length) } : place,
  });
  // Nobody can mend the old contract, and its lines are not those of the checkout.
  const ofOld = old.diagnostics
    .filter(({ severity }) => severity === "error")
    .map(annotationOf)
    .map(({ place, lines, ...rest }) => ({ ...rest, lines: place ? [...lines, `at ${positionOf(place)}`] : lines }));
  return [
    ...toAnnotations(changes, all).map(inCheckout),
    ...others.map(annotationOf),
    ...ofOld,
    ...diagnostics.map(annotationOf).map(inCheckout),
  ];
}
