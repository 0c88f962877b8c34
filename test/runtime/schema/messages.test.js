import assert from "node:assert/strict";
import { send } from "../../support/http.js";
import { importSpec, listen } from "../../support/module.js";
import { answer, array, boolean, integer, object, post, string } from "../../support/schemas.js";
import { openapi, ref } from "../../support/specs.js";

const Pet = object(
  {
    name: { ...string, minLength: 2, pattern: "^[A-Z]" },
    size: { ...string, enum: ["small", "large"] },
    age: { ...integer, minimum: 0 },
    tame: boolean,
    email: { ...string, format: "email" },
    tags: array(string, { uniqueItems: true }),
    home: { oneOf: [object({ street: string }, ["street"]), integer] },
    scores: { patternProperties: { "^s": integer }, additionalProperties: false },
  },
  ["name"],
);
const SPEC = openapi(
  { "/": post("echo", ref("Pet"), undefined, { responses: { 200: answer(ref("Pet")), 422: answer(ref("Pet")) } }) },
  { schemas: { Pet } },
);

/** A browser client finds these without its validation module. */
const WRONG_TYPES = [
  [{ name: "Rex", size: "huge" }, ['/size must be one of "small", "large"']],
  [
    { age: 1.5, tame: "on" },
    ["/name is required", "/age must be integer", "/tame must be boolean; write it as true or false"],
  ],
  [
    { name: "Rex", home: {} },
    ["/home/street is required", "/home must be integer", "/home must match exactly one schema in oneOf"],
  ],
  [{ name: "Rex", scores: { s1: "a", t: 1 } }, ["/scores/t is not allowed", "/scores/s1 must be integer"]],
];
const BROKEN_CONSTRAINTS = [
  [
    { name: "r", age: -1 },
    ["/name must have at least 2 characters", '/name must match pattern "^[A-Z]"', "/age must be >= 0"],
  ],
  [
    { name: "Rex", email: "a", tags: ["a", "a"] },
    ['/email must match format "email"', "/tags must not have duplicates, but item 1 is one"],
  ],
];

const shown = (details) => details.map(({ pointer, message }) => `${pointer} ${message}`);

describe("an invalid value", () => {
  for (const transport of ["got", "fetch"]) {
    it(`has the same errors on the server and in a client on ${transport}`, async () => {
      const { createTestRouter, TestClient } = await importSpec(SPEC, { name: "Test", transport });
      let result;
      const { url } = await listen(createTestRouter({ echo: () => result }));
      const errorsIn = async (options) => {
        const error = await new TestClient(url, options).echo({ body: { name: "Rex" } }).then(assert.fail, (it) => it);
        return shown((error.cause ?? error).details);
      };
      for (const [body, expected] of [...WRONG_TYPES, ...BROKEN_CONSTRAINTS]) {
        assert.deepEqual(shown((await send(url, "POST /", { json: body })).body.details), expected);
        // The server leaves out a forbidden property, so no client would see that error.
        const visible = expected.filter((it) => !it.includes("not allowed"));
        result = { status: 200, body };
        assert.deepEqual(await errorsIn({ validateResponses: true }), visible);
        result = { status: 422, body };
        if (WRONG_TYPES.some(([value]) => value === body)) assert.deepEqual(await errorsIn({}), visible);
      }
    });
  }
});
