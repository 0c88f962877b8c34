// For generated code only. Teams commit that code, so this entry point only ever grows.

export { Caller } from "../jsonrpc/caller.js";
export { type CallOptions, Connection, connect } from "../jsonrpc/connection.js";
export type { Schemas, Service } from "../jsonrpc/descriptors.js";
export { ConnectionError, RpcError } from "../jsonrpc/errors.js";
export {
  type Awaitable,
  type Context,
  type SecuredServerOptions,
  Server,
  type ServerOptions,
} from "../jsonrpc/server.js";
