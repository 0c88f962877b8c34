export type { PeerCertificate } from "node:tls";
export type { Credential } from "./core/call/options.js";
export type { BasicCredential } from "./core/credentials.js";
export type { BinarySource } from "./core/encoding/bytes.js";
export { HttpError, type RemoteResponse, type ValidationIssue } from "./core/http-error.js";
export type { Limits } from "./core/limits.js";
export type { ClientOptions, ClientSettings } from "./got/options.js";
export { type Admission, admit } from "./server/admission.js";
export { fetchFrom } from "./server/hosting/in-process.js";
export { type ServeOptions, type Serving, serve } from "./server/hosting/serve.js";
export type {
  Context,
  ErrorResponse,
  Middleware,
  OperationOptions,
  PartialMode,
  RouterOptions,
  Verifier,
  Violation,
  ViolationDetail,
} from "./server/options.js";
export { rawBody } from "./server/request/raw-body.js";
export { type OperationInfo, operationOf } from "./server/routing/operation-info.js";
