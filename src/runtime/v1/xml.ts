// For generated code only. Teams commit that code, so this entry point only ever grows.

export { xml } from "../core/codecs/xml.js";
