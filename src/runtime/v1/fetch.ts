// For generated code only. Teams commit that code, so this entry point only ever grows.

export { binary } from "../core/bodies/binary.js";
export { form, text } from "../core/bodies/text.js";
export type { Credential } from "../core/call/options.js";
export { streams } from "../core/codecs/items.js";
export { basic } from "../core/encoding/basic.js";
export { convertingEngine } from "../core/engines/converting.js";
export { typedEngine } from "../core/engines/typed.js";
export { expanded } from "../core/expanded.js";
export { styles } from "../core/fields/styles.js";
export { HttpError } from "../core/http-error.js";
export { Caller } from "../fetch/caller.js";
export type { ClientOptions, ClientSettings } from "../fetch/options.js";
export { webStreams } from "../fetch/web-streams.js";
export type * from "./web-types.js";
