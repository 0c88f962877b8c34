import { commands, type ExtensionContext, type TextDocument, workspace } from "vscode";
import { LANGUAGES } from "./client.js";
import { RESTART, SERVER_PATH, Server } from "./server.js";

const OPENAPI_VERSION = /(?:^|[\s{,])["']?(?:openapi|swagger)["']?\s*:\s*["']?[23]\./;

let server: Server | undefined;

function isContract(document: TextDocument): boolean {
  if (document.uri.scheme !== "file" || !LANGUAGES.includes(document.languageId)) return false;
  return document.languageId === "xidl" || OPENAPI_VERSION.test(document.getText());
}

/** Any YAML or JSON file activates the extension, but nothing is shown or started until a contract is open. */
export function activate({ subscriptions }: ExtensionContext): void {
  const ourServer = (): Server => (server ??= new Server());
  const consider = (document: TextDocument): void => {
    if (isContract(document)) void ourServer().start();
  };
  const reconsider = (): void => void server?.restart({ asked: false });
  subscriptions.push(
    commands.registerCommand(RESTART, () => ourServer().restart({ asked: true })),
    workspace.onDidOpenTextDocument(consider),
    workspace.onDidSaveTextDocument(consider),
    workspace.onDidGrantWorkspaceTrust(reconsider),
    workspace.onDidChangeWorkspaceFolders(reconsider),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SERVER_PATH) && reconsider()),
  );
  workspace.textDocuments.forEach(consider);
}

export async function deactivate(): Promise<void> {
  await server?.close();
}
