import type { Contract, OperationDescriptor } from "../descriptors.js";
import { fromArguments, toResult } from "../expanded.js";
import { withoutNames } from "../fields/pairs.js";
import { DEFAULT_LIMITS, type Limits, resolveLimits } from "../limits.js";
import type { Fields } from "../records.js";
import { DeclaredResponses } from "../responses.js";
import { checkStrictness } from "../schema/formats.js";
import { SchemaSet } from "../schema/schema-set.js";
import { deferErrors, type Source } from "../streams/sources.js";
import { closing, ResponseReader } from "./incoming.js";
import { createInstance, type Instance } from "./instance.js";
import type { AnyAuth, ClientOptions, ClientSettings } from "./options.js";
import { type Outgoing, RequestWriter } from "./outgoing.js";
import { asRemote, type Head } from "./remote-errors.js";
import { transfer } from "./transport.js";

interface Prepared {
  operation: OperationDescriptor;
  writer: RequestWriter;
  responses: DeclaredResponses;
  reader: ResponseReader;
  accept: string;
  streams: boolean;
  declaresRedirect: boolean;
}

/** `url` replaces the base URL and the operation's path: a webhook goes wherever its subscriber said. */
type CallOptions = ClientOptions<object> & { url?: string };

const CLIENT_LIMITS = { ...DEFAULT_LIMITS, bodyBytes: 256 * 2 ** 20 };

/** What a generated client's methods call. */
export class Caller {
  readonly #contract: Contract;
  readonly #base: { url: string; query: string[] };
  readonly #settings: ClientSettings<object>;
  readonly #limits: Limits;
  readonly #prepared = new Map<string, Prepared>();
  #instance: Promise<Instance> | undefined;

  constructor(contract: Contract, baseUrl: string | URL, settings: ClientSettings<object> = {}) {
    checkStrictness(settings);
    this.#contract = contract;
    this.#base = baseUrl === "" ? { url: "", query: [] } : splitUrl(baseUrl, /\/+$/);
    this.#settings = settings;
    this.#limits = resolveLimits(settings.limits, CLIENT_LIMITS);
  }

  /** `request` is a request object or, in the expanded style, the list of arguments. */
  async call<Result>(name: string, request: object, options: CallOptions = {}): Promise<Result> {
    const { operation, writer, reader, accept, streams, declaresRedirect } = this.#prepare(name);
    const values = Array.isArray(request) ? fromArguments(request, operation.arguments ?? []) : (request as Fields);
    deferErrors(values.body);
    const { urlFor, headers } = await this.#head(writer, operation, values, options);
    if (accept) headers.accept ??= accept;
    const payload = await writer.body(values);
    if (!payload && writer.statesLength) headers["content-length"] = "0";
    const signal = this.#signal(options);
    const instance = await this.#instanceFor(options);
    const incoming = await transfer(instance, {
      url: urlFor(instance),
      method: operation.method,
      headers,
      payload,
      signal,
      streams,
      declaresRedirect,
      limits: this.#limits,
    });
    return toResult(await reader.read(incoming), operation) as Result;
  }

  /** A bidirectional operation. The socket opens when the result is first read. */
  connect<Item>(name: string, request: object, options: CallOptions = {}): AsyncIterableIterator<Item> {
    let connection: { head: Head; close(): void } | undefined;
    let left = false;
    deferErrors((request as Fields).body);
    const open = async (): Promise<AsyncIterable<unknown> | []> => {
      const { operation, writer, responses } = this.#prepare(name);
      const { urlFor, headers } = await this.#head(writer, operation, request as Fields, options);
      const [{ connect }, instance] = await Promise.all([import("./websocket.js"), this.#instanceFor(options)]);
      const { got } = instance;
      const {
        certificateAuthority: ca,
        certificate: cert,
        key,
        rejectUnauthorized = true,
      } = got.defaults.options.https;
      const incoming = responses.find(101)?.contents[0];
      if (left || !incoming) return [];
      const opened = connect({
        url: urlFor(instance).replace(/^http/, "ws"),
        options: {
          headers: { ...got.defaults.options.headers, ...headers } as Record<string, string>,
          ca,
          cert,
          key,
          rejectUnauthorized,
        } as object,
        source: (request as { body?: Source }).body,
        outgoing: writer.bodies[0],
        incoming,
        limits: this.#limits,
        signal: this.#signal(options),
      });
      connection = opened;
      return opened.items;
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
    options: CallOptions,
  ): Promise<{ urlFor(instance: Instance): string; headers: Outgoing["headers"] }> {
    const outgoing = writer.head(request, [this.#settings, options] as ClientOptions<AnyAuth>[]);
    if (operation.security) await writer.authorize(outgoing, { ...this.#settings.auth, ...options.auth });
    const { headers, cookies } = outgoing;
    if (cookies.length > 0) headers.cookie = [headers.cookie ?? [], cookies].flat().join("; ");
    const base = options.url === undefined ? this.#base : splitUrl(options.url, /^$/);
    const urlFor = (instance: Instance): string => {
      const own = [...withoutNames(base.query, outgoing.query, outgoing.given), ...outgoing.query];
      const query = [...own, ...withoutNames(instance.query, own, outgoing.given)].join("&");
      return `${base.url}${options.url === undefined ? outgoing.path : ""}${query && `?${query}`}`;
    };
    return { urlFor, headers };
  }

  #signal({ signal }: CallOptions): AbortSignal | undefined {
    const shared = this.#settings.signal;
    return signal && shared ? AbortSignal.any([signal, shared]) : (signal ?? shared);
  }

  #instanceFor({ got }: CallOptions): Promise<Instance> {
    if (got) return createInstance([this.#settings.got, got]);
    this.#instance ??= createInstance([this.#settings.got]);
    return this.#instance;
  }

  #prepare(name: string): Prepared {
    const known = this.#prepared.get(name);
    if (known) return known;
    const operation = this.#contract.operations[name] as OperationDescriptor;
    const set = SchemaSet.of(this.#contract, this.#settings);
    const responses = new DeclaredResponses(operation, set, this.#limits);
    const contents = responses.all.flatMap((response) => response.contents);
    const types = [...new Set(contents.map(({ mediaType }) => mediaType))];
    const prepared = {
      operation,
      responses,
      writer: new RequestWriter(name, operation, this.#contract, set, this.#limits),
      reader: new ResponseReader(responses, this.#limits, this.#settings.validateResponses === true),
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
