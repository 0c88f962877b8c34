import { setTimeout as sleep } from "node:timers/promises";
import { compact, nonEmpty } from "../../hir/json.js";
import type { Hir } from "../../hir/model.js";
import {
  type Connection,
  ConnectionError,
  connect,
  PluginClient,
  RpcError,
} from "../../plugin/generated/ipc.jsonrpc.js";
import { PROTOCOL_LIMITS } from "../../plugin/limits.js";
import { DiagnosticError, formatDiagnostics, messageOf } from "../../source/format-diagnostics.js";
import type { GeneratedFile, Target } from "../../targets/target.js";
import { Child } from "./child.js";
import { type Endpoint, freePort, privateSocket } from "./endpoint.js";
import { type Command, findExecutable, IS_WINDOWS } from "./executable.js";
import { declaredInterfaces, expandInterfaces } from "./interfaces.js";
import { guard } from "./interrupts.js";

export interface PluginSettings {
  name?: string;
  pluginOpt?: Record<string, string>;
  pluginTimeout?: number;
  pluginTransport?: "ipc" | "tcp";
}

const DEFAULT_TIMEOUT = 60;
const RETRY_MILLISECONDS = 10;
const PROTOCOL_HELP = "a plugin listens at its --endpoint and answers with JSON-RPC 2.0, one message per line";

/** The executable `xidl-<lang>` as a target. */
export function pluginTarget(lang: string, settings: PluginSettings): Target {
  const name = `xidl-${lang}`;
  const command = findExecutable(name);
  return (hir, { input }) => new PluginRun(name, settings).run(command, hir, input);
}

interface Failure {
  code: string;
  /** The words that follow the plugin's name. */
  what: string;
  help?: string;
}

/** One process, from its start until nothing of it is left. */
class PluginRun {
  readonly #name: string;
  readonly #settings: PluginSettings;
  /** Its reason is a `Failure`. */
  readonly #stop = new AbortController();
  /** What the plugin has yet to do. */
  #step = "listen";
  #endpoint: Endpoint | undefined;
  #child: Child | undefined;
  #connection: Connection | undefined;

  constructor(name: string, settings: PluginSettings) {
    this.#name = name;
    this.#settings = settings;
  }

  async run(command: Command, hir: Hir, input: string): Promise<GeneratedFile[]> {
    const { pluginTimeout: seconds = DEFAULT_TIMEOUT } = this.#settings;
    const release = guard({
      interrupt: () => this.#abort({ code: "interrupted", what: "was interrupted" }),
      abandon: () => {
        this.#child?.kill();
        this.#endpoint?.remove();
      },
    });
    const timer = setTimeout(() => {
      const help = "if it needs longer, raise --plugin-timeout";
      this.#abort({ code: "plugin-timeout", what: `did not ${this.#step} within ${seconds} s`, help });
    }, seconds * 1000);
    let failure: Failure | undefined;
    let files: GeneratedFile[] = [];
    try {
      const outcome = await this.#converse(command, hir, input).catch((error: unknown) => ({ error }));
      clearTimeout(timer);
      this.#connection?.close();
      if (!this.#stop.signal.aborted) await this.#child?.wait();
      if ("error" in outcome) failure = this.#explain(outcome.error);
      else files = outcome;
      await this.#child?.stop();
    } finally {
      this.#endpoint?.remove();
      release();
    }
    failure ??= this.#stop.signal.reason as Failure | undefined;
    const output = this.#child?.output ? `\n${this.#child.output}`.replace(/\r?\n/g, "\n  | ") : "";
    if (failure) throw DiagnosticError.of(failure.code, `${this.#name} ${failure.what}${output}`, failure.help);
    if (output) {
      const message = `${this.#name} wrote:${output}`;
      process.stderr.write(formatDiagnostics([{ severity: "warning", code: "plugin-output", message }]));
    }
    return files;
  }

  #abort(failure: Failure): void {
    this.#stop.abort(failure);
  }

  async #converse(command: Command, hir: Hir, input: string): Promise<GeneratedFile[]> {
    const { pluginTransport, pluginOpt, name } = this.#settings;
    const { signal } = this.#stop;
    this.#endpoint = IS_WINDOWS || pluginTransport === "tcp" ? await freePort() : privateSocket();
    this.#child = new Child(command, this.#endpoint.uri);
    this.#connection = await connectOnceListening(this.#endpoint.uri, this.#child, signal);
    const client = new PluginClient(this.#connection);
    this.#step = "answer parser_properties";
    const { expand_interface } = await client.parserProperties({ signal });
    this.#step = "answer generate";
    const options = nonEmpty({ ...(name !== undefined && { name }), ...pluginOpt });
    const prepared = expand_interface ? expandInterfaces(hir) : declaredInterfaces(hir);
    const { files } = await client.generate(compact({ hir: prepared, input, options }), { signal });
    return files.map(({ filename, filecontent }) => ({ filename, filecontent }));
  }

  #explain(error: unknown): Failure {
    if (this.#stop.signal.aborted) return this.#stop.signal.reason as Failure;
    const step = this.#step;
    if (error instanceof RpcError) {
      const data = error.data === undefined || error.data === null ? "" : `, data ${JSON.stringify(error.data)}`;
      return { code: "plugin-error", what: `could not ${step}: ${error.message} (code ${error.code}${data})` };
    }
    if (!(error instanceof ConnectionError))
      return { code: "plugin-exit", what: `could not start: ${messageOf(error)}` };
    if (error.reason === "malformed")
      return { code: "plugin-protocol", what: `broke the protocol: ${error.message}`, help: PROTOCOL_HELP };
    const ending = this.#child?.ending ?? "closed the connection";
    return { code: "plugin-exit", what: this.#child?.started ? `${ending} and did not ${step}` : ending };
  }
}

async function connectOnceListening(endpoint: string, child: Child, signal: AbortSignal): Promise<Connection> {
  while (child.ending === undefined) {
    try {
      return await connect(endpoint, { signal, limits: PROTOCOL_LIMITS });
    } catch {
      await sleep(RETRY_MILLISECONDS, undefined, { signal });
    }
  }
  throw new ConnectionError("closed", "the plugin has ended");
}
