import type { BodyCodec } from "../bodies/body-codec.js";
import type { Coding } from "../bodies/coding.js";
import { type DeclaredResponse, DeclaredResponses } from "../bodies/responses.js";
import type { OperationDescriptor, ParameterDescriptor } from "../descriptors.js";
import { collect, once } from "../encoding/bytes.js";
import { matchContent } from "../encoding/media-types.js";
import type { HeaderReader } from "../fields/coding.js";
import { GROUPS } from "../fields/groups.js";
import { headerReaders } from "../fields/header-readers.js";
import { HttpError, invalid, invalidBody, isRemote, type ValidationIssue } from "../http-error.js";
import { bodyTooLarge, type Limits } from "../limits.js";
import { type Fields, put } from "../records.js";
import { asObject } from "../schema/schema-object.js";
import type { Redact } from "./redaction.js";
import { asRemote, undeclared } from "./remote-errors.js";
import type { Incoming } from "./transport.js";

type Header = [descriptor: ParameterDescriptor, read: HeaderReader | undefined];

/** Reads the responses of one operation. */
export class ResponseReader {
  readonly responses: DeclaredResponses<Header[]>;
  readonly #limits: Limits;
  readonly #validates: boolean;

  constructor(operation: OperationDescriptor, coding: Coding, validates: boolean) {
    this.responses = new DeclaredResponses(operation, coding, (descriptors) => {
      const readers = headerReaders(descriptors, coding);
      return descriptors.map((descriptor, index) => [descriptor, readers[index]]);
    });
    this.#limits = coding.limits;
    this.#validates = validates;
  }

  /** `redact` is for the errors of a streamed body, which come after this has returned. */
  async read(incoming: Incoming, redact: Redact): Promise<Fields> {
    const { status, headers } = incoming;
    const limits = this.#limits;
    const validate = this.#validates || status >= 400;
    const declared = this.responses.find(status);
    const contentType = String(headers["content-type"] ?? "");
    const codec = declared && pick(declared, contentType);
    const response: Fields = { status };
    let bytes: Uint8Array | undefined;
    try {
      if (!codec || codec.isBuffered)
        bytes = ArrayBuffer.isView(incoming.body)
          ? incoming.body
          : await collect(incoming.body, limits.bodyBytes, () => bodyTooLarge(limits));
      if (!declared) throw undeclared(incoming, bytes);
      if (declared.headers.length > 0) readHeaders(declared.headers, incoming, response, this.#validates);
      if (!codec) {
        if (declared.contents.length > 0 && status !== 204 && status !== 304)
          throw invalidBody(`has the undeclared type "${contentType}"`);
        return response;
      }
      if (codec.content.tagged) response.contentType = codec.mediaType.includes("*") ? contentType : codec.mediaType;
      if (!bytes) response.body = await open(codec, incoming, contentType, validate, redact);
      else if (bytes.length > limits.bodyBytes) throw bodyTooLarge(limits);
      else if (bytes.length > 0 || codec.content.codec === "text" || codec.content.codec === "form")
        response.body = codec.decode(bytes, contentType, validate);
      else if (codec.content.schema !== undefined && status !== 204 && status !== 304) throw invalidBody("is missing");
      return response;
    } catch (error) {
      incoming.cancel();
      throw status >= 400 && bytes && error instanceof HttpError && !isRemote(error)
        ? undeclared(incoming, bytes, error)
        : asRemote(error, incoming, bytes);
    }
  }
}

/** Servers often label a download with its own type, or JSON with a relative of the declared type. */
function pick({ contents, key }: DeclaredResponse<unknown>, contentType: string): BodyCodec | undefined {
  const isJson = /^[^;]*[/+]json\s*(;|$)/i.test(contentType);
  const lenient = ({ content }: BodyCodec): boolean =>
    content.codec === "json" ? isJson || contentType === "" : content.codec === "binary" && key.startsWith("2");
  return matchContent(contents, contentType) ?? contents.find(lenient);
}

function readHeaders(
  declared: Header[],
  { headers, hidesCookies }: Incoming,
  response: Fields,
  validate: boolean,
): void {
  const issues: ValidationIssue[] = [];
  for (const [{ name, in: place, schema }, read] of declared) {
    const group = GROUPS[place];
    let value: unknown;
    if (name.toLowerCase() === "set-cookie") {
      // A cookie's date has a comma in it, so these lines are never split or joined. One alone is text, unless a list is declared.
      const lines = [headers["set-cookie"] ?? []].flat();
      value = lines.length > 1 || (lines.length === 1 && !asObject(schema).anyOf) ? lines : lines[0];
    } else if (!hidesCookies || place !== "cookie") value = read?.(headers, issues, validate);
    response[group] ??= {};
    if (value !== undefined) put(response[group] as Fields, name, value);
  }
  if (issues.length > 0) throw invalid(issues);
}

/** A streamed body. Leaving it, even unread, drops the connection. */
function open(
  codec: BodyCodec,
  incoming: Incoming,
  contentType: string,
  validate: boolean,
  redact: Redact,
): Promise<unknown> {
  const { body, cancel } = incoming;
  async function* redacting(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (error) {
      throw redact(error);
    }
  }
  return codec.open(
    {
      chunks: ArrayBuffer.isView(body) ? once(body) : body,
      contentType,
      toStream: (chunks) => incoming.toStream(redacting(chunks), cancel),
      caller: { close: cancel, translate: (error) => redact(asRemote(error, incoming)) },
    },
    validate,
  );
}
