// For generated code only. Teams commit that code, so this entry point only ever grows.

export type { Readable } from "node:stream";
export type { BinarySource } from "../bodies/bytes.js";
export type { BasicCredential, PeerCertificate } from "../credentials.js";
export type { Contract, SecuritySchemes } from "../descriptors.js";
export type * from "../type-operators.js";
