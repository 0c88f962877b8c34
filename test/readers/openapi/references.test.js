import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { load } from "xidl-trait";
import { folder } from "../../support/scratch.js";
import { content, loadSpec, openapi, operation, ref } from "../../support/specs.js";
import { convert } from "../../support/trips.js";

const withSchemas = (schemas) => openapi({}, { schemas });
const typesOf = ({ hir }) => Object.fromEntries(hir.types.map(({ name, type }) => [name, type]));
const to = (name) => ({ kind: "ref", ref: name });
const refusal = (promise) => promise.then(assert.fail, ({ diagnostics: [{ code, help }] }) => `${code}: ${help}`);

describe("a reference", () => {
  it("leads into other files, keeps their names, and may form a cycle; OpenAPI output is one file", async () => {
    const path = folder({
      "api.json": openapi({ "/pets": { $ref: "paths/my%20pets.json" } }),
      "paths/my pets.json": { post: operation("add", { requestBody: content({ $ref: "../schemas/Pet.yaml" }) }) },
      "schemas/Pet.yaml": "properties: { owner: { $ref: 'people.yaml#/$defs/Owner' } }",
      "schemas/people.yaml": "$defs: { Owner: { properties: { pet: { $ref: Pet.yaml } } } }",
    });
    const loaded = await load(join(path, "api.json"));
    const { Pet, Owner } = typesOf(loaded);
    assert.deepEqual([Pet.properties[0].type, Owner.properties[0].type], [to("Owner"), to("Pet")]);
    assert.deepEqual((await convert(loaded, "openapi")).hir, loaded.hir);
  });

  it("leads to any pointer, to $defs, to an $id and to an $anchor", async () => {
    const types = typesOf(
      await loadSpec(
        withSchemas({
          A: {
            $id: "https://schemas.example/a",
            properties: { "x/y": { type: "null" } },
            $defs: { Inner: { $anchor: "in", type: "integer" } },
          },
          Pointer: ref("A/properties/x~1y"),
          Id: { $ref: "https://schemas.example/a" },
          Defs: { $ref: "https://schemas.example/a#/$defs/Inner" },
          Anchor: { $ref: "https://schemas.example/a#in" },
        }),
      ),
    );
    assert.deepEqual(
      [types[types.Pointer.ref], types.Id, types.Defs, types.Anchor],
      [{ kind: "null" }, to("A"), to("Inner"), to("Inner")],
    );
  });

  it("is followed from a discriminator's mapping", async () => {
    const Pet = {
      oneOf: [{ $ref: "Cat.json" }],
      discriminator: { propertyName: "kind", mapping: { cat: "Cat.json" } },
    };
    const path = folder({ "api.json": withSchemas({ Pet }), "Cat.json": { type: "object" } });
    assert.deepEqual(typesOf(await load(join(path, "api.json"))).Pet.discriminator.mapping, { cat: "Cat" });
  });

  it("is data inside an example or a default", async () => {
    const data = { $ref: "missing.json" };
    assert.deepEqual(typesOf(await loadSpec(withSchemas({ A: { example: data, default: data } }))).A, {
      kind: "any",
      example: data,
      default: data,
    });
  });

  it("leaves the project only with a flag that the error names, through a link too", async () => {
    const outside = mkdtempSync(join(tmpdir(), "xidl-outside-"));
    try {
      writeFileSync(join(outside, "Far.json"), '{ "type": "string" }');
      const path = folder({
        "direct.json": withSchemas({ A: { $ref: pathToFileURL(join(outside, "Far.json")).href } }),
        "linked.json": withSchemas({ A: { $ref: "link/Far.json" } }),
      });
      symlinkSync(outside, join(path, "link"), "junction");
      for (const name of ["direct.json", "linked.json"]) {
        assert.match(await refusal(load(join(path, name))), /^outside-ref: pass --allow-outside-refs/);
        assert.deepEqual(typesOf(await load(join(path, name), { allowOutsideRefs: true })).A, { kind: "string" });
      }
    } finally {
      rmSync(outside, { recursive: true });
    }
  });
});

describe("a URL", () => {
  const served = {
    "/v1/api.json": withSchemas({ A: { $ref: "B.json" } }),
    "/v1/B.json": { type: "string" },
    "/v2/api.json": withSchemas({ A: { $ref: "moved.json" }, Again: { $ref: "sub/A.json" } }),
    "/v2/sub/A.json": { type: "array", items: { $ref: "C.json" } },
    "/v2/sub/C.json": { type: "integer" },
    "/v2/api.idl": '#include "moved.idl"\ninterface I { void f(C c); };',
    "/v2/sub/a.idl": '#include "c.idl"',
    "/v2/sub/c.idl": "struct C { int32 n; };",
    "/v1/local.json": withSchemas({ A: { $ref: "file:///nowhere.json" } }),
  };
  const moved = {
    "/latest.json": "/v2/api.json",
    "/v2/moved.json": "sub/A.json",
    "/latest.idl": "/v2/api.idl",
    "/v2/moved.idl": "sub/a.idl",
  };
  let asked = [];
  let url;
  const server = createServer((request, response) => {
    asked.push(request.url);
    const file = served[request.url];
    if (moved[request.url]) response.writeHead(302, { location: moved[request.url] }).end();
    else response.writeHead(file ? 200 : 404).end(typeof file === "string" ? file : JSON.stringify(file));
  });
  before(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${server.address().port}`;
  });
  after(() => server.close().closeAllConnections());

  it("may be the spec, with the files beside it", async () => {
    assert.deepEqual(typesOf(await load(`${url}/v1/api.json`)).A, { kind: "string" });
  });

  it("that redirects has its files beside where it leads", async () => {
    const { A, Again, C } = typesOf(await load(`${url}/latest.json`));
    assert.deepEqual([A.items, Again, C], [{ kind: "ref", ref: "C" }, { kind: "ref", ref: "A" }, { kind: "integer" }]);
    assert.equal(typesOf(await load(`${url}/latest.idl`)).C.kind, "object");
  });

  it("in a reference is fetched only with a flag that the error names", async () => {
    asked = [];
    const spec = withSchemas({ A: { $ref: `${url}/v1/B.json` } });
    assert.match(await refusal(loadSpec(spec)), /^remote-ref: pass --allow-remote-refs/);
    assert.deepEqual(asked, []);
    assert.deepEqual(typesOf(await loadSpec(spec, { allowRemoteRefs: true })).A, { kind: "string" });
  });

  it("never leads to a local file", async () => {
    assert.match(await refusal(load(`${url}/v1/local.json`, { allowOutsideRefs: true })), /^outside-ref/);
  });

  it("that is not there is an error with the status", async () => {
    await assert.rejects(load(`${url}/nope.json`), /error\[unreadable-file\]: .* the server answered 404/);
  });
});
