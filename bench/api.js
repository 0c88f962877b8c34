// The API that every server in the benchmark serves, and the requests that they get.

const id = { name: "id", in: "path", required: true, schema: { type: "integer", minimum: 1 } };
const limit = { name: "limit", in: "query", schema: { type: "integer", maximum: 100 } };
const json = (schema) => ({ content: { "application/json": { schema } } });
const ITEM = {
  type: "object",
  required: ["name", "count"],
  properties: {
    name: { type: "string", maxLength: 50 },
    count: { type: "integer", minimum: 0 },
    tags: { type: "array", items: { type: "string" } },
  },
};
const RESULT = {
  type: "object",
  required: ["id", "count"],
  properties: { id: { type: "integer" }, count: { type: "integer" } },
};

const text = { type: "string" };
const ROW = {
  type: "object",
  properties: {
    id: { type: "integer" },
    name: text,
    email: text,
    active: { type: "boolean" },
    createdAt: text,
    password: { ...text, writeOnly: true },
  },
};

export const ROWS = Array.from({ length: 100 }, (_, id) => ({
  id,
  name: `User ${id}`,
  email: `user${id}@example.com`,
  active: id % 2 === 0,
  createdAt: "2024-05-17T09:30:00Z",
  password: "$2b$10$abcdefghijklmnopqrstuv",
}));

/** `routes` operations: POSTs that each have a schema of their own, then two GETs and a POST of a list. */
export function apiDocument(routes) {
  const responses = { 200: { description: "Done", ...json({ $ref: "#/components/schemas/Result" }) } };
  const operation = (operationId, fields) => ({ operationId, parameters: [id, limit], responses, ...fields });
  const taking = (operationId, schema) => ({
    post: operation(operationId, { requestBody: { required: true, ...json(schema) } }),
  });
  const numbers = Array.from({ length: routes - 3 }, (_, index) => index);
  const paths = {
    ...Object.fromEntries(
      numbers.map((n) => [`/things${n}/{id}`, taking(`add${n}`, { $ref: `#/components/schemas/Item${n}` })]),
    ),
    "/find/{id}": { get: operation("find", { security: [{ bearer: [] }] }) },
    "/rows/{id}": {
      get: operation("rows", { responses: { 200: { description: "Done", ...json({ type: "array", items: ROW }) } } }),
    },
    "/bulk/{id}": taking("bulk", { type: "array", items: { $ref: "#/components/schemas/Item0" } }),
  };
  const schemas = { Result: RESULT, ...Object.fromEntries(numbers.map((n) => [`Item${n}`, ITEM])) };
  const components = { schemas, securitySchemes: { bearer: { type: "http", scheme: "bearer" } } };
  return structuredClone({ openapi: "3.0.3", info: { title: "Bench", version: "1" }, paths, components });
}

export const SMALL_BODY = { name: "a thing", count: 3, tags: ["x", "y"] };
export const post = (path, body) => ({
  method: "POST",
  path,
  headers: { "content-type": "application/json" },
  body: JSON.stringify(body),
});

export const smallPost = (routes) => post(`/things${routes >> 1}/7?limit=5`, SMALL_BODY);
export const refusedPost = (routes) => post(smallPost(routes).path, { ...SMALL_BODY, count: -3 });
export const TOKEN_GET = { method: "GET", path: "/find/7?limit=5", headers: { authorization: "Bearer secret" } };
export const ROWS_GET = { method: "GET", path: "/rows/7" };
export const LARGE_POST = post(
  "/bulk/7?limit=5",
  Array.from({ length: 2000 }, (_, count) => ({ ...SMALL_BODY, name: `item ${count}`, count })),
);
