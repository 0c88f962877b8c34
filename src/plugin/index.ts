export type * from "../hir/model.js";
export type { GeneratedFile } from "./generated/ipc.jsonrpc.js";
export { type Generate, type Invocation, PluginError, type PluginSettings, servePlugin } from "./serve.js";
