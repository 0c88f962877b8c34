import { type Reporter, wholeFile } from "../source/diagnostics.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { Node } from "../source/node.js";
import { isUrl } from "../source/sources.js";
import { versionOf } from "../update/comparable.js";
import { type Contract, updateDocument } from "../update/index.js";
import { placesOf, tryLoad } from "./load.js";
import { isOfAnother } from "./replacing.js";
import { readOptions, type Settings } from "./settings.js";

/** The old and the new text of the document at `path`; nothing after an error that is reported. Throws for a document that cannot be read. */
export async function updateFile(
  path: string,
  wanted: Contract,
  settings: Settings,
  reporter: Reporter,
): Promise<{ old: string; text: string } | undefined> {
  const refuse = (message: string, help: string, at = wholeFile(path)): undefined =>
    void reporter.error("cannot-update", message, at, { help });
  if (isUrl(path)) return refuse("only a file on the disk is updated", "give --update a path");
  if (settings.includeTag?.length || settings.includeOperation?.length)
    return refuse(
      "a part of a contract would remove the rest from this document",
      "leave out --include-tag and --include-operation, or write the part to a file of its own",
    );
  // An id that the document leaves out is the one that it was given on its way to IDL.
  const options = { ...readOptions(settings), inferIds: true, strict: false };
  const { hir, diagnostics } = await tryLoad(path, options);
  if (!hir) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
  const places = placesOf(hir);
  const root = places.of(hir);
  if (!(root instanceof Node) || !(root.get("openapi").exists || root.get("swagger").exists))
    return refuse("this is not an OpenAPI document", "name the document with --update, and the contract before it");
  if (settings.openapiVersion !== undefined && settings.openapiVersion !== versionOf(root))
    return refuse(
      `an update keeps the document's version, which is not ${settings.openapiVersion}`,
      "leave out --openapi-version or --update",
      root.get("openapi"),
    );
  if (isOfAnother(root, wanted.hir))
    return refuse(
      `this seems to describe another contract than ${wanted.input}`,
      `if it is the right one, give it the title ${JSON.stringify(wanted.hir.info.title)} first`,
      root.get("info").get("title"),
    );

  const reread = async (text: string): Promise<typeof hir | undefined> =>
    (await tryLoad(path, { ...options, text, keepPlaces: false })).hir;
  const text = await updateDocument({ hir, places, root, input: path }, wanted, reread, reporter);
  return text === undefined ? undefined : { old: root.document.file.text, text };
}
