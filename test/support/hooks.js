import { closeServers } from "./module.js";

export const mochaHooks = { afterEach: closeServers };

// A worker that has not ended a second after the run gets SIGTERM, which must not cut the removal of its folders short.
process.prependListener("exit", () => process.on("SIGTERM", () => {}));

// A worker reports a whole file as JSON, so one failure with a bigint in it would lose all of that file's results.
if (process.env.MOCHA_WORKER_ID && process.send) {
  const send = process.send.bind(process);
  const spelt = (_, value) => (typeof value === "bigint" ? `${value}n` : value);
  process.send = (message, ...rest) => send(JSON.parse(JSON.stringify(message, spelt)), ...rest);
}
