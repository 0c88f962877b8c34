// For generated code only. Teams commit that code, so this entry point only ever grows.

export { binary } from "../core/bodies/binary.js";
export { form, text } from "../core/bodies/text.js";
export type { Credential } from "../core/call/options.js";
export { streams } from "../core/codecs/items.js";
export { basic } from "../core/encoding/basic.js";
export { expanded } from "../core/expanded.js";
export { fields } from "../core/fields/field-readers.js";
export { styles } from "../core/fields/styles.js";
export { HttpError } from "../core/http-error.js";
export { conditionals } from "../core/schema/modules/conditionals.js";
export { dates } from "../core/schema/modules/dates.js";
export { unevaluated } from "../core/schema/modules/unevaluated.js";
export { unions } from "../core/schema/modules/unions.js";
export { ModularCaller } from "../fetch/caller.js";
export { Caller, convertingEngine, typedEngine } from "../fetch/older-clients.js";
export type { ClientOptions, ClientSettings } from "../fetch/options.js";
export { webStreams } from "../fetch/web-streams.js";
export type * from "./web-types.js";
