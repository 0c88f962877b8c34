import { basename } from "node:path";
import { parseArgs } from "node:util";
import { isObject } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { CODES } from "../runtime/jsonrpc/errors.js";
import { listen } from "../runtime/jsonrpc/listen.js";
import { createPluginServer, type GeneratedFile, type PluginApi, RpcError } from "./generated/ipc.jsonrpc.js";
import { PROTOCOL_LIMITS } from "./limits.js";

export interface Invocation {
  /** The contract's path, as the user gave it. */
  input: string;
  /** Each `--plugin-opt`, and `name` if `--name` is given. */
  options: Record<string, string>;
}

export type Generate = (hir: Hir, invocation: Invocation) => GeneratedFile[] | Promise<GeneratedFile[]>;

export interface PluginSettings {
  /** With `false`, interfaces come as declared: without inherited operations, and with `attributes`. */
  expandInterface?: boolean;
}

/** A failure that is the user's to mend: its message is shown without a stack trace. */
export class PluginError extends Error {
  override readonly name = "PluginError";
}

/** Makes this process a plugin. It listens at its `--endpoint`, and resolves when the driver has disconnected. */
export async function servePlugin(generate: Generate, { expandInterface = true }: PluginSettings = {}): Promise<void> {
  const { endpoint } = parseArgs({ options: { endpoint: { type: "string" } }, strict: false }).values;
  if (typeof endpoint !== "string") {
    const lang = /^xidl-(.+?)(\.[cm]?[jt]s)?$/.exec(basename(process.argv[1] ?? ""))?.[1] ?? "<name>";
    console.error(`This is a plugin, which xidl-trait starts: run xidl-trait gen <spec> --lang ${lang}`);
    process.exitCode = 2;
    return;
  }
  const api: PluginApi = {
    parserProperties: () => ({ expand_interface: expandInterface }),
    async generate({ hir, input, options = {} }) {
      try {
        if (!isHir(hir)) throw new PluginError("this plugin reads version 1 of the HIR; upgrade it");
        return { files: await generate(hir, { input, options }) };
      } catch (error) {
        if (!(error instanceof PluginError)) console.error(error);
        throw new RpcError(CODES.failure, error instanceof Error ? error.message : String(error));
      }
    },
  };
  const server = createPluginServer(api, { limits: PROTOCOL_LIMITS });
  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const listening = await listen(endpoint, (stream) => server.attach(stream).then(finish));
  await finished;
  await listening.close();
}

/** The driver has built or checked the rest. */
function isHir(value: unknown): value is Hir {
  return isObject(value) && value.version === 1;
}
