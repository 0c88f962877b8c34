// The modules that only validation needs. A client in a browser loads this file on demand.

export { constraints } from "./constraints.js";
export { formats } from "./formats.js";
