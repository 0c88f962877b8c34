import {
  createConnection,
  type InitializeResult,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { formatFile } from "../format/index.js";
import { groupBy } from "../hir/json.js";
import type { Token } from "../readers/idl/syntax/token.js";
import { hasDataExtension, hasIdlExtension } from "../source/paths.js";
import { SourceFile } from "../source/source-file.js";
import { Sources } from "../source/sources.js";
import { storeOf } from "./analysis.js";
import { Checker } from "./checker.js";
import { completionsAt } from "./completion.js";
import { Documents, localPath } from "./documents.js";
import { hoverAt } from "./hover.js";
import { keyOf } from "./names.js";
import { outlineOf } from "./outline.js";
import { editsBetween, rangeOf } from "./ranges.js";
import { mentionsOf, planRename, Refusal } from "./references.js";
import { includedBy } from "./roots.js";
import { type Idl, Spot } from "./spot.js";
import { Workspace } from "./workspace.js";

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  definitionProvider: true,
  referencesProvider: true,
  hoverProvider: true,
  completionProvider: { triggerCharacters: ["@", ":"] },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
};

/** Serves one editor on stdio, until that tells it to exit. */
export function serveEditor(version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const workspace = new Workspace();
  const documents = new Documents(connection, workspace, () => checker.checkSoon());
  const checker = new Checker(connection, workspace, documents);
  const { uriOf } = documents;
  let takesMarkdown = false;

  async function idlOf(uri: string): Promise<{ idl: Idl; file: SourceFile } | undefined> {
    const path = documents.pathOf(uri);
    if (path === undefined || hasDataExtension(path)) return undefined;
    const file = new SourceFile(path, (workspace.buffers.get(path) ?? "").replace(/^\ufeff+/, ""));
    const idl = (await workspace.contractsOf(path))[0]?.idl;
    return idl && { idl, file };
  }

  /** A handler for a request about a position in IDL. */
  const at =
    <P extends TextDocumentPositionParams, R>(answer: (spot: Spot, params: P) => R) =>
    async (params: P): Promise<Awaited<R> | undefined> => {
      const found = await idlOf(params.textDocument.uri);
      return found && (await answer(new Spot(found.idl, found.file, params.position), params));
    };
  const locate = (token: Token): Location => ({ uri: uriOf(token.file.name), range: rangeOf(token) });

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities: { textDocument, workspace: client } }) => {
    workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""]).flatMap(
      (uri) => localPath(uri) ?? [],
    );
    takesMarkdown = textDocument?.hover?.contentFormat?.includes("markdown") === true;
    if (client?.workspaceFolders) connection.onInitialized(followFolders);
    return {
      serverInfo: { name: "xidl-trait", version },
      capabilities: {
        ...CAPABILITIES,
        renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });

  function followFolders(): void {
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const [come = [], gone = []] = [added, removed].map((list) => list.flatMap(({ uri }) => localPath(uri) ?? []));
      workspace.folders = [...workspace.folders.filter((folder) => !gone.includes(folder)), ...come];
      workspace.rescan();
      checker.checkSoon();
    });
  }

  connection.onDidChangeWatchedFiles(({ changes }) => {
    if (changes.some(({ uri }) => hasIdlExtension(uri) && documents.pathOf(uri) === undefined)) workspace.rescan();
    checker.checkSoon();
  });
  connection.onDefinition(
    at(({ mention, token, file }) => {
      const included = token?.kind === "directive" ? includedBy(token.text, file.name) : undefined;
      return included
        ? { uri: uriOf(included), range: rangeOf({ file, start: 0, end: 0 }) }
        : mention && locate(mention.target);
    }),
  );
  connection.onReferences(
    at(async ({ mention }, { context }) => {
      if (!mention) return [];
      const all = mentionsOf(mention.target, await workspace.allWith(mention.target.file.name));
      return all.filter((token) => context.includeDeclaration || keyOf(token) !== keyOf(mention.target)).map(locate);
    }),
  );
  connection.onPrepareRename(
    at(({ mention }) => mention && { range: rangeOf(mention.at), placeholder: mention.at.text }),
  );
  connection.onRenameRequest(
    at(async ({ mention }, { newName }) => {
      if (!mention) return undefined;
      const { tokens, text } = await planRename(mention.target, newName, workspace).catch((error) => {
        throw error instanceof Refusal
          ? new ResponseError(LSPErrorCodes.RequestFailed, `cannot rename: ${error.message}`)
          : error;
      });
      const byFile = [...groupBy(tokens, ({ file }) => uriOf(file.name))];
      return {
        changes: Object.fromEntries(
          byFile.map(([uri, own]) => [uri, own.map((token) => ({ range: rangeOf(token), newText: text }))]),
        ),
      };
    }),
  );
  connection.onHover(at((spot) => hoverAt(spot, takesMarkdown)));
  connection.onCompletion(
    at((spot, { context }) =>
      context?.triggerCharacter === ":" && spot.before.at(-1)?.text !== "::" ? [] : completionsAt(spot),
    ),
  );
  connection.onDocumentSymbol(async ({ textDocument }) => {
    const found = await idlOf(textDocument.uri);
    return found && outlineOf(found.idl, found.file.name);
  });
  connection.onDocumentFormatting(async ({ textDocument }) => {
    const { file } = (await idlOf(textDocument.uri)) ?? {};
    const result = file && formatFile(file, new Sources(file.name, undefined, storeOf(workspace.buffers)));
    return file && result && "text" in result ? editsBetween(file, result.text) : undefined;
  });
  connection.listen();
}
