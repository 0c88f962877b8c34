import type { BodyCodec } from "../bodies/body-codec.js";
import type { Codecs } from "../bodies/codecs.js";
import { codingOf } from "../bodies/coding.js";
import type { Contract, OperationDescriptor } from "../descriptors.js";
import { withoutNames } from "../fields/names.js";
import { DEFAULT_LIMITS, type Limits, resolveLimits } from "../limits.js";
import { type Fields, isThenable, need } from "../records.js";
import type { SchemaEngine } from "../schema/engine.js";
import { checkProjecting } from "../schema/options.js";
import { deferErrors, type Source } from "../streams/sources.js";
import { ResponseReader } from "./incoming.js";
import { type AnyAuth, anySignal, type ClientOptions, type ClientSettings } from "./options.js";
import { RequestWriter } from "./outgoing.js";
import { type Redact, redactError, redactUrl } from "./redaction.js";
import { headerText } from "./sendable.js";
import type { Addressed, Conversation, Handshake, Transport } from "./transport.js";

interface Prepared {
  operation: OperationDescriptor;
  writer: RequestWriter;
  reader: ResponseReader;
  accept: string;
}

/** `url` replaces the base URL and the operation's path: a webhook goes wherever its subscriber said. */
type CallOptions<Options> = Options & ClientOptions<object> & { url?: string };

/** What an adapter gives a caller. `Options` are those that it adds to each call. */
export interface Platform<Options> {
  codecs: Codecs;
  /** It may have to load first. */
  engine(): SchemaEngine | Promise<SchemaEngine>;
  transport: Transport<Options>;
  websocket: Conversation<Options> | undefined;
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
    checkProjecting(settings);
    this.#contract = contract;
    this.#platform = platform;
    this.#base = baseUrl === "" ? { url: "", query: [] } : splitUrl(baseUrl, /\/+$/);
    this.#settings = settings;
    this.#limits = resolveLimits(settings.limits, CLIENT_LIMITS);
  }

  /** `request` is a request object or, in the expanded style, the list of arguments. */
  async call<Result>(name: string, request: object, options = {} as CallOptions<Options>): Promise<Result> {
    const credentials: string[] = [];
    const redact: Redact = (error) => redactError(error, credentials);
    try {
      const places = this.#contract.operations[name]?.arguments;
      const expanded = places && need(this.#platform.codecs, "expanded");
      const values = expanded ? expanded.fromArguments(request as unknown[], places) : (request as Fields);
      deferErrors(values.body);
      const prepared = this.#prepare(name);
      const { operation, writer, reader, accept } = isThenable(prepared) ? await prepared : prepared;
      const head = await this.#head(writer, operation, values, options, credentials);
      const { headers } = head;
      if (accept) headers.accept ??= accept;
      const payload = writer.body(values);
      const incoming = await this.#platform.transport({ operation, payload, responses: reader.responses.all, ...head });
      const response = await reader.read(incoming, redact);
      return (expanded ? expanded.toResult(response, operation) : response) as Result;
    } catch (error) {
      throw redact(error);
    }
  }

  /** A bidirectional operation. */
  connect<Item>(name: string, request: object, options = {} as CallOptions<Options>): AsyncIterableIterator<Item> {
    const source = (request as { body?: Source }).body;
    deferErrors(source);
    const credentials: string[] = [];
    const prepare = async (): Promise<Handshake<Options>> => {
      const { operation, writer, reader } = await this.#prepare(name);
      const head = await this.#head(writer, operation, request as Fields, options, credentials);
      return {
        ...head,
        source,
        frame: writer.messageWriter(),
        incoming: reader.responses.find(101)?.contents[0] as BodyCodec,
      };
    };
    const converse = need(this.#platform, "websocket");
    return converse(prepare, (error) => redactError(error, credentials)) as AsyncIterableIterator<Item>;
  }

  /** Adds to `credentials` each text that the errors of this call must not show. */
  async #head(
    writer: RequestWriter,
    operation: OperationDescriptor,
    request: Fields,
    options: CallOptions<Options>,
    credentials: string[],
  ): Promise<Addressed<Options>> {
    const outgoing = writer.head(request, [this.#settings, options] as ClientOptions<AnyAuth>[]);
    if (operation.security) await writer.authorize(outgoing, { ...this.#settings.auth, ...options.auth }, credentials);
    const { headers, cookies } = outgoing;
    if (cookies.length > 0) headers.cookie = [headers.cookie ?? [], cookies].flat().join("; ");
    for (const [name, value] of Object.entries(headers))
      headers[name] = Array.isArray(value) ? value.map((line) => headerText(name, line)) : headerText(name, value);
    if (headers.authorization) credentials.push(String(headers.authorization).replace(/^\S+ /, ""));
    const base = options.url === undefined ? this.#base : splitUrl(options.url, /^$/);
    const url = (defaults: readonly string[]): string => {
      const own = [...withoutNames(base.query, outgoing.query, outgoing.given), ...outgoing.query];
      const query = [...own, ...withoutNames(defaults, own, outgoing.given)].join("&");
      return `${base.url}${options.url === undefined ? outgoing.path : ""}${query && `?${query}`}`;
    };
    const signal = anySignal(options.signal, this.#settings.signal);
    return { url, headers, signal, limits: this.#limits, options };
  }

  #prepare(name: string): Prepared | Promise<Prepared> {
    const known = this.#prepared.get(name);
    if (known) return known;
    const engine = this.#platform.engine();
    return isThenable(engine) ? engine.then((loaded) => this.#build(name, loaded)) : this.#build(name, engine);
  }

  #build(name: string, engine: SchemaEngine): Prepared {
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
    };
    this.#prepared.set(name, prepared);
    return prepared;
  }
}

function splitUrl(address: string | URL, trim: RegExp): { url: string; query: string[] } {
  const url = URL.canParse(String(address)) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new TypeError(`${JSON.stringify(redactUrl(String(address)))} is not an http or https URL`);
  const query = url.search ? url.search.slice(1).split("&") : [];
  url.search = "";
  url.hash = "";
  return { url: url.href.replace(trim, ""), query };
}
