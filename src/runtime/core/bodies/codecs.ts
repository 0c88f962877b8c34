import type { BasicCredential } from "../credentials.js";
import type { ContentDescriptor } from "../descriptors.js";
import type { Utf8Decoder } from "../encoding/charset.js";
import type { expanded } from "../expanded.js";
import type { FieldReaders } from "../fields/coding.js";
import type { Styles } from "../fields/encode.js";
import type { Limits } from "../limits.js";
import type { SchemaEngine } from "../schema/engine.js";
import type { SchemaNode } from "../schema/node.js";
import type { ValueCodec } from "../schema/value-codec.js";
import type { Source } from "../streams/sources.js";
import type { Coding } from "./coding.js";

/** The codecs that a contract needs beyond JSON. Generated code names them, so that a bundle has no others. */
export interface Codecs {
  /** On Node, the adapters give these themselves. */
  readonly styles?: Styles;
  readonly fields?: FieldReaders;
  readonly basic?: (credential: BasicCredential) => string;
  readonly expanded?: typeof expanded;
  readonly text?: Codec;
  readonly form?: Codec;
  readonly binary?: Codec;
  readonly utf8?: Utf8Decoder;

  readonly xml?: Codec;
  readonly msgpack?: Codec;
  readonly multipart?: Codec;
  readonly streams?: Codec;
}

/** Writes and reads the bodies of one kind. It has `decode` if they are read whole, and else `open`. */
export interface Codec {
  /** `isDefault` says that the sender has not chosen the `contentType`. */
  encode(body: unknown, contentType: string, subject: Subject, isDefault: boolean): Payload;
  decode?(bytes: Uint8Array, contentType: string, subject: Subject, validate: boolean): unknown;
  open?(source: BodySource, subject: Subject, validate: boolean): unknown;
}

/** A body that is ready to send: whole, or as a source and the way to frame its items. */
export type Payload = { contentType: string } & (
  | { whole: string | Uint8Array; source?: undefined }
  | ({ source: Source; frame(item: unknown): Uint8Array | string; blob?: Blob; length?: number | undefined } & Ends)
);

/** The body that a codec is asked about. */
export interface Subject {
  readonly content: ContentDescriptor;
  readonly coding: Coding;
  readonly engine: SchemaEngine;
  readonly node: SchemaNode;
  readonly values: ValueCodec;
  readonly limits: Limits;
  readonly utf8: Utf8Decoder;
}

/** A body that is still arriving. */
export interface BodySource {
  chunks: AsyncIterable<Uint8Array>;
  contentType: string;
  /** Makes the platform's stream of a binary body. */
  toStream(chunks: AsyncIterable<Uint8Array>): unknown;
  /** Where uploads go. Without it, they stay in memory. */
  files?: { store(chunks: AsyncIterable<Uint8Array>, name: string, type: string): Promise<File> } | undefined;
  /** For a reader of items who is to drop the connection on leaving, and to get its errors in other words. */
  caller?: { close(): void; translate(error: unknown): unknown };
}

/** How a stream says that it is over, if it has words for that. */
export interface Ends {
  /** What follows the last item. */
  trailer?: string;
  /** What is sent in its place, with an error as JSON. */
  failure?(json: string): string;
}
