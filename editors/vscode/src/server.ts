import { type Disposable, LanguageStatusSeverity, type LogOutputChannel, languages, window, workspace } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { startClient } from "./client.js";
import { findInstallation } from "./installation.js";

export const RESTART = "xidl-trait.restart";
export const SERVER_PATH = "xidl-trait.server.path";

/** The one language server of a window. Starts and stops take turns, so that two never run. */
export class Server {
  readonly #log: LogOutputChannel = window.createOutputChannel("xidl-trait", { log: true });
  readonly #status = languages.createLanguageStatusItem("xidl-trait", { language: "xidl" });
  #running: { client: LanguageClient; watcher: Disposable } | undefined;
  #turn = Promise.resolve();
  #hasWarned = false;

  constructor() {
    this.#status.text = "xidl-trait";
    this.#status.command = { title: "Restart", command: RESTART };
  }

  /** Does nothing if a server has been started, even one that has failed. */
  start(): Promise<void> {
    return this.#inTurn(() => this.#start(false));
  }

  /** Whoever `asked` for it is always told why there is no server. */
  restart({ asked }: { asked: boolean }): Promise<void> {
    return this.#inTurn(async () => {
      await this.#stop();
      this.#hasWarned = false;
      await this.#start(asked);
    });
  }

  async close(): Promise<void> {
    await this.#inTurn(() => this.#stop());
    this.#status.dispose();
    this.#log.dispose();
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    this.#turn = this.#turn.then(step).catch((error: unknown) => this.#log.error(String(error)));
    return this.#turn;
  }

  #show(detail: string, severity = LanguageStatusSeverity.Information): void {
    if (detail !== this.#status.detail) this.#log.info(detail);
    this.#status.detail = detail;
    this.#status.severity = severity;
  }

  async #start(asked: boolean): Promise<void> {
    if (this.#running) return;
    if (!workspace.isTrusted) return this.#show("The language server runs only in a trusted workspace.");
    const folders = (workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === "file" ? uri.fsPath : []));
    const found = findInstallation(folders, workspace.getConfiguration().get<string>(SERVER_PATH)?.trim() ?? "");
    if ("script" in found) return this.#launch(found.script);
    // Other languages use `.idl` too, and most OpenAPI documents are not for us.
    if (!found.isExpected && !asked) return this.#show(found.problem);
    this.#show(found.problem, LanguageStatusSeverity.Warning);
    if (!this.#hasWarned) void window.showWarningMessage(found.problem);
    this.#hasWarned = true;
  }

  #launch(script: string): void {
    const watcher = workspace.createFileSystemWatcher("**/*.{idl,yaml,yml,json}");
    const client = startClient(script, watcher, this.#log, (outcome) => {
      if (this.#running?.client !== client) return;
      if (outcome === "running") return this.#show(`Running ${script}`);
      const problem =
        outcome === "crashed"
          ? "The xidl-trait language server keeps stopping."
          : `\`${script} lsp\` did not start. Update or reinstall xidl-trait, then restart the language server.`;
      this.#show(problem, LanguageStatusSeverity.Error);
      void window.showErrorMessage(problem, "Show Output").then((choice) => choice && this.#log.show());
    });
    this.#running = { client, watcher };
    this.#show(`Starting ${script}`);
  }

  async #stop(): Promise<void> {
    if (!this.#running) return;
    const { client, watcher } = this.#running;
    this.#running = undefined;
    watcher.dispose();
    // A client that is not running refuses to stop, but still ends its process.
    await client.dispose().catch((error: unknown) => this.#log.debug(String(error)));
  }
}
