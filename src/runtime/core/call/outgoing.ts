import { BodyCodec } from "../bodies/body-codec.js";
import type { Codecs, Payload } from "../bodies/codecs.js";
import type { Coding } from "../bodies/coding.js";
import type { BasicCredential } from "../credentials.js";
import type { Contract, OperationDescriptor, SchemeDescriptor } from "../descriptors.js";
import { matchContent } from "../encoding/media-types.js";
import { escapeComponent, percentEncode } from "../fields/encode.js";
import { ParameterWriter } from "../fields/parameter-writer.js";
import { definedEntries, type Fields, need, own } from "../records.js";
import { parseTemplate, type Segment } from "../templates.js";
import type { AnyAuth, ClientOptions } from "./options.js";
import { checkSendable, checkUnread } from "./sendable.js";

/** A request's target and headers while they are put together. Header names are in lower case. */
export interface Outgoing {
  path: string;
  query: string[];
  /** The query parameters that the call gives, also those that leave no trace. */
  given: string[];
  cookies: string[];
  headers: Record<string, string | string[]>;
}

/** The body decides these, whatever a parameter of that name says. */
const FRAMING = /^(content-length|transfer-encoding)$/i;

/** Writes the requests of one operation. */
export class RequestWriter {
  readonly bodies: readonly BodyCodec[];
  readonly #name: string;
  readonly #operation: OperationDescriptor;
  readonly #contract: Contract;
  readonly #codecs: Codecs;
  readonly #segments: readonly Segment[];
  readonly #fixedQuery: readonly string[];
  readonly #parameters: readonly ParameterWriter[];

  constructor(name: string, operation: OperationDescriptor, contract: Contract, coding: Coding) {
    this.bodies = (operation.body?.content ?? []).map((content) => new BodyCodec(content, coding));
    this.#name = name;
    this.#operation = operation;
    this.#contract = contract;
    this.#codecs = coding.codecs;
    this.#segments = parseTemplate(operation.path);
    this.#fixedQuery = Object.entries(operation.query ?? {}).map((pair) =>
      pair.filter(Boolean).map(escapeComponent).join("="),
    );
    const sent = operation.parameters?.filter(
      (parameter) => parameter.in !== "header" || !FRAMING.test(parameter.name),
    );
    this.#parameters = (sent ?? []).map((parameter) => new ParameterWriter(parameter, coding));
  }

  head(request: Fields, options: readonly ClientOptions<AnyAuth>[]): Outgoing {
    for (const group of ["path", "query", "headers", "cookies"])
      checkSendable(request[group], `the ${group} of ${this.#name}`);
    const path = this.#segments.map((segment) => `/${this.#segment(segment, (request.path ?? {}) as Fields)}`).join("");
    const outgoing: Outgoing = { path, query: [...this.#fixedQuery], given: [], cookies: [], headers: {} };
    for (const { headers } of options) {
      checkSendable(headers, "the option `headers`");
      for (const [name, value] of definedEntries(headers ?? {})) outgoing.headers[name.toLowerCase()] = value as string;
    }
    for (const codec of this.#parameters) {
      const { name, required } = codec.descriptor;
      const value = own(request[codec.group] as Fields | undefined, name);
      if (codec.group === "path" || value === undefined) continue;
      if (value === null && !required && !codec.descriptor.mediaType && !codec.isSentBlank(value)) continue;
      if (codec.group === "query") outgoing.given.push(name);
      if (codec.group !== "headers") outgoing[codec.group].push(...codec.toPairs(value));
      else {
        const text = codec.toHeader(value);
        outgoing.headers[name.toLowerCase()] = Array.isArray(text) && text.length === 0 ? "" : text;
      }
    }
    return outgoing;
  }

  /** Adds the credentials of the first alternative that `auth` has all of, and lists their texts in `credentials`. */
  async authorize(outgoing: Outgoing, auth: AnyAuth, credentials: string[]): Promise<void> {
    for (const requirement of this.#operation.security ?? []) {
      const uses = Object.entries(requirement).filter(([name]) => this.#scheme(name).type !== "mutualTLS");
      if (uses.length === 0 || uses.some(([name]) => own(auth, name) === undefined)) continue;
      const values = await Promise.all(
        uses.map(([name, scopes]) => (typeof auth[name] === "function" ? auth[name]({ scopes }) : auth[name])),
      );
      if (values.includes(undefined)) continue;
      for (const value of values) {
        const secret = String((value as Partial<BasicCredential> | null)?.password ?? value);
        credentials.push(secret, escapeComponent(secret));
      }
      uses.forEach(([name], index) => void addCredential(outgoing, this.#scheme(name), values[index], this.#codecs));
      return;
    }
  }

  body({ body, contentType }: Fields): Payload | undefined {
    if (body === undefined || this.bodies.length === 0) return undefined;
    const codec = contentType === undefined ? this.bodies[0] : matchContent(this.bodies, String(contentType));
    if (!codec) throw new TypeError(`${this.#name} takes no ${String(contentType)} body`);
    const subject = `the body of ${this.#name}`;
    const format = codec.content.codec;
    if (format !== "binary" && !codec.hasItems) checkSendable(body, subject, format, () => codec.values.encode(body));
    const payload = codec.encode(body, codec.mediaType.includes("*") ? (contentType as string | undefined) : undefined);
    if (!payload.source) return payload;
    checkUnread(payload.source, subject);
    return codec.hasItems ? { ...payload, frame: this.#checking(codec, payload.frame) } : payload;
  }

  /** The function that turns an item into a WebSocket message, if the operation takes items. */
  messageWriter(): ((item: unknown) => string) | undefined {
    const [codec] = this.bodies;
    return codec && this.#checking(codec, (item) => codec.values.toJson(item));
  }

  /** Wraps `frame` so that it first checks that an item can be sent. */
  #checking<Framed>({ values }: BodyCodec, frame: (item: unknown) => Framed): (item: unknown) => Framed {
    const subject = `an item of ${this.#name}`;
    return (item) => {
      checkSendable(item, subject, "json", () => values.encode(item));
      return frame(item);
    };
  }

  #scheme(name: string): SchemeDescriptor {
    return this.#contract.securitySchemes?.[name] as SchemeDescriptor;
  }

  #segment({ literals, variables, catchAll }: Segment, values: Fields): string {
    if (variables.length === 0) return literals[0] ?? "";
    // A value must not have the punctuation that sets it apart from its neighbours.
    const between = literals.slice(1, -1).join("");
    const protect = (text: string): string => {
      return escapeComponent(text).replace(/[-_.!~*'()]/g, (mark) =>
        between.includes(mark) ? percentEncode(mark) : mark,
      );
    };
    const subject = (names: string[]): string => `the path parameter "${names.join('", "')}" of ${this.#name}`;
    const texts = variables.map((name) => {
      const value = own(values, name);
      const codec = this.#parameters.find(
        (candidate) => candidate.group === "path" && candidate.descriptor.name === name,
      );
      const text = value === undefined ? "" : codec?.toPath(value, protect);
      if (!codec || !text) throw new TypeError(`${subject([name])} must not be missing or empty`);
      const spans = codec.styles.spans?.(value, codec.descriptor, subject([name]));
      return catchAll || spans ? text.replaceAll("%2F", "/") : text;
    });
    const segment = literals.map((literal, index) => literal + (texts[index] ?? "")).join("");
    // A URL drops these segments, and the request would reach another route.
    if (/(^|\/)(\.|%2e){1,2}(\/|$)/i.test(segment)) {
      throw new TypeError(`${subject(variables)} must not be "." or ".."`);
    }
    return segment;
  }
}

function addCredential(
  { headers, query, cookies }: Outgoing,
  scheme: SchemeDescriptor,
  value: unknown,
  codecs: Codecs,
): void {
  if (scheme.type === "apiKey") {
    if (scheme.in === "header") headers[scheme.name.toLowerCase()] = String(value);
    else if (scheme.in === "query") setPair(query, scheme.name, escapeComponent(String(value)));
    // Many servers never decode a cookie, so only what it cannot hold is escaped.
    else setPair(cookies, scheme.name, String(value).replace(/[^!-~]+|[",;\\%]/g, escapeComponent));
  } else if (scheme.type === "http") {
    headers.authorization = `${scheme.scheme} ${scheme.scheme === "Basic" ? need(codecs, "basic")(value as BasicCredential) : String(value)}`;
  }
}

/** A contract may declare its key as a parameter too, and a repeated key would be refused. */
function setPair(pairs: string[], name: string, text: string): void {
  const start = `${escapeComponent(name)}=`;
  const index = pairs.findIndex((pair) => pair.startsWith(start));
  pairs[index < 0 ? pairs.length : index] = start + text;
}
