// For generated code only. Teams commit that code, so this entry point only ever grows.

export type { Readable } from "node:stream";
export type { PeerCertificate } from "node:tls";
export type { BasicCredential } from "../core/credentials.js";
export type {
  BodyDescriptor,
  Contract,
  ParameterDescriptor,
  ResponseDescriptor,
  Schema,
  SecuritySchemes,
} from "../core/descriptors.js";
export type { BinarySource } from "../core/encoding/bytes.js";
export type * from "../core/type-operators.js";
