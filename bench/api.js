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

const record = (properties) => ({ type: "object", required: Object.keys(properties).slice(0, 2), properties });
const whole = { type: "integer", minimum: 0 };

/** An order with a customer, an address and lines. Only its customer's schema has a `writeOnly` property. */
export const ORDER = record({
  id: whole,
  status: { ...text, enum: ["open", "paid", "sent"] },
  note: { ...text, maxLength: 200 },
  customer: record({
    id: whole,
    name: text,
    password: { ...text, writeOnly: true },
    address: record({ street: text, city: text, zip: text }),
  }),
  lines: { type: "array", items: record({ sku: text, count: whole, price: { type: "number" } }) },
  tags: { type: "array", items: text },
});

/** With `secret`, each customer has a password, which must be left out. */
export const orders = (length, secret) =>
  Array.from({ length }, (_, id) => ({
    id,
    status: "paid",
    note: `Leave order ${id} at the door`,
    customer: {
      id: id % 7,
      name: `User ${id}`,
      ...(secret && { password: "$2b$10$abcdefghijklmnopqrstuv" }),
      address: { street: `${id} Main Street`, city: "Springfield", zip: "12345" },
    },
    lines: [1, 2].map((count) => ({ sku: `sku-${id}-${count}`, count, price: 9.5 })),
    tags: ["gift", "fragile"],
  }));

/** What each GET of a list answers, by its path. */
export const LISTS = {
  "/rows/7": ROWS,
  "/orders/1": orders(100),
  "/orders/2": orders(100, true),
  "/orders/3": orders(2000),
};

/** `routes` operations: POSTs that each have a schema of their own, then three GETs and a POST of a list. */
export function apiDocument(routes) {
  const responses = { 200: { description: "Done", ...json({ $ref: "#/components/schemas/Result" }) } };
  const operation = (operationId, fields) => ({ operationId, parameters: [id, limit], responses, ...fields });
  const taking = (operationId, schema) => ({
    post: operation(operationId, { requestBody: { required: true, ...json(schema) } }),
  });
  const numbers = Array.from({ length: routes - 4 }, (_, index) => index);
  const paths = {
    ...Object.fromEntries(
      numbers.map((n) => [`/things${n}/{id}`, taking(`add${n}`, { $ref: `#/components/schemas/Item${n}` })]),
    ),
    "/find/{id}": { get: operation("find", { security: [{ bearer: [] }] }) },
    "/rows/{id}": {
      get: operation("rows", { responses: { 200: { description: "Done", ...json({ type: "array", items: ROW }) } } }),
    },
    "/orders/{id}": {
      get: operation("orders", {
        responses: { 200: { description: "Done", ...json({ type: "array", items: ORDER }) } },
      }),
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
export const ordersGet = (id) => ({ method: "GET", path: `/orders/${id}` });
export const LARGE_POST = post(
  "/bulk/7?limit=5",
  Array.from({ length: 2000 }, (_, count) => ({ ...SMALL_BODY, name: `item ${count}`, count })),
);
