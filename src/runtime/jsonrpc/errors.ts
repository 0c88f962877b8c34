const BRAND = Symbol.for("xidl-trait.RpcError");
const REMOTE = Symbol.for("xidl-trait.RpcError.remote");

export const CODES = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internalError: -32603,
  failure: -32000,
  unauthorized: -32001,
} as const;

/** Thrown in a handler, it is sent as `{ code, message, data }`. A client throws it for each error that it receives. */
export class RpcError<Code extends number = number, Data = unknown> extends Error {
  readonly code: Code;
  readonly data: Data;

  constructor(code: Code, message: string, data?: Data) {
    super(message);
    if (!Number.isInteger(code)) throw new TypeError("the code of an RpcError must be an integer");
    this.name = "RpcError";
    this.code = code;
    this.data = data as Data;
  }
}

Object.defineProperty(RpcError.prototype, BRAND, { value: true });

/** An error that a client met. It says nothing about the call that a handler is serving, so it is never passed on. */
export function remoteError(code: number, message: string, data: unknown): RpcError {
  return Object.defineProperty(new RpcError(code, message, data), REMOTE, { value: true });
}

/** Whether a handler meant this error for its caller, with this or another installed copy of the package. */
export function isForCaller(error: unknown): error is RpcError {
  return error instanceof Error && BRAND in error && !(REMOTE in error);
}

/** No usable answer came: the connection ended, or the other side broke the protocol or the contract. */
export class ConnectionError extends Error {
  readonly reason: "closed" | "malformed";

  constructor(reason: ConnectionError["reason"], message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = "ConnectionError";
    this.reason = reason;
  }
}
