import { pathToFileURL } from "node:url";
import type { Hir } from "../hir/model.js";
import { type Diagnostic, Reporter } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import { SourceFile } from "../source/source-file.js";

/**
 * OpenAPI has no header that says what it was generated from. A document is taken for another contract's if the new one
 * has none of its paths or, under another title, no more than half of them.
 */
export function warnOfReplacing(path: string, old: string, hir: Hir): Diagnostic[] {
  const root = parseDocument(
    new SourceFile(path, old.replace(/^\ufeff/, "")),
    pathToFileURL(path),
    new Reporter(),
  )?.root;
  const title = root?.get("info").get("title").text;
  const before = root?.get("paths").fields() ?? [];
  const paths = new Set(
    hir.groups.flatMap(({ operations }) =>
      operations.flatMap(({ routes }) => routes.map((it) => it.path + (it.suffix ?? ""))),
    ),
  );
  const kept = before.filter(({ key }) => paths.has(key)).length;
  const isOther = title === hir.info.title ? before.length > 0 && kept === 0 : kept * 2 <= before.length;
  if (title === undefined || !isOther) return [];
  return [
    {
      severity: "warning",
      code: "replaced-contract",
      message: `${path} describes another contract, ${JSON.stringify(title)}; this run replaces it with ${JSON.stringify(hir.info.title)}`,
      help: "give each contract a file of its own, with --out-file",
    },
  ];
}
