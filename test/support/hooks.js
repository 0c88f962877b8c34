import { closeServers } from "./module.js";

export const mochaHooks = { afterEach: closeServers };

// A worker that has not ended a second after the run gets SIGTERM, which must not cut the removal of its folders short.
process.prependListener("exit", () => process.on("SIGTERM", () => {}));
