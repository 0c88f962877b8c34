import type { FileSystemWatcher, LogOutputChannel } from "vscode";
import { CloseAction, type ErrorHandler, LanguageClient } from "vscode-languageclient/node";

export const LANGUAGES = ["xidl", "yaml", "json"];

export type Outcome = "running" | "not-started" | "crashed";

/** The stock client shows one failed start as several notifications, none of which has a remedy. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

/** Returns at once, so that a server that never answers cannot hold up the restart that would replace it. */
export function startClient(
  script: string,
  fileEvents: FileSystemWatcher,
  outputChannel: LogOutputChannel,
  report: (outcome: Outcome) => void,
): LanguageClient {
  let hasRun = false;
  // The editor's own Node, which needs neither a shell nor a `PATH`.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  const client = new QuietClient(
    "xidl-trait",
    "xidl-trait",
    { command: process.execPath, args: [script, "lsp"], options: { env } },
    {
      documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language })),
      synchronize: { fileEvents },
      outputChannel,
      initializationFailedHandler: () => false,
      errorHandler: {
        error: (...details) => stockHandler.error(...details),
        async closed() {
          if (!hasRun) return { action: CloseAction.DoNotRestart };
          const result = await stockHandler.closed();
          if (result.action === CloseAction.DoNotRestart) report("crashed");
          return result;
        },
      },
    },
  );
  const stockHandler: ErrorHandler = client.createDefaultErrorHandler();
  // Whether `start` rejects depends on when the connection closed, so the client's state decides.
  const settle = (): void => {
    hasRun = client.isRunning();
    report(hasRun ? "running" : "not-started");
  };
  client.start().then(settle, settle);
  return client;
}
