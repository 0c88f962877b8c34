import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import fc from "fast-check";
import { typed } from "../support/fixture.js";
import { send } from "../support/http.js";
import { closeWithTest, compileSpec } from "../support/module.js";
import { answer, array, binary, get, gives, integer, object, parameter, post, string } from "../support/schemas.js";
import { openapi, operation, ref } from "../support/specs.js";
import { sweep } from "../support/sweeps.js";

const FORM = "application/x-www-form-urlencoded";

/** Serves a spec in another process. `steps` gives the blocks of code that it has run since it was last asked. */
async function counted(spec, undeclaredProperties = "keep", counts = true) {
  const child = fork(new URL("../support/counted-server.js", import.meta.url), [
    await compileSpec(spec, { name: "Test" }),
    undeclaredProperties,
    counts ? "count" : "",
  ]);
  closeWithTest({ close: () => child.kill("SIGKILL") });
  const [url] = await once(child, "message");
  const steps = async () => child.send("count") && (await once(child, "message"))[0];
  return { ask: (line, message) => send(url, line, message), steps };
}

/** Twice the size may cost twice the steps. `messageOf` is given sizes of 1, 2 and 4 times `size`. */
async function assertLinear({ ask, steps }, line, messageOf, size, note = line) {
  // The first request compiles the validators.
  await ask(line, messageOf(size));
  const counts = [];
  let status;
  await steps();
  for (const times of [1, 2, 4]) {
    ({ status } = await ask(line, messageOf(times * size)));
    counts.push(await steps());
  }
  const [first, second] = [counts[1] - counts[0], counts[2] - counts[1]];
  assert.ok(status < 500 && second <= 2.3 * first + 0.2 * counts[0], `${note}: ${status}, with ${counts} steps`);
  return { status, grew: first > size };
}

const nest = (depth, wrap, leaf) => Array.from({ length: depth }).reduce((inner, _, level) => wrap(inner, level), leaf);

describe("the steps of a request are linear in its size", () => {
  const NAMES = ["A", "B", "C"];
  /** Schemas that lead back to each other in many ways, and seldom refuse a value before they have looked into it. */
  const randomSchemas = (set) => {
    const reference = (names) => fc.constantFrom(...names).map((name) => ref(name + set));
    const inner = reference(NAMES);
    const secret = { writeOnly: true };
    const descending = fc.oneof(
      ...["items", "contains", "unevaluatedItems", "additionalProperties", "unevaluatedProperties"].map((keyword) =>
        inner.map((schema) => ({ [keyword]: schema })),
      ),
      inner.map((a) => ({ properties: { a, secret, id: { readOnly: true } }, items: a })),
      inner.map((a) => ({ properties: { a }, patternProperties: { "^a": a } })),
      inner.map((a) => ({ properties: { a }, required: ["b"] })),
      inner.map((a) => ({ properties: { a }, prefixItems: [a], uniqueItems: true })),
      inner.map((a) => ({ properties: { a }, items: a, not: { enum: [{ a: 1 }, [[1]]] } })),
    );
    const named = (index) => {
      const { schema } = fc.letrec((tie) => {
        // A schema that is its own part, with no value in between, would be an error.
        const part = fc.oneof(
          { maxDepth: 2 },
          descending,
          ...(index > 0 ? [reference(NAMES.slice(0, index))] : []),
          tie("schema"),
        );
        const several = fc.array(part, { minLength: 2, maxLength: 3 });
        const combined = fc.oneof(
          ...["allOf", "allOf", "anyOf", "oneOf"].map((keyword) => several.map((parts) => ({ [keyword]: parts }))),
          several.map(([test, then, otherwise = true]) => ({ if: test, then, else: otherwise })),
          part.map((it) => ({ dependentSchemas: { a: it } })),
        );
        return { schema: fc.tuple(descending, combined).map(([own, rest]) => ({ ...own, ...rest })) };
      });
      return schema;
    };
    return NAMES.map((name, index) => [name + set, fc.sample(named(index), { seed: 10 * set + index, numRuns: 1 })[0]]);
  };
  const VALUES = {
    objects: (depth) => ({ json: nest(depth, (a) => ({ a, b: 1 }), 1) }),
    "objects that lack a key": (depth) => ({ json: nest(depth, (a, level) => (level ? { a, b: 1 } : { a }), {}) }),
    "lists and objects": (depth) => ({ json: nest(depth, (a, level) => (level % 2 ? [a, 1] : { a }), "x") }),
    "a form": (depth) => typed(FORM, `b=1&a${"[a]".repeat(depth)}=1`),
  };

  it("on random recursive schemas", async function () {
    // Counting makes each of its hundreds of requests slow.
    this.timeout(120_000);
    const sets = sweep([...Array(24).keys()]);
    const takes = (set) => {
      const media = { schema: ref(`C${set}`) };
      return {
        post: operation(`take${set}`, { requestBody: { content: { "application/json": media, [FORM]: media } } }),
      };
    };
    const paths = Object.fromEntries(sets.map((set) => [`/${set}`, takes(set)]));
    const server = await counted(openapi(paths, { schemas: Object.fromEntries(sets.flatMap(randomSchemas)) }));
    const results = [];
    for (const set of sets) {
      for (const [name, messageOf] of Object.entries(VALUES))
        results.push(await assertLinear(server, `POST /${set}`, messageOf, 30, `${name} for C${set}`));
    }
    // Or the schemas would prove nothing.
    for (const status of [204, 400])
      assert.ok(results.filter((it) => it.grew && it.status === status).length > 0.63 * sets.length);
  });

  it("on the same schemas, for a value that is sent back", async function () {
    this.timeout(120_000);
    const sets = sweep([...Array(24).keys()]);
    const echoes = (set) => post(`echo${set}`, {}, undefined, { responses: { 200: answer(ref(`C${set}`)) } });
    const paths = Object.fromEntries(sets.map((set) => [`/echo${set}`, echoes(set)]));
    const server = await counted(openapi(paths, { schemas: Object.fromEntries(sets.flatMap(randomSchemas)) }), "drop");
    for (const set of sets) {
      for (const [name, messageOf] of Object.entries(VALUES).slice(0, 3))
        assert.equal(
          (await assertLinear(server, `POST /echo${set}`, messageOf, 30, `${name} for C${set}`)).status,
          200,
        );
    }
  });

  it("where a recursive schema is tested again for what it has evaluated, or to list its errors", async () => {
    const next = (name) => ({ properties: { next: ref(name) } });
    const schemas = {
      Then: { if: { required: ["next"] }, then: next("Then"), unevaluatedProperties: false },
      Dependent: { dependentSchemas: { next: next("Dependent") }, unevaluatedProperties: false },
      Either: { oneOf: [string, { type: "object", ...next("Either") }], unevaluatedProperties: false },
      Union: { oneOf: [string, { type: "object", ...next("Union") }] },
    };
    const paths = Object.fromEntries(Object.keys(schemas).map((name) => [`/${name}`, post(`take${name}`, ref(name))]));
    const server = await counted(openapi(paths, { schemas }));
    for (const name of Object.keys(schemas)) {
      for (const leaf of [{}, { next: 1, other: 1 }])
        await assertLinear(
          server,
          `POST /${name}`,
          (depth) => ({ json: nest(depth, (it) => ({ next: it }), leaf) }),
          30,
        );
    }
  });

  it("where a schema meets a value in several ways, or asks about all that is below it", async () => {
    const schemas = {
      Entry: object({ parent: ref("Folder") }),
      Folder: { allOf: [ref("Entry"), object({ parent: ref("Folder") })] },
      Sets: { items: ref("Sets"), uniqueItems: true, not: { const: [[0]] } },
      Tree: object({ child: ref("Tree") }),
    };
    const server = await counted(
      openapi(
        {
          "/folder": post("folder", ref("Folder")),
          "/sets": post("sets", ref("Sets")),
          "/contains": post("contains", array({}, { contains: ref("Tree") })),
        },
        { schemas },
      ),
    );
    for (const [line, sized, size, status] of [
      ["POST /folder", (depth) => nest(depth, (parent) => ({ parent }), {}), 30, 204],
      ["POST /sets", (depth) => nest(depth, (inner) => [inner, 1], 2), 30, 204],
      ["POST /contains", (length) => Array(length).fill(0), 5000, 400],
    ])
      assert.deepEqual(await assertLinear(server, line, (it) => ({ json: sized(it) }), size), { status, grew: true });
  });
});

// Work inside the engine has no steps to count. These inputs are so large that anything but linear work takes minutes.
describe("a request that is built to be slow is answered", () => {
  const MEGABYTE = 2 ** 20 - 100;
  const evil = { type: "string", pattern: "^(a+)+$" };
  const FORMATS = [
    "url",
    "uri",
    "uri-reference",
    "uri-template",
    "email",
    "hostname",
    "regex",
    "date-time",
    "duration",
    "byte",
  ];
  const GUARDED = {
    beside: { ...evil, maxLength: 10 },
    besideRef: { ...ref("Evil"), maxLength: 10 },
    behindRef: { ...evil, ...ref("Short") },
    inAllOf: { allOf: [ref("Evil"), { maxLength: 10 }] },
    aroundUnion: { anyOf: [ref("Evil"), integer], maxLength: 10 },
  };
  const spec = openapi(
    {
      "/json": post("json", {}),
      "/accept": gives("accept", string),
      "/form": post("form", object({ a: string, file: binary }), "multipart/form-data"),
      "/map": post("map", { additionalProperties: array({ anyOf: [ref("Tree"), string, integer] }) }),
      "/contains": post("contains", array({}, { contains: ref("Tree") })),
      "/lines": post("lines", integer, "application/x-ndjson"),
      "/sequence": post("sequence", integer, "application/json-seq"),
      "/events": post("events", integer, "text/event-stream"),
      "/path/{a}-{b}.{c}": get(
        "path",
        [..."abc"].map((name) => parameter("path", name, string)),
      ),
      "/head": get("head", [parameter("cookie", "a", string), parameter("header", "x-list", array(string))], {
        security: [{ basic: [] }],
      }),
      ...Object.fromEntries(
        FORMATS.map((format, index) => [`/${format}`, post(`format${index}`, { ...string, format })]),
      ),
      ...Object.fromEntries(
        Object.entries(GUARDED).map(([name, schema]) => [
          `/${name}`,
          post(name, object({ a: schema }), undefined, { parameters: [parameter("query", "a", schema)] }),
        ]),
      ),
    },
    {
      schemas: { Evil: evil, Short: { maxLength: 10 }, Tree: object({ child: ref("Tree") }) },
      securitySchemes: { basic: { type: "http", scheme: "basic" } },
    },
  );
  const start = () => counted(spec, "keep", false);
  const RUNS = [" ", ";", ",", '"', '\\"', "a=b;", "=", "a/b,"];
  const long = (unit, size = MEGABYTE) => unit.repeat(size / unit.length);

  it("with a megabyte in any header that is parsed, or in the path", async () => {
    const { ask } = await start();
    for (const run of RUNS.map((unit) => long(unit))) {
      assert.equal((await ask("POST /json", typed(`application/json; a=b${run}c`, "1"))).status, 204);
      assert.equal((await ask("GET /accept", { headers: { accept: `a/b; a=b${run}c` } })).status, 406);
      const headers = { cookie: `a="${run}c`, "x-list": `a${run}c`, authorization: `Basic a${run}c` };
      assert.equal((await ask("GET /head", { headers })).status, 401);
      assert.ok((await ask("GET /head", { headers: { ...headers, authorization: "Basic YTpi" } })).status <= 400);
    }
    for (const unit of ["-", ".", "a-", "-.a", "%", "/"])
      assert.ok((await ask(`GET /path/${long(unit)}/`)).status === 404);
  });

  it("with a thousand parts whose heads are full of spaces", async () => {
    const { ask } = await start();
    const head = `--B\r\nContent-Disposition: form-data; name=x; a=b${long(" ", 8000)}c\r\nContent-Type: text/plain; a=b${long(" ", 8000)}c`;
    const body = gzipSync(`${`${head}\r\n\r\n1\r\n`.repeat(1000)}--B--`);
    const message = typed("multipart/form-data; boundary=B", body, { "content-encoding": "gzip" });
    assert.equal((await ask("POST /form", message)).status, 204);
  });

  it("with many items below one long key, or none that counts", async () => {
    const { ask } = await start();
    assert.equal((await ask("POST /map", { json: { [long("/", 500_000)]: Array(250_000).fill(0) } })).status, 204);
    assert.equal((await ask("POST /contains", { json: Array(500_000).fill(0) })).status, 400);
  });

  it("with a megabyte in a format", async () => {
    const { ask } = await start();
    const ideographs = Array.from({ length: 340_000 }, (_, index) =>
      String.fromCharCode(0x4e00 + (index % 20_000)),
    ).join("");
    const groups = Array.from({ length: 30_000 }, (_, index) => `(?<a${index}>a)`).join("");
    const texts = [
      `http://${ideographs}`,
      ` hT\ttp:\\\\a@${ideographs}`,
      groups,
      ...["a", "a.", "1", ":"].map((unit) => long(unit)),
    ];
    for (const format of FORMATS) {
      for (const json of texts) assert.ok((await ask(`POST /${format}`, { json })).status <= 400, format);
    }
    assert.equal((await ask("POST /url", { json: `http://${ideographs.slice(0, 20_000)}` })).status, 400);
    assert.equal((await ask("POST /regex", { json: groups })).status, 400);
    assert.equal((await ask("POST /url", { json: `https://例え.example/${ideographs}` })).status, 204);
  });

  it("where a length stands anywhere around a pattern that backtracks", async () => {
    const { ask } = await start();
    const text = `${long("a", 60)}!`;
    for (const name of Object.keys(GUARDED)) {
      assert.equal(
        (await ask(`POST /${name}`, { json: { a: text } })).body.msg,
        "body /a must have at most 10 characters",
      );
      assert.equal(
        (await ask(`POST /${name}?a=${text}`, { json: {} })).body.msg,
        "query /a must have at most 10 characters",
      );
      assert.equal((await ask(`POST /${name}?a=aa`, { json: { a: "aa" } })).status, 204);
      assert.equal((await ask(`POST /${name}`, { json: { a: "a!" } })).status, 400);
    }
  });

  it("with a stream that inflates to blank lines, by naming the limit", async () => {
    const { ask } = await start();
    const bomb = brotliCompressSync(Buffer.alloc(2 ** 23, "\n"), { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } });
    const honest = Array.from({ length: 300_000 }, (_, index) => `${index}\n`).join("");
    for (const [path, type] of [
      ["lines", "application/x-ndjson"],
      ["sequence", "application/json-seq"],
      ["events", "text/event-stream"],
    ]) {
      const { status, body } = await ask(`POST /${path}`, typed(type, bomb, { "content-encoding": "br" }));
      assert.match(`${status} ${body.msg}`, /^413 .*200 times its size \(limits\.inflation\)/);
    }
    const message = typed("application/x-ndjson", gzipSync(honest), { "content-encoding": "gzip" });
    assert.equal((await ask("POST /lines", message)).status, 204);
  });
});
