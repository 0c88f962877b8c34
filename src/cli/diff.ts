import { type Difference, diffContracts } from "../diff/index.js";
import { type Flags, settingsFor } from "../driver/jobs.js";
import { type Loaded, placesOf, tryLoad } from "../driver/load.js";
import { readOptions } from "../driver/settings.js";
import { groupBy } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { allOperations } from "../hir/walk.js";
import type { Located } from "../source/diagnostics.js";
import { DiagnosticError, formatDiagnostics } from "../source/format-diagnostics.js";
import type { Place } from "../source/source-file.js";
import { count, oneLine } from "./words.js";

export interface DiffFlags extends Omit<Flags, "format"> {
  format?: "text" | "json";
  verbose?: boolean;
}

type Placed = Difference & { place: Place | undefined };

export async function diff(old: string, next: string, { format, verbose, ...flags }: DiffFlags): Promise<void> {
  // The old contract is mostly a copy of the new one's past, which the config file does not list.
  const options = readOptions(settingsFor(next, flags));
  const both = [await tryLoad(old, options), await tryLoad(next, options)];
  const diagnostics = both.flatMap((loaded) => loaded.diagnostics);
  if (both.some(({ hir }) => !hir)) throw new DiagnosticError(diagnostics);
  process.stderr.write(formatDiagnostics(diagnostics, { all: verbose }));

  const [before, after] = both as [Loaded, Loaded];
  const found = diffContracts(before.hir, after.hir);
  const places = { old: locator(before.hir), new: locator(after.hir) };
  // All places are asked for before one is worked out, which then takes one scan of each file.
  const changes = found
    .map((it) => ({ ...it, find: places[it.side](it.operationId)?.locate() }))
    .map(({ find, ...it }): Placed => ({ ...it, place: find?.() }))
    .sort((a, b) => Number(b.breaking) - Number(a.breaking));
  const breaking = changes.filter((change) => change.breaking).length;
  const safe = changes.length - breaking;
  if (format === "json") console.log(JSON.stringify({ breaking, safe, changes: changes.map(toRecord) }, null, 2));
  else {
    const summary = changes.length === 0 ? "no changes" : `${count(breaking, "breaking change")}, ${safe} safe`;
    console.log([...toLines(changes, verbose), summary].join("\n"));
  }
  if (breaking > 0) process.exitCode = 1;
}

function locator(hir: Hir): (operationId: string | undefined) => Located | undefined {
  const operations = new Map<string | undefined, object>(allOperations(hir).map((it) => [it.id, it]));
  return (id) => {
    const operation = operations.get(id);
    return operation && placesOf(hir).of(operation);
  };
}

function toRecord({ breaking, operation, operationId, path, message, place }: Placed): object {
  return {
    breaking,
    operation,
    operationId,
    path,
    message,
    file: place?.file,
    line: place?.line,
    column: place?.column,
  };
}

/** One change to a shared type can show in hundreds of operations, so the first few stand for all. */
const SHOWN_PER_CAUSE = 3;

function toLines(changes: readonly Placed[], all = false): string[] {
  return [...groupBy(changes, ({ breaking }) => breaking).values()].flatMap((alike) =>
    [...groupBy(alike, (change) => change.cause ?? change).values()].flatMap((group) => {
      const shown = all || group.length <= SHOWN_PER_CAUSE + 1 ? group : group.slice(0, SHOWN_PER_CAUSE);
      const hidden = group.length - shown.length;
      return [
        ...shown.map(toLine),
        ...(hidden > 0 ? [`  and the same in ${hidden} more places (--verbose lists them)`] : []),
      ];
    }),
  );
}

function toLine({ breaking, operation, path, message, place }: Placed): string {
  const position = place && `${place.file}:${place.line}:${place.column}`;
  return oneLine([position, breaking ? "breaking" : "safe", operation, path, message].filter(Boolean).join(": "));
}
