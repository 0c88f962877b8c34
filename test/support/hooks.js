import { closeServers } from "./module.js";

export const mochaHooks = { afterEach: closeServers };
