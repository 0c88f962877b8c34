// For generated code only. Teams commit that code, so this entry point only ever grows.

export { multipart } from "../core/codecs/multipart.js";
