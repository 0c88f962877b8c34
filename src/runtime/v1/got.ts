// For generated code only. Teams commit that code, so this entry point only ever grows.

export type { Credential } from "../core/call/options.js";
export { streams } from "../core/codecs/items.js";
export { HttpError } from "../core/http-error.js";
export { Caller } from "../got/caller.js";
export type { ClientOptions, ClientSettings } from "../got/options.js";
export type * from "./types.js";
