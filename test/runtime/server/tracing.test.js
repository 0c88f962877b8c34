import assert from "node:assert/strict";
import { join } from "node:path";
import { compileSpec } from "../../support/module.js";
import { node } from "../../support/process.js";
import { ROOT } from "../../support/scratch.js";

const SPEC = `interface Pets {
  @get("/pets/{id}") void find_pet(long id);
  @server_stream @get("/feed") sequence<long> watch();
};`;

// A path, the name of its span, what was thrown, and the operation.
const REQUESTS = [
  ["/pets/1", "GET /pets/:id", undefined, "findPet"],
  ["/pets/x", "GET /pets/:id", undefined, "findPet"],
  ["/pets/4", "GET /pets/:id", undefined, "findPet"],
  ["/pets/5", "GET /pets/:id", "the database is gone", "findPet"],
  ["/acme/v1/pets/5", "GET /:tenant/v1/pets/:id", "the database is gone", "findPet"],
  ["/feed", "GET /feed", "the feed broke", "watch"],
  ["/nothing", "GET", undefined, null],
];

describe("under OpenTelemetry", () => {
  for (const which of ["koa", "http"]) {
    it(`a span has the route and what was thrown, with the instrumentation of ${which}`, async () => {
      const script = join(ROOT, "test/support/traced-server.cjs");
      const paths = REQUESTS.map(([path]) => path);
      const { stdout, stderr } = await node([script, await compileSpec(SPEC, { name: "Test" }), which, ...paths]);
      assert.equal(stderr, "");
      const { spans, names } = JSON.parse(stdout);
      const requests = spans.filter(({ isServer }) => isServer);
      assert.deepEqual(
        requests.map(({ name, route, failed, exceptions }) => [
          name,
          route,
          failed,
          exceptions.map((it) => it["exception.message"]),
        ]),
        REQUESTS.map(([, name, thrown]) => [name, name.split(" ")[1], thrown !== undefined, thrown ? [thrown] : []]),
      );
      assert.match(requests[3].exceptions[0]["exception.stacktrace"], /^RangeError.*findPet/s);
      assert.equal(
        spans.some(({ name }) => name === "findPet"),
        which === "koa",
      );
      assert.deepEqual(
        names,
        REQUESTS.map(([, , , name]) => name),
      );
    });
  }
});
