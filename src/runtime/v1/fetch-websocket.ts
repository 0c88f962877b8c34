// For generated code only. Teams commit that code, so this entry point only ever grows.

export { websocket } from "../fetch/websocket.js";
