// Mocha's settings for `npm test`: those of a single file, with a worker for each core.
const { readdirSync } = require("node:fs");
const { availableParallelism } = require("node:os");
const { join, sep } = require("node:path");

/** These start first, so that no worker is left alone with one of them at the end. */
const SLOWEST = [
  "runtime/cost",
  "driver/copy",
  "update/examples",
  "mock/documents",
  "trips/documents",
  "runtime/projection/salted",
  "runtime/bodies/splits",
  "runtime/bodies/tiny-chunks",
  "driver/plugin/failures",
  "trips/random",
  "cli/init",
  "targets/koa/pages",
  "targets/koa/messages",
  "targets/koa/types",
  "targets/koa/sharing",
  "trips/versions",
].map((name) => `${name}.test.js`);

const TESTS = join(__dirname, "..");
const rank = (name) => (SLOWEST.includes(name) ? SLOWEST.indexOf(name) : SLOWEST.length);
const files = readdirSync(TESTS, { recursive: true })
  .filter((name) => name.endsWith(".test.js"))
  .map((name) => name.replaceAll(sep, "/"))
  .sort()
  .sort((a, b) => rank(a) - rank(b));

/** Little code here stays hot for long, so eager optimising takes more time than it saves. Most objects die young. */
const V8_FLAGS = ["no-turbo-inlining", "always-sparkplug", "min-semi-space-size=32", "max-semi-space-size=32"];
// Later versions refuse this flag.
if (process.versions.node.startsWith("20.")) V8_FLAGS.push("interrupt-budget=1000000");

module.exports = {
  ...require("../../.mocharc.json"),
  parallel: true,
  jobs: Math.min(availableParallelism(), 8),
  spec: files.map((name) => join(TESTS, name)),
  "node-option": V8_FLAGS,
};
