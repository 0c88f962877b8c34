import { CHANGE_IDS } from "../diff/ids.js";
import type { Difference } from "../diff/index.js";
import { isObject } from "../hir/json.js";
import { type Diagnostic, Reporter, suggest } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import type { Node } from "../source/node.js";
import { Sources } from "../source/sources.js";

/** An entry of the file that `--accept` names: breaking changes that are meant. */
export interface Acceptance {
  id: string;
  operation?: string;
  path?: string;
  message?: string;
  reason: string;
  node: Node;
}

const KEYS = ["id", "operation", "path", "message", "reason"];
const SAMPLE = "write an entry like `- { id: operation-removed, operation: GET /pets, reason: nobody calls it }`";

/** Throws a `DiagnosticError` that has every fault of the file. */
export async function readAcceptances(path: string): Promise<Acceptance[]> {
  const reporter = new Reporter();
  const sources = new Sources(path);
  const file =
    sources.read(sources.root, reporter) ??
    ((await sources.fetchWanted()) ? sources.read(sources.root, reporter) : undefined);
  const root = file && parseDocument(file, sources.root, reporter)?.root;
  if (root && root.value !== null && !Array.isArray(root.value))
    reporter.error("bad-accept", "the file should be a list of entries", root, { help: SAMPLE });
  const entries = root?.items().flatMap((node) => readEntry(node, reporter) ?? []) ?? [];
  if (reporter.failed) throw new DiagnosticError(reporter.finish());
  return entries;
}

function readEntry(node: Node, reporter: Reporter): Acceptance | undefined {
  const fail = (message: string, at: Node, help = SAMPLE): undefined =>
    void reporter.error("bad-accept", message, at, { help });
  if (!isObject(node.value)) return fail("an entry should be a map", node);
  for (const field of node.fields()) {
    const help = suggest(field.key, KEYS, `the keys are ${KEYS.join(", ")}`);
    if (!KEYS.includes(field.key))
      reporter.error("unknown-key", `\`${field.key}\` is not a key of an entry`, field.name, { help });
    else if (field.text === undefined || (field.key !== "path" && field.text.trim() === ""))
      reporter.error("bad-accept", `\`${field.key}\` should be some text`, field.name, { help: SAMPLE });
  }
  const [id, operation, path, message, reason] = KEYS.map((key) => node.get(key).text);
  for (const key of ["id", "reason"]) if (!node.get(key).exists) fail(`the entry has no \`${key}\``, node);
  if (!node.get("operation").exists && !node.get("path").exists)
    fail("the entry has no `operation` and no `path`", node, 'name one; `operation: "**"` stands for all');
  if (id?.trim() && !CHANGE_IDS.some((known) => known === id)) {
    const help = suggest(id, CHANGE_IDS, "a change's id is in brackets at the end of its line");
    fail(`\`${id}\` is not the id of a change`, node.get("id"), help);
  }
  return id && reason ? { id, operation, path, message, reason: reason.trim(), node } : undefined;
}

/** The reason for each breaking change that is meant, and a warning for each entry that stands for none. */
export function applyAcceptances(
  entries: readonly Acceptance[],
  differences: readonly Difference[],
): { reasons: Map<Difference, string>; unmatched: Diagnostic[] } {
  const reasons = new Map<Difference, string>();
  const reporter = new Reporter();
  const breaks = differences.filter(({ verdict }) => verdict === "breaking");
  for (const entry of entries) {
    const matched = breaks.filter((difference) => matches(entry, difference));
    for (const difference of matched) if (!reasons.has(difference)) reasons.set(difference, entry.reason);
    if (matched.length > 0) continue;
    const help = "remove it if its change has been merged; else compare it with the change's line";
    reporter.warning("unmatched-accept", `this \`${entry.id}\` matches no breaking change`, entry.node, { help });
  }
  return { reasons, unmatched: reporter.finish() };
}

function matches(entry: Acceptance, { id, operation = "", operationId = "", path, message }: Difference): boolean {
  return (
    entry.id === id &&
    (fits(entry.operation, operation) || fits(entry.operation, operationId)) &&
    fits(entry.path, path) &&
    fits(entry.message, message)
  );
}

/** `**` stands for any text. One star is itself, as paths and media types have it. */
function fits(pattern: string | undefined, text: string): boolean {
  const [first = "", ...pieces] = (pattern ?? "**").split("**");
  const last = pieces.pop();
  if (last === undefined) return text === first;
  let from = first.length;
  for (const piece of pieces) {
    const at = text.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return text.startsWith(first) && text.slice(from).endsWith(last);
}
