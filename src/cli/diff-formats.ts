import type { Diagnostic } from "../source/diagnostics.js";
import type { Place } from "../source/source-file.js";
import type { Annotation } from "./annotations.js";
import { type Change, fold, groupByEdit, type Standing, standingOf, summaryOf, tally } from "./changes.js";
import { oneLine, positionOf } from "./words.js";

export function formatText(changes: readonly Change[], all: boolean): string {
  const lines = groupByEdit(changes).flatMap((group) => {
    const { shown, rest } = fold(group, all);
    return [...shown.map(toLine), ...rest.map((line) => `  ${line} (--verbose lists them)`)];
  });
  return [...lines, summaryOf(changes)].join("\n");
}

function toLine(change: Change): string {
  const { id, place, reason } = change;
  const line = [place && positionOf(place), standingOf(change), describe(change)].filter(Boolean).join(": ");
  return oneLine(`${line}${reason === undefined ? "" : ` (${reason.replace(/\s+/g, " ")})`} [${id}]`);
}

function describe({ operation, path, message }: Change): string {
  return [operation, path, message].filter(Boolean).join(": ");
}

/** To programs that know two verdicts, an accepted change is still breaking, and a warning still safe. */
export function formatJson(changes: readonly Change[], unmatched: readonly Diagnostic[]): string {
  const { breaking, accepted, warning, safe } = tally(changes);
  const position = (place?: Place): object => ({ file: place?.file, line: place?.line, column: place?.column });
  const records = changes.map(
    ({ verdict, operation, operationId, path, message, operationPlace, id, place, reason }) => ({
      breaking: verdict === "breaking",
      operation,
      operationId,
      path,
      message,
      ...position(operationPlace),
      id,
      verdict,
      place: place && { contract: place.side, ...position(place) },
      accepted: reason,
    }),
  );
  const counts = { breaking: breaking + accepted, safe: safe + warning, accepted, warnings: warning };
  return JSON.stringify(
    { ...counts, changes: records, unmatched: unmatched.map(({ place }) => position(place)) },
    null,
    2,
  );
}

const LEVELS: Record<Standing, Annotation["level"]> = {
  breaking: "error",
  accepted: "notice",
  warning: "warning",
  safe: "notice",
};

/** One for each edit, as GitHub shows few. It has only the new files, so a removal is noted on what was around it. */
export function toAnnotations(changes: readonly Change[], all: boolean): Annotation[] {
  return groupByEdit(changes).map((group) => {
    const [first] = group;
    const { id, place, placeNow, reason } = first;
    const { shown, rest } = fold(group, all);
    const lines = [
      ...shown.map(describe),
      ...rest,
      ...(place?.side === "old" ? [`it was at ${positionOf(place)}`] : []),
      ...(reason === undefined ? [] : [`reason: ${reason.replace(/\s+/g, " ")}`]),
    ];
    return { level: LEVELS[standingOf(first)], title: `${standingOf(first)}: ${id}`, lines, place: placeNow };
  });
}
