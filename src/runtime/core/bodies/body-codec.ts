import type { ContentDescriptor } from "../descriptors.js";
import { decodeText, decodeUtf8, type Utf8Decoder } from "../encoding/charset.js";
import { hasLongInteger, parseJson, stringifyJson } from "../encoding/json.js";
import { contentTypeFor } from "../encoding/media-types.js";
import { scalarText } from "../fields/encode.js";
import type { Engine } from "../fields/engine.js";
import { encodeForm } from "../fields/form.js";
import { Malformed } from "../fields/pairs.js";
import { invalidBody } from "../http-error.js";
import type { Limits } from "../limits.js";
import { Passage } from "../projection/passage.js";
import { need } from "../records.js";
import { isIterable } from "../streams/sources.js";
import type { Text } from "../values/from-text.js";
import type { Shape } from "../values/shape.js";
import type { BodySource, Codecs, Payload, Subject } from "./codecs.js";
import type { Coding } from "./coding.js";

const ITEM_CODECS = new Set(["ndjson", "json-seq", "sse", "events", "websocket"]);

/** Reads and writes the body of one media type, for the server and the client alike. */
export class BodyCodec implements Subject {
  readonly content: ContentDescriptor;
  readonly mediaType: string;
  readonly bigint: boolean;
  readonly passage: Passage;
  readonly hasItems: boolean;
  /** Whether the body is read whole before it is decoded. */
  readonly isBuffered: boolean;
  readonly limits: Limits;
  readonly utf8: Utf8Decoder;
  readonly #codecs: Codecs;
  readonly #engine: Engine;
  readonly #contentType: string;

  constructor(content: ContentDescriptor, coding: Coding) {
    const { engine, limits, codecs } = coding;
    this.content = content;
    this.mediaType = content.mediaType;
    this.bigint = engine.bigint;
    this.#engine = engine;
    this.passage = new Passage(engine.filter(content.schema ?? true, coding), coding, "body");
    this.hasItems = ITEM_CODECS.has(content.codec);
    this.isBuffered = !this.hasItems && content.codec !== "binary" && content.codec !== "multipart";
    this.limits = limits;
    this.utf8 = codecs.utf8 ?? decodeUtf8;
    this.#codecs = codecs;
    this.#contentType = contentTypeFor(content);
  }

  get shape(): Shape {
    return need(this.#engine, "layouts").shape(this.content.schema ?? true);
  }

  /** Decodes a buffered body. */
  decode(bytes: Uint8Array, contentType: string, validate = true): unknown {
    const { content, limits } = this;
    if (content.codec === "msgpack")
      return this.#finish(need(this.#codecs, "msgpack").read(bytes, contentType, this), validate);
    if (content.codec === "xml")
      return this.#fromText(() => need(this.#codecs, "xml").read(bytes, contentType, this), validate);
    const text = decodeText(bytes, contentType, undefined, this.utf8);
    switch (content.codec) {
      case "form":
        return this.#fromText(() => need(this.#engine, "layouts").form(text, content, limits), validate);
      case "text":
        return this.#fromText(() => text, validate);
      default:
        return this.#finish(parseJson(text, this.bigint, limits), validate, !validate && hasLongInteger(text));
    }
  }

  /** The chunks of a binary body, for an adapter to make its platform's stream of. */
  bytes(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    return need(this.#codecs, "binary").read(chunks, this);
  }

  /** Reads any other body that is not buffered: as items, or as the parts of a form. */
  async open(source: BodySource, validate = true): Promise<unknown> {
    if (this.hasItems) return need(this.#codecs, "streams").read(source.chunks, this);
    const text = await need(this.#codecs, "multipart").read(source, this).catch(located);
    return this.#fromText(() => text, validate);
  }

  /** `chosen` is the media type to send in place of a wildcard. */
  encode(body: unknown, chosen?: string): Payload {
    const { content } = this;
    const contentType = chosen === undefined ? this.#contentType : contentTypeFor(content, chosen);
    if (content.codec === "binary")
      return need(this.#codecs, "binary").write(
        body,
        contentType,
        chosen === undefined && content.mediaType.includes("*"),
      );
    if (this.hasItems) {
      if (!isIterable(body)) throw new TypeError("the body of a stream must be an async iterable");
      const streams = need(this.#codecs, "streams");
      const frame = (item: unknown): string => streams.frame(this.passage.send(item, content.codec !== "events"), this);
      return { contentType, source: body, frame, ...streams.ends(content) };
    }
    const value = this.passage.send(body, content.codec === "json");
    switch (content.codec) {
      case "form":
        return { contentType, whole: encodeForm(value, content.encoding) };
      case "multipart": {
        const parts = need(this.#codecs, "multipart").write(value, this);
        return need(this.#codecs, "binary").write(parts.body, parts.contentType, false);
      }
      case "xml":
      case "msgpack":
        return { contentType, whole: need(this.#codecs, content.codec).write(value, this) };
      case "text":
        return { contentType, whole: scalarText(value) };
      default:
        return { contentType, whole: stringifyJson(value, this.bigint) };
    }
  }

  /** One item as the message of a WebSocket. */
  message(item: unknown): string {
    return stringifyJson(this.passage.send(item, true), this.bigint);
  }

  #fromText(read: () => Text, validate: boolean): unknown {
    const { codec, schema = true } = this.content;
    const origin = codec === "form" || codec === "multipart" ? "form" : "document";
    try {
      return this.#finish(this.#engine.fromText(read(), schema, origin, this.limits), validate);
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
