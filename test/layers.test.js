import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { STATUS_CODES } from "node:http";
import { join, posix } from "node:path";
import { HttpError } from "xidl-trait/runtime";
import { node } from "./support/process.js";
import { ROOT } from "./support/scratch.js";

const CORE = [
  "",
  "/encoding",
  "/schema",
  "/schema/modules",
  "/validators",
  "/fields",
  "/streams",
  "/bodies",
  "/codecs",
  "/call",
].map((it) => `runtime/core${it}`);
const SERVER = ["", "/routing", "/request", "/response", "/operations", "/hosting"].map((it) => `runtime/server${it}`);
const [SERVER_BASE, ROUTING, REQUEST, RESPONSE, OPERATIONS, HOSTING] = SERVER;
// No adapter imports a codec: generated code names those.
const ADAPTER = [...CORE.filter((folder) => folder !== "runtime/core/codecs"), "runtime/node"];
const IDL = ["syntax", "names", "types", "http"].map((stage) => `readers/idl/${stage}`);
const READING = ["hir", "source", "vocabulary", "patterns"];
const WIRE = ["wire", "wire/views"];
const WRITERS = ["koa", "jsonrpc", "openapi", "idl"].map((name) => `targets/${name}`);

/** Each stage may import what they all may, and the stages before it. */
const inOrder = (stages, shared = []) =>
  Object.fromEntries(stages.map((stage, index) => [stage, [...shared, ...stages.slice(0, index)]]));

/** What the files of each folder of `src` may import, besides each other. A rule does not cover a folder's folders. */
const MAY_IMPORT = {
  hir: [],
  source: ["hir"],
  vocabulary: ["hir"],
  patterns: ["hir", "source"],
  checks: ["hir", "source"],

  readers: ["hir", "source"],
  "readers/openapi": READING,
  ...inOrder([...IDL, "readers/idl"], READING),
  format: ["hir", "source", "readers/idl/syntax"],

  "wire/views": ["hir", "patterns", "runtime/core/schema"],
  wire: [
    "hir",
    "vocabulary",
    "patterns",
    "wire/views",
    ...["", "/schema", "/schema/modules", "/fields"].map((it) => `runtime/core${it}`),
  ],

  targets: ["hir", "source"],
  "targets/openapi/versions": ["hir", "vocabulary"],
  "targets/openapi": ["hir", "source", "vocabulary", "targets", "targets/openapi/versions"],
  "targets/idl": ["hir", "vocabulary", "targets"],
  "targets/typescript": ["hir", "targets", ...WIRE],
  "targets/koa": [
    "hir",
    "targets",
    "targets/typescript",
    "targets/openapi",
    ...WIRE,
    "runtime/core",
    "runtime/core/fields",
  ],
  "targets/jsonrpc": ["hir", "source", "vocabulary", "targets", "targets/typescript", ...WIRE, "runtime/jsonrpc"],

  "update/text": ["hir", "source", "vocabulary"],
  update: ["hir", "source", "vocabulary", "targets/openapi", "targets/openapi/versions", "update/text"],

  mock: ["hir", "source", "vocabulary", ...WIRE, ...CORE, "runtime/node", ...SERVER, "runtime/docs"],
  diff: ["hir", "vocabulary", ...WIRE, "runtime/core/schema/modules", "runtime/core/fields"],
  "plugin/generated": [],
  plugin: ["hir", "plugin/generated", "runtime/jsonrpc"],
  markdown: ["hir", "plugin"],

  "driver/plugin": ["hir", "source", "targets", "plugin", "plugin/generated", "runtime/jsonrpc"],
  driver: [
    ...READING,
    "checks",
    "readers",
    "readers/openapi",
    "readers/idl",
    "format",
    "update",
    "targets",
    ...WRITERS,
    "driver/plugin",
    "driver/copy",
  ],
  "driver/copy": ["hir", "targets"],
  lsp: ["hir", "source", "vocabulary", ...IDL, "readers/idl", "format", "markdown", "driver"],
  cli: ["lsp", "hir", "source", "targets", "driver", "driver/copy", "diff", "mock", "markdown"],
  ".": ["hir", "source", "targets", "driver"],

  ...inOrder(CORE),
  "runtime/node": CORE,
  [SERVER_BASE]: ADAPTER,
  [ROUTING]: [...ADAPTER, SERVER_BASE],
  [REQUEST]: [...ADAPTER, SERVER_BASE, ROUTING],
  [RESPONSE]: [...ADAPTER, SERVER_BASE],
  [OPERATIONS]: [...ADAPTER, SERVER_BASE, ROUTING, REQUEST, RESPONSE],
  [HOSTING]: [...ADAPTER, SERVER_BASE, ROUTING],
  "runtime/got": ADAPTER,
  "runtime/jsonrpc": ADAPTER,
  "runtime/fetch": CORE.filter((folder) => folder !== "runtime/core/codecs"),
  "runtime/docs": [...CORE, "runtime/node", ROUTING],
  "runtime/jwt": [...CORE, "runtime/node", SERVER_BASE],
  "runtime/v1": [...CORE, "runtime/docs", ...SERVER, "runtime/got", "runtime/fetch", "runtime/jsonrpc"],
  runtime: [...CORE, "runtime/jwt", ...SERVER, "runtime/got"],
};
MAY_IMPORT["runtime/core/call"] = MAY_IMPORT["runtime/core/codecs"];

/** A loop among pairs of folders, as the folders on it; nothing if there is none. */
function findLoop(pairs) {
  const done = new Set();
  const visit = (folder, trail) => {
    if (trail.includes(folder)) return [...trail.slice(trail.indexOf(folder)), folder];
    if (done.has(folder)) return undefined;
    done.add(folder);
    return pairs.reduce(
      (loop, [from, to]) => loop ?? (from === folder ? visit(to, [...trail, folder]) : loop),
      undefined,
    );
  };
  return pairs.reduce((loop, [from]) => loop ?? visit(from, []), undefined);
}

describe("imports", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => name.replaceAll("\\", "/"));
  const edges = files.flatMap((from) => {
    const paths = readFileSync(join(ROOT, "src", from), "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]+\.js)"/g);
    return [...paths].map(([, path]) => [from, posix.join(posix.dirname(from), path)]);
  });
  const crossing = edges.filter(([from, to]) => posix.dirname(from) !== posix.dirname(to));

  it("have a rule for every folder, and for no other", () => {
    assert.deepEqual(Object.keys(MAY_IMPORT).sort(), [...new Set(files.map(posix.dirname))].sort());
  });

  it("keep to those rules", () => {
    assert.ok(crossing.length > 500);
    assert.deepEqual(
      crossing.filter(([from, to]) => !MAY_IMPORT[posix.dirname(from)]?.includes(posix.dirname(to))),
      [],
    );
  });

  it("leave the internals of @koa/router to the routing folder", () => {
    const INTERNALS =
      /^import (?!type ).*"@koa\/router"|\b(Layer|MatchResult)\b|\.(stack|matched|captures)\b|[rR]outer\.match\(/m;
    const users = files.filter((name) => {
      const text = readFileSync(join(ROOT, "src", name), "utf8");
      return text.includes('"@koa/router"') && INTERNALS.test(text);
    });
    assert.deepEqual([...new Set(users.map(posix.dirname))], [ROUTING]);
  });

  it("lead from no folder back to itself, and no rule would let them", () => {
    const folders = crossing.map((edge) => edge.map(posix.dirname));
    assert.equal(findLoop(folders), undefined);
    assert.equal(findLoop(Object.entries(MAY_IMPORT).flatMap(([from, all]) => all.map((to) => [from, to]))), undefined);
    assert.deepEqual(
      findLoop([
        ["a", "b"],
        ["b", "c"],
        ["b", "d"],
        ["d", "a"],
      ]),
      ["a", "b", "d", "a"],
    );
  });
});

describe("the runtime's core", () => {
  it("type-checks against web standards, with none of Node's types", async () => {
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    const { code, stdout } = await node([tsc, "-p", "tsconfig.core.json", "--listFiles"], { cwd: ROOT });
    assert.equal(code, 0, stdout);
    assert.match(stdout, /core.call.caller\.ts/);
    assert.doesNotMatch(stdout, /@types.node/);
  });

  it("has the words that Node has for each status", () => {
    for (const [code, text] of Object.entries(STATUS_CODES)) assert.equal(new HttpError(Number(code)).message, text);
  });
});
