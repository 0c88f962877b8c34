import { Readable } from "node:stream";
import type { ContentDescriptor } from "../descriptors.js";
import { scalarText } from "../fields/encode.js";
import { Malformed } from "../fields/pairs.js";
import { invalid, invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import { received, withoutHidden } from "../schema/conform.js";
import type { Fault } from "../schema/faults.js";
import { fromText, type Text } from "../schema/from-text.js";
import type { SchemaSet } from "../schema/schema-set.js";
import type { Shape } from "../schema/shape.js";
import { accept, COMPLETE_EVENT, frameItem, readItems } from "../streams/items.js";
import type { PumpOptions } from "../streams/pump.js";
import type { Source } from "../streams/sources.js";
import { isIterable, limited, toBuffer, withinBounds } from "./bytes.js";
import { decodeText, xmlCharset } from "./charset.js";
import { decodeFormText, encodeForm } from "./form.js";
import { embeddedJson, hasLongInteger, parseJson, stringifyJson } from "./json.js";
import { contentTypeFor } from "./media-types.js";
import type { MultipartSource } from "./multipart-read.js";
import { encodeMultipart } from "./multipart-write.js";
import { encodeXml } from "./xml-write.js";

/** A body that is ready to send: whole, or as a source and the way to frame its items. */
export type Payload = { contentType: string } & (
  | { whole: string | Buffer; source?: undefined }
  | ({ source: Source } & Pick<PumpOptions, "frame" | "trailer" | "length">)
);

const ITEM_CODECS = new Set(["ndjson", "json-seq", "sse", "events", "websocket"]);

/** Reads and writes the body of one media type, for the server and the client alike. */
export class BodyCodec {
  readonly content: ContentDescriptor;
  readonly mediaType: string;
  readonly shape: Shape;
  readonly hasItems: boolean;
  /** Whether the body is read whole before it is decoded. */
  readonly isBuffered: boolean;
  readonly #limits: Limits;
  readonly #checksOutput: boolean;
  readonly #contentType: string;

  constructor(content: ContentDescriptor, set: SchemaSet, limits: Limits, checksOutput = false) {
    this.content = content;
    this.mediaType = content.mediaType;
    this.shape = set.shape(content.schema);
    this.hasItems = ITEM_CODECS.has(content.codec);
    this.isBuffered = !this.hasItems && content.codec !== "binary" && content.codec !== "multipart";
    this.#limits = limits;
    this.#checksOutput = checksOutput;
    this.#contentType = contentTypeFor(content);
  }

  /** Decodes a buffered body. Only codecs whose library loads on demand return a promise. */
  decode(bytes: Buffer, contentType: string, validate = true): unknown {
    const { shape } = this;
    const limits = this.#limits;
    if (this.content.codec === "msgpack") {
      return import("./msgpack.js").then(({ decodeMsgpack }) =>
        this.#finish(decodeMsgpack(bytes, shape.set.bigint, limits), validate),
      );
    }
    const text = decodeText(bytes, contentType, this.content.codec === "xml" ? xmlCharset(bytes) : undefined);
    switch (this.content.codec) {
      case "form":
        return this.#fromText(() => decodeFormText(text, shape, this.content.encoding, limits), validate);
      case "xml":
        return import("./xml-read.js").then(({ decodeXmlText }) =>
          this.#fromText(() => decodeXmlText(text, shape, limits), validate),
        );
      case "text":
        return this.#fromText(() => text, validate);
      default:
        return this.#finish(parseJson(text, shape.set.bigint, limits), validate, !validate && hasLongInteger(text));
    }
  }

  /** Reads a body that is not buffered: as a byte stream, as items, or as the parts of a form. */
  async open(source: MultipartSource, validate = true): Promise<unknown> {
    const limits = this.#limits;
    if (this.hasItems) return readItems(source.chunks, this.content, this.shape, limits);
    if (this.content.codec === "binary") {
      const chunks = limited(source.chunks, limits.binaryBytes, () => exceeded("binaryBytes", limits));
      return Readable.from(withinBounds(chunks, this.content), { objectMode: false });
    }
    const { decodeMultipartText } = await import("./multipart-read.js");
    const text = await decodeMultipartText(source, this.shape, this.content, limits).catch(located);
    return this.#fromText(() => text, validate);
  }

  /** `chosen` is the media type to send in place of a wildcard. */
  encode(body: unknown, chosen?: string): Payload | Promise<Payload> {
    const { content, shape } = this;
    const contentType = chosen === undefined ? this.#contentType : contentTypeFor(content, chosen);
    if (content.codec === "binary")
      return binaryPayload(body, contentType, chosen === undefined && content.mediaType.includes("*"));
    if (this.hasItems) {
      if (!isIterable(body)) throw new TypeError("the body of a stream must be an async iterable");
      return {
        contentType,
        source: body,
        frame: (item) => this.frame(item),
        trailer: content.codec === "sse" ? COMPLETE_EVENT : undefined,
      };
    }
    const value = this.#outgoing(body);
    switch (content.codec) {
      case "form":
        return { contentType, whole: encodeForm(value, shape, content.encoding) };
      case "multipart": {
        const { boundary, body: blob } = encodeMultipart(value, content.encoding);
        return binaryPayload(blob, `multipart/form-data; boundary=${boundary}`, false);
      }
      case "xml":
        return { contentType, whole: encodeXml(value, shape, content.root) };
      case "text":
        return { contentType, whole: scalarText(value) };
      case "msgpack":
        return import("./msgpack.js").then(({ encodeMsgpack }) => ({ contentType, whole: encodeMsgpack(value) }));
      default:
        return { contentType, whole: stringifyJson(value, shape.set.bigint) };
    }
  }

  frame(item: unknown): string {
    return frameItem(this.#outgoing(item), this.content, this.shape.set.bigint);
  }

  #outgoing(body: unknown): unknown {
    const value = withoutHidden(body, this.shape);
    if (!this.#checksOutput || !this.shape.faults(value)) return value;
    // What counts is what is sent, where a Date is text and an undefined property is absent.
    const sent = parseJson(stringifyJson(value), this.shape.set.bigint, this.#limits);
    const [fault] = this.shape.faults(this.content.codec === "multipart" ? value : sent) ?? [];
    if (fault) throw new TypeError(`the response does not fit the contract: body ${fault.pointer} ${fault.message}`);
    return value;
  }

  #fromText(read: () => Text, validate: boolean): unknown {
    const { shape } = this;
    const isForm = this.content.codec === "form" || this.content.codec === "multipart";
    try {
      return this.#finish(
        fromText(read(), shape, embeddedJson(shape.set.bigint, this.#limits), isForm ? "form" : "document"),
        validate,
      );
    } catch (error) {
      return located(error);
    }
  }

  /** Even without validation, an integer that has lost digits is refused. */
  #finish(value: unknown, validate: boolean, suspect = true): unknown {
    if (validate) return accept(value, this.shape);
    const faults: Fault[] = [];
    const result = received(value, this.shape, faults, suspect);
    if (faults.length > 0) throw invalid(faults.map((fault) => ({ in: "body", ...fault })));
    return result;
  }
}

function located(error: unknown): never {
  throw error instanceof Malformed ? invalidBody(error.message) : error;
}

function binaryPayload(body: unknown, declared: string, takesBlobType: boolean): Payload {
  if (typeof body === "string") return { contentType: declared, whole: body };
  if (body instanceof Uint8Array) return { contentType: declared, whole: toBuffer(body) };
  const frame = (chunk: unknown): Uint8Array | string => {
    if (typeof chunk === "string" || chunk instanceof Uint8Array) return chunk;
    throw new TypeError("a chunk of a binary body must be a Uint8Array or a string");
  };
  if (body instanceof Blob)
    return { contentType: (takesBlobType && body.type) || declared, source: body.stream(), length: body.size, frame };
  if (!isIterable(body))
    throw new TypeError("a binary body must be a Uint8Array, a Blob, a string or an async iterable");
  return { contentType: declared, source: body, frame };
}
