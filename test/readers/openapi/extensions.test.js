import assert from "node:assert/strict";
import { load } from "xidl-trait";
import { fixture } from "../../support/fixture.js";
import { get, parameter, post, string } from "../../support/schemas.js";
import { faults, loadSpec, openapi, operation } from "../../support/specs.js";
import { tripFault } from "../../support/trips.js";

const unplaced = async (spec) => (await faults(spec)).map((fault) => fault.replace(/^\S+ /, ""));
const yaml = (text) => ({ text: `openapi: 3.1.0\ninfo: { title: T, version: "1" }\n${text}` });
const yamlFaults = (text) => faults({ file: "test.yaml" }, yaml(text));

describe("operations under an extension", () => {
  const azure = openapi({ "/{box}": get("read", [parameter("path", "box", string)]) }, undefined, {
    "x-ms-paths": {
      "/{box}?comp=list": get("list", [parameter("path", "box", string)]),
      "/{box}?comp=acl": get("acl", [parameter("path", "box", string)]),
    },
  });

  it("are served from x-ms-paths, by their query", async () => {
    const { call, client, calls } = await fixture(azure)();
    for (const [query, name] of [
      ["", "read"],
      ["?comp=list", "list"],
      ["?comp=acl", "acl"],
    ]) {
      assert.equal((await call(`GET /a${query}`)).name, name);
      await client[name]({ path: { box: "a" } });
      assert.equal(calls.at(-1).name, name);
    }
  });

  it("get no warning there, and survive a round trip", async () => {
    const loaded = await loadSpec(azure);
    assert.deepEqual(loaded.diagnostics, []);
    assert.equal(await tripFault(loaded, "idl"), undefined);
  });

  it("are left out, with a warning, where they have an error", async () => {
    const broken = { "/b": get("b", [{ $ref: "#/parameters/Gone" }]) };
    const { hir, diagnostics } = await loadSpec(openapi({ "/a": get("a") }, undefined, { "x-ms-paths": broken }));
    assert.deepEqual(hir.extras, { "x-ms-paths": JSON.parse(JSON.stringify(broken)) });
    assert.deepEqual(
      diagnostics.map(({ message, related }) => [message, related.place.excerpt.trim()]),
      [
        [
          "the operations under `x-ms-paths` are not served, for this error: `#/parameters/Gone` points at nothing",
          '"$ref": "#/parameters/Gone"',
        ],
      ],
    );
  });

  it("are a warning under any other", async () => {
    const paths = {
      "/a": { "x-amazon-apigateway-any-method": {} },
      "/b": get("b", [], { "x-callbacks": { done: { "{$url}": { post: operation("done") } } } }),
    };
    assert.deepEqual(
      await unplaced(
        openapi(paths, undefined, { "x-webhooks": { filled: post("filled", string) }, "x-logo": { url: "a" } }),
      ),
      ["x-amazon-apigateway-any-method", "x-callbacks", "x-webhooks"].map(
        (key) => `warning[unserved-operation]: the operations under \`${key}\` are not served`,
      ),
    );
  });
});

describe("our own extensions", () => {
  it("give every operation the CORS policy at the document's top, unless it has its own", async () => {
    const paths = {
      "/a": get("a"),
      "/b": get("b", [], { "x-xidl-cors": false }),
      "/c": get("c", [], { "x-xidl-cors": true }),
    };
    const origin = "https://app.example";
    const { ask } = await fixture(openapi(paths, undefined, { "x-xidl-cors": [origin] }))();
    const allowed = async (path) =>
      (await ask(`GET ${path}`, { headers: { origin } })).headers["access-control-allow-origin"];
    assert.deepEqual(await Promise.all(Object.keys(paths).map(allowed)), [origin, undefined, "*"]);
  });

  it("are a warning wherever they have no effect", async () => {
    const stray = { "x-xidl-cors": true };
    const item = get("a", [parameter("query", "q", { ...string, ...stray }, stray)], {
      responses: { 204: { description: "", ...stray }, ...stray },
      "x-xidl-crs": true,
    });
    const spec = openapi({ "/a": { ...item, ...stray }, ...stray }, stray, { tags: [{ name: "t", ...stray }] });
    const misplaced = "warning[misplaced-extension]: `x-xidl-cors` has no effect here";
    assert.deepEqual((await unplaced(spec)).toSorted(), [
      ...Array(8).fill(misplaced),
      "warning[misplaced-extension]: `x-xidl-crs` is none of xidl-trait's extensions",
    ]);
    const paths = { "/a": get("a", [{ name: "q", in: "query", ...string, ...stray }]) };
    assert.deepEqual(await unplaced({ swagger: "2.0", info: spec.info, paths }), [misplaced]);
  });
});

describe("a CloudFormation tag", () => {
  it("is kept in its long form inside an extension, with a warning", async () => {
    const text = "x-aws:\n  role: !Ref Role\n  uri: !Join ['', [a, !GetAtt F.Arn]]\n  more: !Transform { Name: x }";
    assert.deepEqual((await load("test.yaml", yaml(text))).hir.extras["x-aws"], {
      role: { Ref: "Role" },
      uri: { "Fn::Join": ["", ["a", { "Fn::GetAtt": "F.Arn" }]] },
      more: { "Fn::Transform": { Name: "x" } },
    });
    assert.deepEqual(await yamlFaults(text), [
      "4:3 warning[template-tag]: `!Ref` is not evaluated; it is kept as `Ref`",
      "5:3 warning[template-tag]: `!Join` is not evaluated; it is kept as `Fn::Join`",
      "6:3 warning[template-tag]: `!Transform` is not evaluated; it is kept as `Fn::Transform`",
    ]);
  });

  it("is an error anywhere else, as any other tag is", async () => {
    assert.deepEqual(await yamlFaults("externalDocs:\n  url: !Sub a"), [
      "4:3 error[bad-yaml]: `!Sub` has no value outside a CloudFormation template",
    ]);
    assert.match((await yamlFaults("x-a: !include b.yaml"))[0], /^3:\d+ error\[bad-yaml\]/);
  });
});

describe("an integer that a JSON number cannot hold", () => {
  const rounded = (at) =>
    `${at} warning[rounded-integer]: 9007199254740993 is past what a JSON number holds exactly; it is read as 9007199254740992`;

  it("is a warning where it decides a value", async () => {
    const text = `components:
  schemas:
    A: { enum: [1, 9007199254740993, 9007199254740994], example: 9007199254740993 }
    B: { minimum: 9007199254740993, maximum: 9223372036854775807, default: 1e300 }`;
    assert.deepEqual(
      (await yamlFaults(text)).filter((it) => !it.includes("bad-default")),
      ["5:20", "6:19"].map(rounded),
    );
  });

  it("is a warning in IDL", async () => {
    const idl = "struct A { @min(9007199254740993) @max(9223372036854775807) int64 n; };";
    assert.deepEqual(await faults(idl), [rounded("1:17")]);
  });
});
