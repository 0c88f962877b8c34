// For generated code only. Teams commit that code, so this entry point only ever grows.

export { converse as websocket } from "../server/response/websocket.js";
