import { once } from "node:events";
import { connect as connectSocket } from "node:net";
import type { Duplex } from "node:stream";
import { parseJson, stringifyJson } from "../core/encoding/json.js";
import { HttpError } from "../core/http-error.js";
import { type Limits, resolveLimits } from "../core/limits.js";
import { isRecord } from "../core/records.js";
import { parseEndpoint } from "./endpoint.js";
import { ConnectionError } from "./errors.js";
import { type MessageLimits, readLines } from "./lines.js";

export interface CallOptions {
  /** Stops the wait for the answer. */
  signal?: AbortSignal | undefined;
}

export interface ConnectOptions extends CallOptions {
  limits?: MessageLimits;
}

export type Answer = { result: unknown } | { error: { code: number; message: string; data?: unknown } };

interface Pending {
  wide: boolean;
  resolve(answer: Answer): void;
  reject(reason: unknown): void;
}

const EXCERPT_LENGTH = 80;

/** Connects to `ipc://<socket path>` or `tcp://<host>:<port>`. */
export async function connect(endpoint: string, { signal, limits }: ConnectOptions = {}): Promise<Connection> {
  const socket = connectSocket({ ...parseEndpoint(endpoint), noDelay: true });
  try {
    await once(socket, "connect", signal && { signal });
    // Where nothing listens on a local port, the system may pick that very port for this end.
    if (socket.localPort && socket.localPort === socket.remotePort && socket.localAddress === socket.remoteAddress)
      throw new ConnectionError("closed", `nothing listens at ${endpoint}`);
    return new Connection(socket, limits);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** The calling end of a stream with one JSON-RPC message per line. Several clients may share it. */
export class Connection {
  readonly #stream: Duplex;
  readonly #limits: Limits;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #failure: ConnectionError | undefined;

  constructor(stream: Duplex, limits?: MessageLimits) {
    this.#stream = stream;
    this.#limits = resolveLimits(limits);
    // Reading reports a failure, after the answers that came before it.
    stream.on("error", () => {});
    void this.#read();
  }

  /** With `wide`, integers beyond 2^53 come back exactly. */
  async request(method: string, params: unknown, { signal }: CallOptions = {}, wide = false): Promise<Answer> {
    signal?.throwIfAborted();
    if (this.#failure) throw this.#failure;
    const id = ++this.#lastId;
    const line = `${stringifyJson({ jsonrpc: "2.0", id, method, params }, wide)}\n`;
    const abort = (): void => this.#pending.get(id)?.reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      return await new Promise((resolve, reject) => {
        this.#pending.set(id, { wide, resolve, reject });
        this.#stream.write(line);
      });
    } finally {
      this.#pending.delete(id);
      signal?.removeEventListener("abort", abort);
    }
  }

  /** Calls that are still waiting fail. */
  close(): void {
    this.#fail(new ConnectionError("closed", "the connection is closed"));
  }

  async #read(): Promise<void> {
    try {
      for await (const line of readLines(this.#stream, this.#limits)) this.#receive(line);
      this.close();
    } catch (cause) {
      if (cause instanceof ConnectionError) this.#fail(cause);
      else if (cause instanceof HttpError)
        this.#fail(new ConnectionError("malformed", `the answer is refused: ${cause.message}`));
      else this.#fail(new ConnectionError("closed", "the connection is closed", { cause }));
    }
  }

  #receive(line: string | undefined): void {
    if (line === undefined) throw new ConnectionError("malformed", "the answer is not UTF-8");
    const malformed = (fault: string): ConnectionError => {
      const excerpt = line.length > EXCERPT_LENGTH ? `${line.slice(0, EXCERPT_LENGTH)}…` : line;
      return new ConnectionError("malformed", `the answer ${fault}: ${excerpt.trim()}`);
    };
    const parse = (wide: boolean): unknown => {
      try {
        return parseJson(line, wide, this.#limits);
      } catch (error) {
        throw error instanceof HttpError && error.details ? malformed("is not JSON") : error;
      }
    };
    const message = parse(false);
    if (!isRecord(message) || message.jsonrpc !== "2.0") throw malformed('is not an object with "jsonrpc": "2.0"');
    const { id } = message;
    // A notification from the server asks for nothing.
    if (id === undefined && typeof message.method === "string") return;
    const pending = this.#pending.get(id as number);
    const answer = toAnswer(pending?.wide ? parse(true) : message);
    if (!answer) throw malformed("has neither a result nor an error with a code and a message");
    if (id === null && "error" in answer) {
      // The server could not read a request, and so cannot say which.
      for (const waiting of this.#pending.values()) waiting.resolve(answer);
    } else if (pending) pending.resolve(answer);
    else if (typeof id !== "number" || id < 1 || id > this.#lastId) throw malformed("has the id of no request");
  }

  #fail(failure: ConnectionError): void {
    this.#failure ??= failure;
    this.#stream.destroy();
    for (const { reject } of this.#pending.values()) reject(this.#failure);
  }
}

function toAnswer(message: unknown): Answer | undefined {
  const { result, error } = isRecord(message) ? message : {};
  if (error === undefined || error === null) return result === undefined ? undefined : { result };
  if (!isRecord(error) || !Number.isInteger(error.code) || typeof error.message !== "string") return undefined;
  return { error: { code: Number(error.code), message: error.message, data: error.data } };
}
