// For generated code only. Teams commit that code, so this entry point only ever grows.

export { msgpack } from "../core/codecs/msgpack.js";
