// For generated code only. Teams commit that code, so this entry point only ever grows.
// It has the names of `types.ts`, for a project that has none of Node's types.

import type { BinarySource as Iterated } from "../core/encoding/bytes.js";

export type { BasicCredential } from "../core/credentials.js";
export type {
  BodyDescriptor,
  Contract,
  ParameterDescriptor,
  ResponseDescriptor,
  Schema,
  SecuritySchemes,
} from "../core/descriptors.js";
export type * from "../core/type-operators.js";

/** A binary body as a handler gets it. */
export type Readable = AsyncIterable<Uint8Array>;

/** A binary body as a caller gets it. */
export type ByteStream = ReadableStream<Uint8Array>;

export type BinarySource = Iterated | ByteStream;
