import { pathToFileURL } from "node:url";
import type { Hir } from "../hir/model.js";
import { type Diagnostic, Reporter } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import type { Node } from "../source/node.js";
import { SourceFile } from "../source/source-file.js";

// OpenAPI has no header that says what it was generated from, so its title and its names have to tell.

/** Whether a document has another title than a contract, and the contract has less than half of its names. */
export function isOfAnother(root: Node, hir: Hir): boolean {
  return titleOf(root) !== hir.info.title && shareOfNames(root, hir) < 0.5;
}

/** Two contracts may have one title, as all do that are named after a file `api.idl`. */
export function warnOfReplacing(path: string, old: string, hir: Hir): Diagnostic[] {
  const root = parseDocument(
    new SourceFile(path, old.replace(/^\ufeff/, "")),
    pathToFileURL(path),
    new Reporter(),
  )?.root;
  const title = root && titleOf(root);
  if (!root || title === undefined || (title === hir.info.title && shareOfNames(root, hir) > 0)) return [];
  const other =
    title === hir.info.title ? "one of that title that has nothing in common with it" : JSON.stringify(hir.info.title);
  return [
    {
      severity: "warning",
      code: "replaced-contract",
      message: `${path} describes ${JSON.stringify(title)}, and is to be replaced by ${other}`,
      help: "if these are two contracts, give each a file of its own, with --out-file",
    },
  ];
}

const titleOf = (root: Node): string | undefined => root.get("info").get("title").text;

/** How much of a document's paths, operation ids and schema names a contract has. */
function shareOfNames(root: Node, { groups, types }: Hir): number {
  const operations = groups.flatMap((group) => group.operations);
  const known = new Set([
    ...operations.flatMap(({ id, routes }) => [id, ...routes.map(({ path }) => path)]),
    ...types.map(({ name }) => name),
  ]);
  const items = root.get("paths").fields();
  const ids = items.flatMap((item) => item.fields()).flatMap((operation) => operation.get("operationId").text ?? []);
  const names = [...ids, ...[...items, ...root.get("components").get("schemas").fields()].map(({ key }) => key)];
  return names.length === 0 ? 1 : names.filter((name) => known.has(name)).length / names.length;
}
