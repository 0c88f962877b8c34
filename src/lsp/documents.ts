import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Connection, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { hasDataExtension, hasIdlExtension } from "../source/paths.js";
import type { Workspace } from "./workspace.js";

const IDL_LANGUAGES = ["xidl", "idl"];

/** Keeps a workspace's buffers in step with the editor's documents, and translates between their URIs and paths. */
export class Documents {
  readonly #paths = new Map<string, string>();
  readonly #uris = new Map<string, string>();
  readonly #open = new TextDocuments(TextDocument);

  constructor(connection: Connection, workspace: Workspace, onChange: () => void) {
    const documents = this.#open;
    documents.onDidChangeContent(({ document }) => {
      const path = this.#paths.get(document.uri) ?? pathFor(document);
      if (path === undefined) return;
      if (!this.#paths.has(document.uri) && workspace.folders.length === 0) workspace.rescan();
      this.#paths.set(document.uri, path);
      this.#uris.set(path, document.uri);
      workspace.buffers.set(path, document.getText());
      onChange();
    });
    documents.onDidSave(onChange);
    documents.onDidClose(({ document: { uri } }) => {
      const path = this.#paths.get(uri);
      if (path === undefined) return;
      this.#paths.delete(uri);
      this.#uris.delete(path);
      workspace.buffers.delete(path);
      if (hasIdlExtension(path)) workspace.rescan();
      onChange();
    });
    documents.listen(connection);
  }

  /** The path of a document that is open, and is one of ours. */
  pathOf(uri: string): string | undefined {
    return this.#paths.get(uri);
  }

  versionOf(uri: string): number | undefined {
    return this.#open.get(uri)?.version;
  }

  /** An editor knows its document only by the very URI that it sent. */
  readonly uriOf = (path: string): string =>
    this.#uris.get(path) ?? (/^https?:/.test(path) ? path : pathToFileURL(path).href);
}

export function localPath(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** IDL that has no file yet gets a name that no file has. */
function pathFor({ uri, languageId }: TextDocument): string | undefined {
  const path = localPath(uri);
  if (path !== undefined && (hasIdlExtension(path) || hasDataExtension(path))) return path;
  return IDL_LANGUAGES.includes(languageId) ? (path ?? resolve(`${encodeURIComponent(uri)}.idl`)) : undefined;
}
