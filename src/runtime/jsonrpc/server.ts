import { setMaxListeners } from "node:events";
import type { Duplex } from "node:stream";
import { parseJson, stringifyJson } from "../core/encoding/json.js";
import { HttpError } from "../core/http-error.js";
import { itemTooLarge, type Limits, resolveLimits } from "../core/limits.js";
import { type Fields, isRecord } from "../core/records.js";
import { checkProjecting, type Projecting } from "../core/schema/options.js";
import type { Requirements, Service } from "./descriptors.js";
import { CODES, isForCaller, RpcError } from "./errors.js";
import { type MessageLimits, readLines } from "./lines.js";
import { type Listening, listen } from "./listen.js";
import { MethodCodec } from "./method.js";

export type Awaitable<T> = T | Promise<T>;

/** What a handler gets beside its params. */
export interface Context {
  /** Aborts when the caller ends the connection. */
  readonly signal: AbortSignal;
  /** Shared by the calls of one connection. */
  readonly state: Record<string, unknown>;
}

export interface ServerOptions extends Projecting {
  limits?: MessageLimits;
  /** Gets what a handler threw, unless that was an `RpcError`. By default it goes to stderr. */
  onError?: (error: unknown, method: string) => void;
}

export interface SecuredServerOptions extends ServerOptions {
  /** Runs before each method that the contract secures. Only `true` admits. */
  authorize: (call: { method: string; security: Requirements }, context: Context) => Awaitable<boolean>;
}

type Handler = (params: unknown, context: Context) => Promise<string>;

/** Calls that may run at once in one batch, and messages on one connection. */
const MOST_AT_ONCE = 128;

/** Answers JSON-RPC 2.0 with the methods of an object. */
export class Server {
  readonly #handlers = new Map<string, Handler>();
  readonly #limits: Limits;
  readonly #wide: boolean;

  constructor(service: Service, api: object, options: Partial<SecuredServerOptions> = {}) {
    checkProjecting(options);
    this.#limits = resolveLimits(options.limits);
    this.#wide = service.int64 === "bigint";
    for (const [name, descriptor] of Object.entries(service.methods))
      this.#handlers.set(
        descriptor.method,
        createHandler(new MethodCodec(service, descriptor, options), api, name, options),
      );
  }

  /** Serves the methods of another interface too. */
  add(other: Server): this {
    if (other.#wide !== this.#wide) throw new TypeError("the two servers were generated with different --int64");
    const twice = [...other.#handlers.keys()].find((method) => this.#handlers.has(method));
    if (twice !== undefined) throw new TypeError(`both servers have the method ${twice}`);
    for (const [method, handler] of other.#handlers) this.#handlers.set(method, handler);
    return this;
  }

  /** Listens at `ipc://<socket path>` or `tcp://<host>:<port>`. */
  listen(endpoint: string): Promise<Listening> {
    return listen(endpoint, (stream) => this.attach(stream));
  }

  /** Serves a stream with one message per line, until it ends. */
  async attach(stream: Duplex, state: Fields = {}): Promise<void> {
    const gone = new AbortController();
    setMaxListeners(0, gone.signal);
    stream.on("error", () => {}).on("close", () => gone.abort());
    const running = new Set<Promise<unknown>>();
    // A message counts as running until its answer is taken, so a caller that does not read is not read from.
    const send = (answer: string | undefined): unknown =>
      answer && new Promise((resolve) => stream.write(`${answer}\n`, resolve));
    try {
      for await (const line of readLines(stream, this.#limits)) {
        // Any web page can POST to a local port, and a line of its body would pass for a call.
        if (line && /^[A-Z]+ \S+ HTTP\//.test(line)) break;
        const task: Promise<unknown> = this.handle(line ?? "", { signal: gone.signal, state })
          .then(send)
          .finally(() => running.delete(task));
        if (running.add(task).size >= MOST_AT_ONCE) await Promise.race(running);
      }
    } catch (error) {
      if (error instanceof HttpError) await send(refusal(error));
    }
    gone.abort();
    await Promise.all(running);
    await new Promise((resolve) => stream.end(resolve));
    stream.destroy();
  }

  /** Answers one message or batch, for any transport. Notifications have no answer. */
  async handle(text: string, given: Partial<Context> = {}): Promise<string | undefined> {
    const context = { signal: given.signal ?? new AbortController().signal, state: given.state ?? {} };
    let message: unknown;
    try {
      if (Buffer.byteLength(text.trimEnd()) > this.#limits.itemBytes) throw itemTooLarge(this.#limits);
      message = parseJson(text, this.#wide, this.#limits);
    } catch (error) {
      if (error instanceof HttpError) return refusal(error);
      throw error;
    }
    const requests: unknown[] = Array.isArray(message) ? message : [message];
    if (requests.length === 0 || requests.length > MOST_AT_ONCE)
      return reply(null, failure(CODES.invalidRequest, `a batch has from 1 to ${MOST_AT_ONCE} requests`));
    // An id must go back digit for digit.
    const isInexact = requests.some((request) => Math.abs(Number(idOf(request))) > Number.MAX_SAFE_INTEGER);
    const ids = (isInexact ? [parseJson(text, true, this.#limits)].flat() : requests).map(idOf);
    const answers = await Promise.all(requests.map((request, index) => this.#answer(request, ids[index], context)));
    const joined = answers.filter((answer) => answer !== undefined).join(",");
    return joined === "" ? undefined : Array.isArray(message) ? `[${joined}]` : joined;
  }

  async #answer(request: unknown, id: unknown, context: Context): Promise<string | undefined> {
    const { jsonrpc, method, params = null, id: stated } = isRecord(request) ? request : {};
    if (
      jsonrpc !== "2.0" ||
      typeof method !== "string" ||
      typeof params !== "object" ||
      (stated !== undefined && id === undefined)
    )
      return reply(id ?? null, failure(CODES.invalidRequest, "the message is not a JSON-RPC 2.0 request"));
    const handler = this.#handlers.get(method);
    const outcome = handler
      ? await handler(params, context)
      : failure(CODES.methodNotFound, `there is no method ${method}`);
    return id === undefined ? undefined : reply(id, outcome);
  }
}

function createHandler(
  codec: MethodCodec,
  api: object,
  name: string,
  { authorize, onError = (error) => console.error(error) }: Partial<SecuredServerOptions>,
): Handler {
  const { method, security } = codec.descriptor;
  const implementation = (api as Fields)[name];
  if (typeof implementation !== "function") throw new TypeError(`the method ${name} is missing`);
  if (security && typeof authorize !== "function")
    throw new TypeError(`${method} is secured, so the option \`authorize\` is needed`);
  const run: Handler = async (params, context) => {
    try {
      if (security && (await authorize?.({ method, security }, context)) !== true)
        throw new RpcError(CODES.unauthorized, "unauthorized");
      const result: unknown = await implementation.call(api, ...codec.readParams(params), context);
      return `"result":${stringifyJson(codec.writeResult(result))}`;
    } catch (error) {
      if (isForCaller(error)) return failure(error.code, error.message, codec.writeErrorData(error));
      throw error;
    }
  };
  return (params, context) =>
    run(params, context).catch(async (error: unknown) => {
      try {
        const isAbort = context.signal.aborted && error instanceof Error && error.name === "AbortError";
        if (!isAbort) await onError(error, method);
      } catch (fault) {
        console.error(fault);
      }
      return failure(CODES.internalError, "internal error");
    });
}

/** A request's id, if it has one of a legal kind. */
function idOf(request: unknown): unknown {
  const id = isRecord(request) ? request.id : undefined;
  return id === null || ["string", "number", "bigint"].includes(typeof id) ? id : undefined;
}

function reply(id: unknown, outcome: string): string {
  return `{"jsonrpc":"2.0","id":${stringifyJson(id)},${outcome}}`;
}

function failure(code: number, message: string, data?: unknown): string {
  return `"error":${stringifyJson({ code, message, data: data ?? null })}`;
}

/** The answer to a message that is not JSON, or that is over a limit. */
function refusal({ details, message }: HttpError): string {
  return reply(
    null,
    details ? failure(CODES.parseError, "the message is not JSON") : failure(CODES.invalidRequest, message),
  );
}
