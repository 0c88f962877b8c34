import type { Codecs } from "../bodies/codecs.js";
import { codingOf } from "../bodies/coding.js";
import type { Contract, OperationDescriptor } from "../descriptors.js";
import { fromArguments, toResult } from "../expanded.js";
import type { Engine } from "../fields/engine.js";
import { withoutNames } from "../fields/pairs.js";
import { DEFAULT_LIMITS, type Limits, resolveLimits } from "../limits.js";
import { checkProjecting } from "../projection/undeclared.js";
import { type Fields, need } from "../records.js";
import { deferErrors, type Source } from "../streams/sources.js";
import { checkStrictness } from "../values/strictness.js";
import { closing, ResponseReader } from "./incoming.js";
import type { AnyAuth, ClientOptions, ClientSettings } from "./options.js";
import { RequestWriter } from "./outgoing.js";
import { asRemote } from "./remote-errors.js";
import type { Addressed, Connector, Socket, Transport } from "./transport.js";

interface Prepared {
  operation: OperationDescriptor;
  writer: RequestWriter;
  reader: ResponseReader;
  accept: string;
  streams: boolean;
  declaresRedirect: boolean;
}

/** `url` replaces the base URL and the operation's path: a webhook goes wherever its subscriber said. */
type CallOptions<Options> = Options & ClientOptions<object> & { url?: string };

/** What an adapter gives a caller. `Options` are those that it adds to each call. */
export interface Platform<Options> {
  codecs: Codecs;
  /** It may have to load first. */
  engine(): Engine | Promise<Engine>;
  transport: Transport<Options>;
  websocket: Connector<Options> | undefined;
}

const CLIENT_LIMITS = { ...DEFAULT_LIMITS, bodyBytes: 256 * 2 ** 20 };

/** What a generated client's methods call. */
export class Caller<Options> {
  readonly #contract: Contract;
  readonly #platform: Platform<Options>;
  readonly #base: { url: string; query: string[] };
  readonly #settings: ClientSettings<object>;
  readonly #limits: Limits;
  readonly #prepared = new Map<string, Prepared>();

  constructor(
    contract: Contract,
    platform: Platform<Options>,
    baseUrl: string | URL,
    settings: ClientSettings<object> = {},
  ) {
    checkStrictness(settings);
    checkProjecting(settings);
    this.#contract = contract;
    this.#platform = platform;
    this.#base = baseUrl === "" ? { url: "", query: [] } : splitUrl(baseUrl, /\/+$/);
    this.#settings = settings;
    this.#limits = resolveLimits(settings.limits, CLIENT_LIMITS);
  }

  /** `request` is a request object or, in the expanded style, the list of arguments. */
  async call<Result>(name: string, request: object, options = {} as CallOptions<Options>): Promise<Result> {
    const isList = Array.isArray(request);
    const values = isList
      ? fromArguments(request, this.#contract.operations[name]?.arguments ?? [])
      : (request as Fields);
    deferErrors(values.body);
    const prepared = this.#prepare(name);
    const { operation, writer, reader, accept, streams, declaresRedirect } =
      prepared instanceof Promise ? await prepared : prepared;
    const { url, headers } = await this.#head(writer, operation, values, options);
    if (accept) headers.accept ??= accept;
    const payload = writer.body(values);
    if (!payload && writer.statesLength) headers["content-length"] = "0";
    const incoming = await this.#platform.transport({
      url,
      method: operation.method,
      headers,
      payload,
      signal: this.#signal(options),
      streams,
      declaresRedirect,
      limits: this.#limits,
      options,
    });
    return toResult(await reader.read(incoming), operation) as Result;
  }

  /** A bidirectional operation. The socket opens when the result is first read. */
  connect<Item>(name: string, request: object, options = {} as CallOptions<Options>): AsyncIterableIterator<Item> {
    let connection: Socket | undefined;
    let left = false;
    deferErrors((request as Fields).body);
    const open = async (): Promise<AsyncIterable<unknown> | []> => {
      const { operation, writer, reader } = await this.#prepare(name);
      const incoming = reader.responses.find(101)?.contents[0];
      if (!incoming) return [];
      const connect = await need(
        this.#platform,
        "websocket",
      )({
        ...(await this.#head(writer, operation, request as Fields, options)),
        source: (request as { body?: Source }).body,
        outgoing: writer.bodies[0],
        incoming,
        limits: this.#limits,
        signal: this.#signal(options),
        options,
      });
      connection = left ? undefined : connect();
      return connection?.items ?? [];
    };
    async function* items(): AsyncGenerator<unknown> {
      yield* await open();
    }
    const close = (): void => {
      left = true;
      connection?.close();
    };
    return closing(items(), close, (error) =>
      connection ? asRemote(error, connection.head) : error,
    ) as AsyncIterableIterator<Item>;
  }

  async #head(
    writer: RequestWriter,
    operation: OperationDescriptor,
    request: Fields,
    options: CallOptions<Options>,
  ): Promise<Pick<Addressed<Options>, "url" | "headers">> {
    const outgoing = writer.head(request, [this.#settings, options] as ClientOptions<AnyAuth>[]);
    if (operation.security) await writer.authorize(outgoing, { ...this.#settings.auth, ...options.auth });
    const { headers, cookies } = outgoing;
    if (cookies.length > 0) headers.cookie = [headers.cookie ?? [], cookies].flat().join("; ");
    const base = options.url === undefined ? this.#base : splitUrl(options.url, /^$/);
    const url = (defaults: readonly string[]): string => {
      const own = [...withoutNames(base.query, outgoing.query, outgoing.given), ...outgoing.query];
      const query = [...own, ...withoutNames(defaults, own, outgoing.given)].join("&");
      return `${base.url}${options.url === undefined ? outgoing.path : ""}${query && `?${query}`}`;
    };
    return { url, headers };
  }

  #signal({ signal }: CallOptions<Options>): AbortSignal | undefined {
    const shared = this.#settings.signal;
    return signal && shared ? AbortSignal.any([signal, shared]) : (signal ?? shared);
  }

  #prepare(name: string): Prepared | Promise<Prepared> {
    const known = this.#prepared.get(name);
    if (known) return known;
    const engine = this.#platform.engine();
    return engine instanceof Promise ? engine.then((loaded) => this.#build(name, loaded)) : this.#build(name, engine);
  }

  #build(name: string, engine: Engine): Prepared {
    const operation = this.#contract.operations[name] as OperationDescriptor;
    const settings = this.#settings;
    const shared = { engine, limits: this.#limits, codecs: this.#platform.codecs };
    const reader = new ResponseReader(
      operation,
      codingOf("response", name, shared, settings),
      settings.validateResponses === true,
    );
    const { responses } = reader;
    const contents = responses.all.flatMap((response) => response.contents);
    const types = [...new Set(contents.map(({ mediaType }) => mediaType))];
    const prepared = {
      operation,
      reader,
      writer: new RequestWriter(name, operation, this.#contract, codingOf("request", name, shared, settings)),
      accept: types.map((type, index) => (index === 0 ? type : `${type};q=0.9`)).join(", "),
      streams: contents.some(({ isBuffered }) => !isBuffered),
      declaresRedirect: responses.all.some(({ key }) => /^3(0[12378]|XX)$/.test(key)),
    };
    this.#prepared.set(name, prepared);
    return prepared;
  }
}

function splitUrl(address: string | URL, trim: RegExp): { url: string; query: string[] } {
  const url = URL.canParse(String(address)) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new TypeError(`${JSON.stringify(address)} is not an http or https URL`);
  const query = url.search ? url.search.slice(1).split("&") : [];
  url.search = "";
  url.hash = "";
  return { url: url.href.replace(trim, ""), query };
}
