import { array, boolean, integer, number, object, post, string } from "./schemas.js";
import { openapi, ref } from "./specs.js";

const id = { ...integer, readOnly: true };
const tagged = (mapping, rest) => ({ propertyName: "kind", mapping, ...rest });
const extending = (parent, properties) => ({ allOf: [ref(parent), object(properties, Object.keys(properties))] });

/**
 * Schemas by OpenAPI version, for the tests of validators and of types alike. Both admit the `valid` values and refuse
 * the `invalid` ones; `unchecked` ones are beyond TypeScript, and only the validator refuses them.
 */
export const CASES = {
  "3.2.0": {
    Id: { schema: id, valid: [1] },
    ByRef: { schema: object({ id: ref("Id"), n: integer }, ["id", "n"]), valid: [{ n: 1 }], invalid: [{}] },
    ByAllOf: {
      schema: { allOf: [object({ id, n: integer }), { required: ["id", "n"] }] },
      valid: [{ n: 1 }],
      invalid: [{}],
    },
    ByOneOf: { schema: { oneOf: [ref("ByRef"), string] }, valid: [{ n: 1 }, "a"], invalid: [{}] },
    OrNull: {
      schema: { allOf: [ref("Card"), { type: ["object", "null"] }] },
      valid: [{ kind: "a" }, null],
      invalid: [{}],
    },
    Card: { schema: object({ kind: string, number: string }, ["kind"]), valid: [{ kind: "any" }] },
    Cash: { schema: object({ kind: string, change: boolean }, ["kind"]), valid: [{ kind: "any" }] },
    Pay: {
      schema: { oneOf: [ref("Card"), ref("Cash")], discriminator: tagged({ card: "#/components/schemas/Card" }) },
      valid: [{ kind: "card", number: "1" }, { kind: "Cash" }],
      invalid: [{ kind: "Card" }, { kind: "card", number: 1 }, {}],
    },
    Alias: { schema: { allOf: [ref("Pay")] }, valid: [{ kind: "card" }], invalid: [{ kind: "Alias" }] },
    Lenient: {
      schema: {
        oneOf: [ref("Card"), ref("Cash")],
        discriminator: tagged({ card: "Card" }, { defaultMapping: "Cash" }),
      },
      valid: [{ kind: "card" }, { kind: "barter", change: true }],
      invalid: [{ kind: "barter", change: 1 }],
    },
    Shape: {
      schema: { ...object({ kind: string }, ["kind"]), oneOf: [ref("Circle"), ref("Square")], discriminator: tagged() },
      valid: [{ kind: "Circle", radius: 1 }],
      invalid: [{ kind: "Square", radius: 1 }],
    },
    Circle: {
      schema: extending("Shape", { radius: number }),
      valid: [{ kind: "Circle", radius: 1 }],
      invalid: [{ radius: 1 }],
    },
    Square: { schema: extending("Shape", { side: number }), valid: [{ kind: "Square", side: 1 }] },
    Animal: {
      schema: object({ kind: string }, ["kind"], { discriminator: tagged({ cat: "Cat" }) }),
      valid: [{ kind: "cat", lives: 9 }],
      invalid: [{ kind: "cat" }],
    },
    Cat: { schema: extending("Animal", { lives: integer }), valid: [{ kind: "cat", lives: 9 }] },
    Draft: { schema: object({ title: string }), valid: [{}] },
    Titled: {
      schema: { allOf: [ref("Draft"), { required: ["title"] }] },
      valid: [{ title: "a" }],
      invalid: [{}, { title: 1 }],
    },
    Counts: {
      schema: object({ name: string }, ["name"], { additionalProperties: integer }),
      valid: [{ name: "a", n: 1 }],
      invalid: [{ name: "a", n: true }],
      unchecked: [{ name: "a", n: "1" }],
    },
    Bare: { schema: { type: "object" }, valid: [{ a: [1] }], invalid: ["a", null] },
    Closed: {
      schema: object({ a: integer }, [], { additionalProperties: false }),
      valid: [{ a: 1 }],
      invalid: [{ b: 1 }],
    },
    Untyped: { schema: { properties: { a: integer } }, valid: [{ a: 1 }, "a", null], invalid: [{ a: "1" }] },
    Pair: {
      schema: { type: "array", prefixItems: [string, integer], minItems: 2, items: false },
      valid: [["a", 1]],
      invalid: [["a"], [1, 1], ["a", 1, 1]],
    },
    Tree: {
      schema: object({ kids: array(ref("Tree")) }),
      valid: [{ kids: [{ kids: [] }] }],
      invalid: [{ kids: [{ kids: 1 }] }],
    },
    Small: { schema: { type: ["integer", "null"], minimum: 3 }, valid: [3, null], invalid: ["3"], unchecked: [2] },
    Price: { schema: { ...number, multipleOf: 0.01 }, valid: [19.99, 0.07, 1e21], unchecked: [19.999, 1e-9] },
    Code: { schema: { ...string, pattern: "^a\\_\\d$" }, valid: ["a_1"], unchecked: ["a_x"] },
    Quoted: {
      schema: { enum: ["a\\b", "it's", "${x}`", 1, null] },
      valid: ["a\\b", "it's", "${x}`", 1, null],
      invalid: ["ab"],
    },
    Formats: {
      schema: object(
        Object.fromEntries(
          ["date-time", "date", "uuid", "email", "byte", "own"].map((format) => [format, { ...string, format }]),
        ),
      ),
      valid: [
        { "date-time": "2024-02-29T10:00:00Z", date: "2024-02-29", email: "a@example.com", byte: "YQ==", own: "?" },
      ],
      unchecked: [{ "date-time": "2024-02-29" }, { date: "2023-02-29" }, { uuid: "1" }, { email: "a" }, { byte: "a" }],
    },
    Int32: { schema: { ...integer, format: "int32" }, valid: [2 ** 31 - 1], unchecked: [2 ** 31, 0.5] },
    Conditional: {
      schema: {
        ...object({ a: integer }),
        if: { required: ["a"] },
        then: { properties: { b: string } },
        unevaluatedProperties: false,
      },
      valid: [{ a: 1, b: "x" }, {}],
      unchecked: [{ b: "x" }, { a: 1, c: 1 }, { constructor: 1 }],
    },
    Rest: {
      schema: { type: "array", anyOf: [{ contains: { const: 1 } }, { items: string }], unevaluatedItems: false },
      valid: [[1, 1], ["a"]],
      unchecked: [[1, "a"]],
    },
    OnlyIf: {
      schema: { if: { properties: { a: { const: 1 } } }, unevaluatedProperties: false },
      valid: [{ a: 1 }],
      unchecked: [{ a: 2 }],
    },
    Inherited: {
      schema: object({ constructor: string, toString: integer }, ["toString"]),
      valid: [{ constructor: "a", toString: 1 }],
      invalid: [{}],
    },
  },
  "3.0.3": {
    Name: { schema: string, valid: ["a"], invalid: [null] },
    WithAllOf: { schema: { nullable: true, allOf: [ref("Name")] }, valid: ["a", null], invalid: [1] },
    WithRef: { schema: { nullable: true, ...ref("Name") }, valid: ["a", null], invalid: [1] },
    WithEnum: { schema: { ...string, nullable: true, enum: ["a"] }, valid: ["a", null], invalid: ["b"] },
    Named: { schema: object({ name: string }, ["name"]), valid: [{ name: "a" }], invalid: [null] },
    InOneOf: { schema: { oneOf: [ref("Name"), integer, { nullable: true }] }, valid: ["a", 1, null], invalid: [true] },
    InAnyOf: { schema: { anyOf: [{ nullable: true }, ref("Name")] }, valid: ["a", null], invalid: [1] },
    InAllOf: { schema: { allOf: [ref("Name"), { nullable: true }] }, valid: ["a", null], invalid: [1] },
    InHeir: {
      schema: { allOf: [ref("Named"), object({ age: integer }, [], { nullable: true })] },
      valid: [{ name: "a", age: 1 }, null],
      invalid: [{ age: 1 }],
    },
    Narrowed: { schema: { allOf: [ref("WithRef"), string] }, valid: ["a"], invalid: [null] },
    Anything: { schema: { nullable: true }, valid: ["a", 1, null] },
    OrAnything: { schema: { anyOf: [ref("Name"), {}] }, valid: ["a", 1, null] },
    Positive: { schema: { ...number, minimum: 0, exclusiveMinimum: true }, valid: [0.1], unchecked: [0] },
    Untyped: { schema: { properties: { a: integer } }, valid: [{ a: 1 }], invalid: ["a"] },
    Beside: { schema: { ...ref("Name"), maxLength: 1 }, valid: ["long"] },
  },
};

/** A document with `POST /<Name>`, called `take<Name>`, for each case. */
export function schemaSpec(version) {
  const each = (entry) => Object.fromEntries(Object.entries(CASES[version]).map(entry));
  const paths = each(([name]) => [`/${name}`, post(`take${name}`, ref(name))]);
  return openapi(paths, { schemas: each(([name, { schema }]) => [name, schema]) }, { openapi: version });
}
