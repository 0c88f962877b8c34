import type { ContentDescriptor } from "../descriptors.js";
import type { Utf8Decoder } from "../encoding/charset.js";
import type { Limits } from "../limits.js";
import type { Passage } from "../projection/passage.js";
import type { Text } from "../values/from-text.js";
import type { Shape } from "../values/shape.js";

/**
 * The codecs that a contract needs beyond JSON, text, forms and bytes. Generated code names them, so that a bundle has
 * no others.
 */
export interface Codecs {
  readonly xml?: DocumentCodec<Text>;
  readonly msgpack?: DocumentCodec<unknown>;
  readonly multipart?: PartsCodec;
  readonly streams?: ItemCodec;
  /** An adapter's faster way. */
  readonly utf8?: Utf8Decoder;
}

/** The body that a codec is asked about. */
export interface Subject {
  readonly content: ContentDescriptor;
  readonly shape: Shape;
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

export function need<Given, Name extends keyof Given & string>(codecs: Given, name: Name): NonNullable<Given[Name]> {
  const codec = codecs[name];
  if (!codec)
    throw new TypeError(`the contract needs the codec "${name}", which was not given; generate the code again`);
  return codec;
}
