import fc from "fast-check";

const AWKWARD = [
  ...[
    "struct",
    "in",
    "long",
    "string",
    "default",
    "TRUE",
    "null",
    "object",
    "return",
    "body",
    "__proto__",
    "constructor",
  ],
  ...["pet", "Pet", "PET", "pet_id", "pet-id", "pet id", "_pet", "7", "9lives", "a.b", ".b", "名前", "naïve", "😀"],
];
const HOSTILE = [
  'say "hi"',
  "it's",
  "a\\b",
  "ends in \\",
  "*/ x /*",
  "${x}",
  "a // b",
  "#include <x>",
  "@http_basic",
  "<<",
  "on",
  "2024-01-01",
  "1e3",
  "",
  " padded ",
  "two\nlines\n",
  "cr\r\nlf",
  "tab\t",
  "\u2028",
  "\u202e",
  "\0",
  "\ud800",
];

export const awkwardName = fc.constantFrom(...AWKWARD);
export const hostileText = fc.oneof(
  fc.constantFrom(...HOSTILE, ...AWKWARD),
  fc.string({ unit: "binary", maxLength: 8 }),
);
const text = hostileText;
const few = (item, maxLength = 3, minLength = 0) => fc.array(item, { minLength, maxLength });
const byKey = (key, item, maxLength, minLength) =>
  few(fc.tuple(key, item), maxLength, minLength).map(Object.fromEntries);
const some = (always, sometimes) =>
  fc
    .record({
      ...always,
      ...Object.fromEntries(
        Object.entries(sometimes).map(([key, item]) => [key, fc.option(item, { freq: 2, nil: undefined })]),
      ),
    })
    .map((record) => JSON.parse(JSON.stringify(record)));
const rarely = (item) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, item);
const number = fc.oneof(fc.integer({ min: -9, max: 300 }), fc.constantFrom(0.01, -1.5, 1e21, 1e-7));
const count = fc.nat(4);
const scalar = fc.oneof(text, number, fc.boolean(), fc.constant(null));
const json = fc.oneof(scalar, few(scalar), byKey(text, fc.oneof(scalar, few(scalar))));

const SCHEMA_NAMES = ["Pet", "pet", "struct", "object", "a.b", "a-b", "404"];
const reference = (section, names) =>
  fc.constantFrom(...names).map((name) => ({ $ref: `#/components/${section}/${name}` }));
const notes = {
  ...{
    title: rarely(text),
    description: text,
    default: rarely(json),
    example: rarely(json),
    examples: rarely(few(json)),
  },
  ...{
    deprecated: rarely(fc.boolean()),
    readOnly: rarely(fc.boolean()),
    "x-note": rarely(json),
    nullable: rarely(fc.boolean()),
  },
};
const typed = (...types) => fc.constantFrom(...types, [types[0], "null"], undefined);

const { schema, object } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3, depthIdentifier: "schema" },
    some(
      { type: typed("string") },
      {
        ...notes,
        format: fc.constantFrom("uuid", "binary"),
        minLength: count,
        maxLength: count,
        pattern: text,
        enum: few(text),
      },
    ),
    some(
      { type: typed("integer", "number") },
      { ...notes, format: fc.constantFrom("int32", "uint8", "double"), minimum: number, maximum: number },
    ),
    some({ type: typed("boolean", "null", ["string", "array"]) }, { ...notes, const: rarely(json) }),
    fc
      .tuple(reference("schemas", SCHEMA_NAMES), some({}, { ...notes, type: rarely(typed("object")) }))
      .map((parts) => Object.assign({}, ...parts)),
    reference("schemas", SCHEMA_NAMES),
    fc.boolean(),
    tie("object"),
    some(
      { type: typed("array") },
      {
        ...notes,
        items: tie("schema"),
        minItems: count,
        maxItems: count,
        uniqueItems: fc.boolean(),
        prefixItems: rarely(few(tie("schema"))),
      },
    ),
    some(
      {},
      {
        ...notes,
        oneOf: few(tie("schema"), 2),
        anyOf: rarely(few(tie("schema"), 2)),
        not: rarely(tie("schema")),
        if: rarely(tie("schema")),
      },
    ),
    some(
      { allOf: fc.tuple(reference("schemas", SCHEMA_NAMES), tie("object")) },
      { discriminator: some({ propertyName: text }, { mapping: byKey(text, fc.constantFrom(...SCHEMA_NAMES)) }) },
    ),
  ),
  object: some(
    { type: typed("object", "object", "object") },
    {
      ...notes,
      properties: byKey(fc.oneof(awkwardName, text), tie("schema")),
      required: few(awkwardName),
      additionalProperties: rarely(tie("schema")),
      propertyNames: rarely(tie("schema")),
      maxProperties: rarely(count),
    },
  ),
}));

const examples = byKey(text, some({ value: json }, { summary: text }), 2);
const mediaType = fc.constantFrom(
  "application/json",
  "application/json",
  "application/xml",
  "text/plain",
  "*/*",
  "image/png",
  "multipart/form-data",
  "application/x-ndjson",
  "text/event-stream",
);
const content = byKey(
  mediaType,
  some({}, { schema, example: rarely(json), examples: rarely(examples), "x-note": rarely(json) }),
  2,
  1,
);
const valueFields = {
  description: text,
  required: fc.boolean(),
  explode: fc.boolean(),
  deprecated: rarely(fc.boolean()),
  example: rarely(json),
  examples: rarely(examples),
  "x-note": rarely(json),
};
const token = fc.constantFrom("X-Id", "x-id", "in", "body", "ETag", "id");
const parameter = fc.oneof(
  some(
    { in: fc.constant("query"), name: fc.oneof(awkwardName, token), schema },
    { ...valueFields, style: fc.constantFrom("form", "deepObject", "pipeDelimited"), allowReserved: fc.boolean() },
  ),
  some({ in: fc.constantFrom("header", "cookie"), name: token, schema }, valueFields),
  some(
    { in: fc.constant("query"), name: token, content: fc.record({ "application/json": fc.record({ schema }) }) },
    { description: text },
  ),
);
const header = some({ schema }, valueFields);
const response = some(
  { description: text },
  { content, headers: byKey(token, fc.oneof(header, reference("headers", ["shared"])), 2), "x-note": rarely(json) },
);
const body = some({ content }, { description: text, required: fc.boolean(), "x-note": rarely(json) });
const security = few(byKey(fc.constantFrom("key", "http_bearer", "oauth2"), few(text, 2), 2), 2);
const operationFields = {
  operationId: fc.oneof(awkwardName, text),
  summary: text,
  description: text,
  tags: few(fc.constantFrom("Pet", "pets", "two words", "struct", "a.b"), 2),
  deprecated: rarely(fc.boolean()),
  security,
  parameters: few(fc.oneof(parameter, reference("parameters", ["shared", "struct"]))),
  requestBody: fc.oneof(body, reference("requestBodies", ["shared"])),
  responses: byKey(
    fc.constantFrom("200", "201", "204", "2XX", "302", "404", "5XX", "default"),
    fc.oneof(response, reference("responses", ["shared", "Pet"])),
  ),
  "x-note": rarely(json),
};
const method = fc.constantFrom("get", "post", "delete", "head", "trace");
const hook = byKey(method, some({}, operationFields), 1, 1);
const operation = some(
  {},
  { ...operationFields, callbacks: rarely(byKey(awkwardName, byKey(fc.constant("{$request.body#/url}"), hook, 1), 1)) },
);
const path = fc.constantFrom(
  "/",
  "/pets",
  "/pets/",
  "/pets/{id}",
  "/pets/{name}",
  "/a//b",
  "/f/{a}.{b}",
  "/j/{job-id}:stop",
  "/p#x",
  "/ü x",
);
const each = (names, item) => fc.record(Object.fromEntries(names.map((name) => [name, item])));

/** OpenAPI 3.1 documents with awkward names and hostile text. Some have faults that make the reader refuse them. */
export const randomDocument = some(
  {
    openapi: fc.constant("3.1.0"),
    info: some({ title: text, version: text }, { description: text, license: fc.record({ name: text }) }),
    paths: byKey(path, byKey(method, operation, 2), 3),
    components: fc.record({
      schemas: each(SCHEMA_NAMES, fc.oneof(object, schema)),
      parameters: each(["shared", "struct"], parameter),
      headers: each(["shared"], header),
      requestBodies: each(["shared"], body),
      responses: each(["shared", "Pet"], response),
      securitySchemes: fc.record({
        key: some({ type: fc.constant("apiKey"), in: fc.constant("header"), name: token }, { description: text }),
        http_bearer: fc.constant({ type: "http", scheme: "bearer" }),
        oauth2: fc.constant({ type: "oauth2", flows: {} }),
      }),
    }),
  },
  {
    security,
    servers: few(some({ url: text }, { description: text }), 2),
    webhooks: rarely(byKey(awkwardName, hook, 2)),
    "x-note": json,
  },
);
