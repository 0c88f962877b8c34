import type { ContentDescriptor } from "../descriptors.js";
import { decodeText, decodeUtf8, type Utf8Decoder } from "../encoding/charset.js";
import { hasLongInteger, parseJson } from "../encoding/json.js";
import { contentTypeFor } from "../encoding/media-types.js";
import type { Limits } from "../limits.js";
import { need } from "../records.js";
import type { SchemaEngine } from "../schema/engine.js";
import type { SchemaNode } from "../schema/node.js";
import { type ValueCodec, valueCodec } from "../schema/value-codec.js";
import type { BodySource, Codec, Codecs, Payload, Subject } from "./codecs.js";
import type { Coding } from "./coding.js";

const json: Codec = {
  encode: (body, contentType, { values }) => ({ contentType, whole: values.toJson(body) }),
  decode(bytes, contentType, { values, engine, limits, utf8 }, validate) {
    const text = decodeText(bytes, contentType, undefined, utf8);
    const value = parseJson(text, engine.bigint, limits);
    return validate ? values.accept(value) : values.decode(value, hasLongInteger(text));
  },
};

/** Reads and writes the body of one media type, for the server and the client alike. */
export class BodyCodec implements Subject {
  readonly content: ContentDescriptor;
  readonly mediaType: string;
  readonly coding: Coding;
  readonly engine: SchemaEngine;
  readonly node: SchemaNode;
  readonly values: ValueCodec;
  readonly hasItems: boolean;
  /** Whether the body is read whole before it is decoded. */
  readonly isBuffered: boolean;
  readonly limits: Limits;
  readonly utf8: Utf8Decoder;
  readonly #codecs: Codecs;
  readonly #contentType: string;

  /** `values` replaces the codec of the body's schema. */
  constructor(content: ContentDescriptor, coding: Coding, values?: ValueCodec) {
    const { engine, limits, codecs } = coding;
    this.content = content;
    this.mediaType = content.mediaType;
    this.coding = coding;
    this.engine = engine;
    this.node = engine.node(content.schema);
    this.values = values ?? valueCodec(this.node, coding, "body");
    this.hasItems = ["ndjson", "json-seq", "sse", "events", "websocket"].includes(content.codec);
    this.isBuffered = !this.hasItems && content.codec !== "binary" && content.codec !== "multipart";
    this.limits = limits;
    this.utf8 = codecs.utf8 ?? decodeUtf8;
    this.#codecs = codecs;
    this.#contentType = contentTypeFor(content);
  }

  /** Decodes a buffered body. */
  decode(bytes: Uint8Array, contentType: string, validate = true): unknown {
    return this.#codec.decode?.(bytes, contentType, this, validate);
  }

  /** Reads any other body: as bytes, as items, or as the parts of a form. */
  async open(source: BodySource, validate = true): Promise<unknown> {
    return this.#codec.open?.(source, this, validate);
  }

  /** `chosen` is the media type to send in place of a wildcard. */
  encode(body: unknown, chosen?: string): Payload {
    const isDefault = chosen === undefined;
    return this.#codec.encode(
      body,
      isDefault ? this.#contentType : contentTypeFor(this.content, chosen),
      this,
      isDefault,
    );
  }

  get #codec(): Codec {
    const name = this.hasItems
      ? "streams"
      : (this.content.codec as "json" | "text" | "form" | "binary" | "xml" | "msgpack" | "multipart");
    return name === "json" ? json : need(this.#codecs, name);
  }
}
