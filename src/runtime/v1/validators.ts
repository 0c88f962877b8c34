// For generated code only. Teams commit that code, so this entry point only ever grows.

export { decoderOf as decoder } from "../core/schema/decoder.js";
export { conditionals } from "../core/schema/modules/conditionals.js";
export { dates } from "../core/schema/modules/dates.js";
export { formats } from "../core/schema/modules/formats.js";
export { unevaluated } from "../core/schema/modules/unevaluated.js";
export { unions } from "../core/schema/modules/unions.js";
export type { ConvertingValidator, Issue, JsonOf, ParseResult, Validator } from "../core/validators/types.js";
export { ValidationError, validator } from "../core/validators/validator.js";
