import type { ContentDescriptor } from "../descriptors.js";
import type { Utf8Decoder } from "../encoding/charset.js";
import type { Limits } from "../limits.js";
import type { Passage } from "../projection/passage.js";
import type { Source } from "../streams/sources.js";
import type { Text } from "../values/from-text.js";
import type { Shape } from "../values/shape.js";

/**
 * The codecs that a contract needs beyond JSON, text and forms. Generated code names them, so that a bundle has
 * no others.
 */
export interface Codecs {
  /** On Node, the adapters give this one themselves. */
  readonly binary?: BinaryCodec;
  readonly xml?: DocumentCodec<Text>;
  readonly msgpack?: DocumentCodec<unknown>;
  readonly multipart?: PartsCodec;
  readonly streams?: ItemCodec;
  /** An adapter's faster way. */
  readonly utf8?: Utf8Decoder;
}

/** A body that is ready to send: whole, or as a source and the way to frame its items. */
export type Payload = { contentType: string } & (
  | { whole: string | Uint8Array; source?: undefined }
  | ({ source: Source; frame(item: unknown): Uint8Array | string; blob?: Blob; length?: number | undefined } & Ends)
);

/** The body that a codec is asked about. */
export interface Subject {
  readonly content: ContentDescriptor;
  readonly shape: Shape;
  readonly bigint: boolean;
  readonly passage: Passage;
  readonly limits: Limits;
  readonly utf8: Utf8Decoder;
}

/** A body that is still arriving. */
export interface BodySource {
  chunks: AsyncIterable<Uint8Array>;
  contentType: string;
  /** Where uploads go. Without it, they stay in memory. */
  files?: { store(chunks: AsyncIterable<Uint8Array>, name: string, type: string): Promise<File> } | undefined;
}

/** For a body that is read and written whole. */
export interface DocumentCodec<Read> {
  read(bytes: Uint8Array, contentType: string, subject: Subject): Read;
  write(value: unknown, subject: Subject): string | Uint8Array;
}

export interface BinaryCodec {
  read(chunks: AsyncIterable<Uint8Array>, subject: Subject): AsyncIterable<Uint8Array>;
  /** `takesBlobType` lets a Blob's own type replace a wildcard. */
  write(body: unknown, contentType: string, takesBlobType: boolean): Payload;
}

export interface PartsCodec {
  read(source: BodySource, subject: Subject): Promise<Text>;
  write(value: unknown, subject: Subject): { contentType: string; body: Blob };
}

export interface ItemCodec {
  read(chunks: AsyncIterable<Uint8Array>, subject: Subject): AsyncIterable<unknown>;
  frame(item: unknown, subject: Subject): string;
  ends(content: ContentDescriptor): Ends;
}

/** How a stream says that it is over, if it has words for that. */
export interface Ends {
  /** What follows the last item. */
  trailer?: string;
  /** What is sent in its place, with an error as JSON. */
  failure?(json: string): string;
}
