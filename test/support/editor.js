import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BIN } from "./process.js";

/** An editor on a folder, with a language server in a process of its own. The caller must `stop` it. */
export async function startEditor(cwd, args = [BIN, "lsp"]) {
  const child = spawn(process.execPath, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(child, "close");
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const documents = new Map();
  const published = new Map();
  const logged = [];
  let wake = () => {};
  connection.onNotification("textDocument/publishDiagnostics", (message) => {
    published.set(message.uri, message);
    wake();
  });
  connection.onNotification("window/logMessage", ({ message }) => logged.push(message));
  connection.onRequest(() => null);
  connection.listen();
  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(join(cwd, name)).href);
  const nameOf = (uri) => relative(cwd, fileURLToPath(uri));
  const textOf = (name) => documents.get(name)?.getText() ?? readFileSync(join(cwd, name), "utf8");
  const documentOf = (name) => documents.get(name) ?? TextDocument.create(uriOf(name), "xidl", 0, textOf(name));
  const capabilities = { textDocument: { hover: { contentFormat: ["markdown"] }, rename: { prepareSupport: true } } };
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(cwd).href,
    capabilities,
  });
  await connection.sendNotification("initialized", {});

  return {
    logged,
    published,
    uriOf,
    textOf,
    notify: (method, params) => connection.sendNotification(method, params),
    /** Opens a file, or gives an open one a new text. Nothing is saved. */
    async type(name, text = textOf(name), languageId = /\.(yaml|json)$/.exec(name)?.[1] ?? "xidl") {
      const version = (documents.get(name)?.version ?? 0) + 1;
      const uri = uriOf(name);
      documents.set(name, TextDocument.create(uri, languageId, version, text));
      await (version === 1
        ? connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId, version, text } })
        : connection.sendNotification("textDocument/didChange", {
            textDocument: { uri, version },
            contentChanges: [{ text }],
          }));
    },
    async close(name) {
      documents.delete(name);
      await connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },
    /** Waits for the diagnostics of a file's current version, and for those to pass `isReady`. Each is `line:column code`. */
    async faults(name, isReady = () => true) {
      for (;;) {
        const { version, diagnostics } = published.get(uriOf(name)) ?? {};
        const shown = diagnostics?.map(
          ({ range: { start }, code }) => `${start.line + 1}:${start.character + 1} ${code}`,
        );
        if (shown && (version === undefined || version === documents.get(name)?.version) && isReady(shown))
          return shown;
        await new Promise((resolve) => {
          wake = resolve;
        });
      }
    },
    /** A request at the place of `|` in `mark`, which is a part of the file's text. */
    ask(method, name, mark, params) {
      const index = mark === undefined ? 0 : textOf(name).indexOf(mark.replace("|", ""));
      if (index < 0) throw new Error(`${name} has no ${mark}`);
      const position = documentOf(name).positionAt(index + (mark?.indexOf("|") ?? 0));
      return connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        position,
        ...params,
      });
    },
    /** A location as `file:line text`. */
    shown: ({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1} ${documentOf(nameOf(uri)).getText(range)}`,
    /** The texts that a workspace edit gives, by file. */
    applied: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => [
          nameOf(uri),
          TextDocument.applyEdits(documentOf(nameOf(uri)), edits),
        ]),
      ),
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const [code] = await closed;
      connection.dispose();
      return code;
    },
  };
}
