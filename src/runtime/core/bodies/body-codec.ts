import type { ContentDescriptor } from "../descriptors.js";
import { limited } from "../encoding/bytes.js";
import { decodeText, decodeUtf8, type Utf8Decoder } from "../encoding/charset.js";
import { embeddedJson, hasLongInteger, parseJson, stringifyJson } from "../encoding/json.js";
import { contentTypeFor } from "../encoding/media-types.js";
import { scalarText } from "../fields/encode.js";
import { decodeFormText, encodeForm } from "../fields/form.js";
import { Malformed } from "../fields/pairs.js";
import { invalidBody } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import { Passage } from "../projection/passage.js";
import { isIterable, type Source } from "../streams/sources.js";
import { fromText, type Text } from "../values/from-text.js";
import type { Shape } from "../values/shape.js";
import { type BodySource, type Codecs, type Ends, need, type Subject } from "./codecs.js";
import type { Coding } from "./coding.js";
import { withinBounds } from "./sizes.js";

/** A body that is ready to send: whole, or as a source and the way to frame its items. */
export type Payload = { contentType: string } & (
  | { whole: string | Uint8Array; source?: undefined }
  | ({ source: Source; frame(item: unknown): Uint8Array | string; length?: number | undefined } & Ends)
);

const ITEM_CODECS = new Set(["ndjson", "json-seq", "sse", "events", "websocket"]);

/** Reads and writes the body of one media type, for the server and the client alike. */
export class BodyCodec implements Subject {
  readonly content: ContentDescriptor;
  readonly mediaType: string;
  readonly shape: Shape;
  readonly passage: Passage;
  readonly hasItems: boolean;
  /** Whether the body is read whole before it is decoded. */
  readonly isBuffered: boolean;
  readonly limits: Limits;
  readonly utf8: Utf8Decoder;
  readonly #codecs: Codecs;
  readonly #contentType: string;

  constructor(content: ContentDescriptor, coding: Coding) {
    const { set, limits, codecs } = coding;
    this.content = content;
    this.mediaType = content.mediaType;
    this.shape = set.shape(content.schema);
    this.passage = new Passage(this.shape, coding, "body");
    this.hasItems = ITEM_CODECS.has(content.codec);
    this.isBuffered = !this.hasItems && content.codec !== "binary" && content.codec !== "multipart";
    this.limits = limits;
    this.utf8 = codecs.utf8 ?? decodeUtf8;
    this.#codecs = codecs;
    this.#contentType = contentTypeFor(content);
  }

  /** Decodes a buffered body. */
  decode(bytes: Uint8Array, contentType: string, validate = true): unknown {
    const { content, shape, limits } = this;
    if (content.codec === "msgpack")
      return this.#finish(need(this.#codecs, "msgpack").read(bytes, contentType, this), validate);
    if (content.codec === "xml")
      return this.#fromText(() => need(this.#codecs, "xml").read(bytes, contentType, this), validate);
    const text = decodeText(bytes, contentType, undefined, this.utf8);
    switch (content.codec) {
      case "form":
        // `curl -d` labels anything a form, and no form's encoder leaves these unescaped.
        if (/^\s*(\[\s*)?\{\s*"/.test(text)) throw invalidBody("is JSON, but its Content-Type says that it is a form");
        return this.#fromText(() => decodeFormText(text, shape, content.encoding, limits), validate);
      case "text":
        return this.#fromText(() => text, validate);
      default:
        return this.#finish(parseJson(text, shape.set.bigint, limits), validate, !validate && hasLongInteger(text));
    }
  }

  /** The chunks of a binary body, for an adapter to make its platform's stream of. */
  bytes(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    const { content, limits } = this;
    return withinBounds(
      limited(chunks, limits.binaryBytes, () => exceeded("binaryBytes", limits)),
      content,
    );
  }

  /** Reads any other body that is not buffered: as items, or as the parts of a form. */
  async open(source: BodySource, validate = true): Promise<unknown> {
    if (this.hasItems) return need(this.#codecs, "streams").read(source.chunks, this);
    const text = await need(this.#codecs, "multipart").read(source, this).catch(located);
    return this.#fromText(() => text, validate);
  }

  /** `chosen` is the media type to send in place of a wildcard. */
  encode(body: unknown, chosen?: string): Payload {
    const { content, shape } = this;
    const contentType = chosen === undefined ? this.#contentType : contentTypeFor(content, chosen);
    if (content.codec === "binary")
      return binaryPayload(body, contentType, chosen === undefined && content.mediaType.includes("*"));
    if (this.hasItems) {
      if (!isIterable(body)) throw new TypeError("the body of a stream must be an async iterable");
      const streams = need(this.#codecs, "streams");
      const frame = (item: unknown): string => streams.frame(this.passage.send(item, content.codec !== "events"), this);
      return { contentType, source: body, frame, ...streams.ends(content) };
    }
    const value = this.passage.send(body, content.codec === "json");
    switch (content.codec) {
      case "form":
        return { contentType, whole: encodeForm(value, shape, content.encoding) };
      case "multipart": {
        const parts = need(this.#codecs, "multipart").write(value, this);
        return binaryPayload(parts.body, parts.contentType, false);
      }
      case "xml":
      case "msgpack":
        return { contentType, whole: need(this.#codecs, content.codec).write(value, this) };
      case "text":
        return { contentType, whole: scalarText(value) };
      default:
        return { contentType, whole: stringifyJson(value, shape.set.bigint) };
    }
  }

  /** One item as the message of a WebSocket. */
  message(item: unknown): string {
    return stringifyJson(this.passage.send(item, true), this.shape.set.bigint);
  }

  #fromText(read: () => Text, validate: boolean): unknown {
    const { shape } = this;
    const isForm = this.content.codec === "form" || this.content.codec === "multipart";
    try {
      return this.#finish(
        fromText(read(), shape, embeddedJson(shape.set.bigint, this.limits), isForm ? "form" : "document"),
        validate,
      );
    } catch (error) {
      return located(error);
    }
  }

  #finish(value: unknown, validate: boolean, suspect = true): unknown {
    return validate ? this.passage.accept(value) : this.passage.receive(value, suspect);
  }
}

function located(error: unknown): never {
  throw error instanceof Malformed ? invalidBody(error.message) : error;
}

function binaryPayload(body: unknown, declared: string, takesBlobType: boolean): Payload {
  if (typeof body === "string") return { contentType: declared, whole: body };
  if (body instanceof Uint8Array) return { contentType: declared, whole: body };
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
