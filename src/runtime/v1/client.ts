// For generated code only. Teams commit that code, so this entry point only ever grows.

export { Caller } from "../client/caller.js";
export type { ClientOptions, ClientSettings, Credential } from "../client/options.js";
export { HttpError } from "../http-error.js";
export type * from "./types.js";
