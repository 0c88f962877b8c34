export type { BinarySource } from "./bodies/bytes.js";
export type { ClientOptions, ClientSettings, Credential } from "./client/options.js";
export type { BasicCredential, PeerCertificate } from "./credentials.js";
export { HttpError, type RemoteResponse, type ValidationIssue } from "./http-error.js";
export type { Limits } from "./limits.js";
export { type ServeOptions, type Serving, serve } from "./serve.js";
export type { Context, ErrorResponse, Middleware, RouterOptions, Verifier } from "./server/options.js";
