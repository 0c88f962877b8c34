import assert from "node:assert/strict";
import { fixture, typed } from "../../support/fixture.js";
import { binary, get, integer, parameter, post, string } from "../../support/schemas.js";
import { loadSpec, openapi, operation, ref } from "../../support/specs.js";
import { tripFault } from "../../support/trips.js";

const inPath = (name, schema = string) => parameter("path", name, schema);

describe("what a path alone does not tell", () => {
  const spec = openapi(
    {
      "/pages/{name}{extension}": get("page", [inPath("name"), inPath("extension", ref("Extension"))]),
      "/now?city={name}": get("byCity", [inPath("name")]),
      "/now?zip={zip}": get("byZip", [inPath("zip", integer)]),
      "/images": { post: operation("touch") },
      "/images#upload": post("upload", binary, "image/png"),
    },
    { schemas: { Extension: { ...string, enum: [".gz", ".tar.gz"] } } },
  );
  const start = fixture(spec);

  it("is told by the values that the later of two adjacent variables lists, to guards too", async () => {
    const { handed, router } = await start();
    const guarded = [];
    router.param("name", (name, _, next) => guarded.push(name) && next());
    assert.deepEqual((await handed("GET /pages/a.b.tar.gz")).path, { name: "a.b", extension: ".tar.gz" });
    assert.deepEqual((await handed("GET /pages/.tar.gz")).path, { name: ".tar", extension: ".gz" });
    assert.deepEqual(guarded, ["a.b", ".tar"]);
  });

  it("is told by a variable in the path's query", async () => {
    const { client, calls, call } = await start();
    assert.deepEqual((await call("GET /now?city=Oslo")).request, { query: { city: "Oslo" } });
    await client.byZip({ query: { zip: 7 } });
    assert.deepEqual([calls[1].name, calls[1].request], ["byZip", { query: { zip: 7 } }]);
    assert.equal(await tripFault(await loadSpec(spec), "idl"), undefined);
  });

  it("is told by a body that only one route takes", async () => {
    const { call } = await start();
    assert.equal((await call("POST /images", typed("image/png", "a"))).name, "upload");
    assert.equal((await call("POST /images")).name, "touch");
  });
});

describe("a header that a client writes for its caller", () => {
  const listed = (name, values, rest) => parameter("header", name, { ...string, enum: values }, rest);
  const start = fixture(
    openapi({
      "/": get("read", [listed("Accept-Encoding", ["base64"]), listed("Accept-Language", ["en", "fr"])]),
      "/drop": {
        delete: operation("drop", { parameters: [parameter("header", "Content-Length", integer, { required: true })] }),
      },
    }),
  );

  it("gives the best of its preferences that the contract lists, or none", async () => {
    const { handed, refusal, client, calls } = await start();
    const headers = { "accept-encoding": "gzip, br", "accept-language": "de, en;q=0.5, FR;q=0.8" };
    assert.deepEqual(await handed("GET /", { headers }), { headers: { "Accept-Language": "fr" } });
    await client.read();
    assert.deepEqual(calls[1].request, { headers: {} });
    for (const sent of ["FR", "fr-CH", "de-DE, fr-CH;q=0.9, en;q=0.5"]) {
      const { headers } = await handed("GET /", { headers: { "accept-language": sent } });
      assert.equal(headers["Accept-Language"], "fr");
    }
    assert.match(await refusal("GET /", { headers: { "accept-language": "de" } }), /^400 .*must be one of "en", "fr"/);
  });

  it("is a Content-Length of 0, where one is required and there is no body", async () => {
    const { client, calls } = await start();
    await client.drop({ headers: { "Content-Length": 0 } });
    assert.deepEqual(calls[0].request, { headers: { "Content-Length": 0 } });
  });
});
