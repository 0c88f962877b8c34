import assert from "node:assert/strict";
import { writeSpec } from "../../support/module.js";
import { array, integer, object, string } from "../../support/schemas.js";
import { openapi, ref } from "../../support/specs.js";
import { ALL_COMPILERS, typecheck } from "../../support/typecheck.js";

const jobs = array(ref("Job"));
const withData = (data) => object({ data }, ["data"]);
const orNull = (schema) => ({ ...schema, type: [schema.type, "null"] });

/** By name: a schema, and an expression that gives its list of jobs from a `value` of that type. */
const CASES = {
  Page: [{ allOf: [ref("Base"), withData(jobs)] }, "value.data"],
  Reversed: [{ allOf: [withData(jobs), ref("Base")] }, "value.data"],
  OfAnything: [{ allOf: [withData({ type: "array" }), withData(jobs)] }, "value.data"],
  Siblings: [{ ...ref("Base"), ...withData(jobs) }, "value.data"],
  Named: [{ allOf: [ref("Base"), withData(ref("Jobs"))] }, "value.data"],
  Heir: [{ allOf: [ref("Page"), object({ next: string })] }, "value.data"],
  LateHeir: [{ allOf: [ref("Base"), ref("Page")] }, "value.data"],
  Optional: [{ allOf: [object({ data: array({}) }), object({ data: jobs })] }, "(value.data ?? [])"],
  Nullable: [{ allOf: [withData(orNull(array({}))), withData(orNull(jobs))] }, "(value.data ?? [])"],
  NullablePage: [{ anyOf: [{ allOf: [ref("Base"), withData(jobs)] }, { type: "null" }] }, "(value?.data ?? [])"],
  Nested: [{ allOf: [withData(ref("Base")), withData(withData(jobs))] }, "value.data.data"],
  Lists: [
    { allOf: [withData(array(array({}))), withData(array(jobs))] },
    "value.data.flatMap((list) => list.map((job) => job))",
  ],
  InItems: [
    { allOf: [withData(array(ref("Base"))), withData(array(withData(jobs)))] },
    "value.data.flatMap((page) => page.data.map((job) => job))",
  ],
  Direct: [{ allOf: [array({ type: "object" }), jobs] }, "value"],
  Untyped: [{ allOf: [ref("Base"), withData({ items: ref("Job") })] }, "value.data"],
  Branch: [{ ...ref("Base"), oneOf: [withData(jobs), object({ data: jobs, next: string }, ["next"])] }, "value.data"],
  Both: [
    { allOf: [withData(array(object({ id: integer }, ["id"]))), withData(jobs)] },
    "value.data.filter((job) => job.id > 0)",
  ],
  Tree: [{ allOf: [ref("Node"), object({ name: string, data: array(ref("Tree")) }, ["name"])] }, "value.data"],
};

const SPEC = openapi(
  {},
  {
    schemas: {
      Base: withData(array({ type: "object" })),
      Node: withData(array(ref("Node"))),
      Job: object({ name: string }, ["name"]),
      Jobs: jobs,
      ...Object.fromEntries(Object.entries(CASES).map(([name, [schema]]) => [name, schema])),
    },
  },
);

const USE = `import type * as api from "./test/index.js";
${Object.entries(CASES)
  .map(
    ([name, [, list]]) => `export const of${name} = (value: api.${name}): string[] => ${list}.map((job) => job.name);`,
  )
  .join("\n")}
export const found = (page: api.Page): api.Job | undefined => page.data.find((job) => job.name === "");
export const deep = (tree: api.Tree): string[] =>
  tree.data.flatMap((a) => a.data.flatMap((b) => b.data.flatMap((c) => c.data.map((d) => d.name))));
export const base = (page: api.Page): api.Base => page;
export const undeclared = (page: api.Page): unknown[] => page.data.map((job) => job.other);
export const values: [api.Page, api.Nullable, api.NullablePage, api.Optional, api.Branch, api.Both] =
  [{ data: [{ name: "" }] }, { data: null }, null, {}, { data: [] }, { data: [{ id: 1, name: "" }] }];
// @ts-expect-error: an interface has no index signature, which the items of Base have
export const direct = (data: api.Job[]): api.Page => ({ data });
export const copied = (jobs: api.Job[]): api.Page => ({ data: jobs.map((job) => ({ ...job })) });
export const typed = (data: api.Job[]): api.OfAnything => ({ data });
// @ts-expect-error: a job has a name
export const wrong: api.Page = { data: [{}] };
// @ts-expect-error: the list is still required
export const missing: api.Page = {};
`;

describe("a list that a schema narrows", () => {
  for (const compiler of ALL_COMPILERS) {
    it(`gives its methods the whole type of an item, under ${compiler}`, async () => {
      assert.equal(await typecheck(await writeSpec(SPEC, { types: true }, { "use.ts": USE }), compiler), "");
    });
  }
});
