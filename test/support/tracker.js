import { answer, array, boolean, integer, object, parameter, string } from "./schemas.js";
import { content, openapi, operation, ref } from "./specs.js";

const id = { ...string, format: "uuid", readOnly: true };
const stamp = { ...string, format: "date-time", readOnly: true };
const text = (maxLength) => ({ ...string, minLength: 1, maxLength });
const among = (...values) => ({ ...string, enum: values });

const RESOURCES = {
  User: {
    email: { ...string, format: "email" },
    name: text(80),
    role: among("admin", "member", "guest"),
    password: { ...text(72), writeOnly: true },
  },
  Project: { title: text(120), slug: { ...string, pattern: "^[a-z0-9-]+$" }, archived: boolean, owner: ref("User") },
  Task: {
    summary: text(200),
    status: among("open", "doing", "done"),
    priority: { ...integer, minimum: 1, maximum: 5 },
    labels: array(string),
    due: { type: ["string", "null"], format: "date" },
  },
  Comment: { body: text(5000), taskId: string, author: ref("User") },
};

function pathsOf(name) {
  const failure = answer(ref("Problem"));
  const op = (verb, responses, rest) =>
    operation(verb + name, { responses: { ...responses, default: failure }, ...rest });
  const requestBody = { required: true, ...content(ref(name)) };
  const query = [
    parameter("query", "limit", { ...integer, minimum: 1, maximum: 100, default: 20 }),
    parameter("query", "cursor", string),
    parameter("query", "ids", array(string)),
  ];
  const list = answer(array(ref(name)), undefined, { headers: { "X-Total-Count": { schema: integer } } });
  const path = `/${name.toLowerCase()}s`;
  return {
    [path]: {
      get: op("listEach", { 200: list }, { parameters: query }),
      post: op("create", { 201: answer(ref(name)), 409: failure }, { requestBody }),
    },
    [`${path}/{id}`]: {
      parameters: [parameter("path", "id", string)],
      get: op("get", { 200: answer(ref(name)), 404: failure }),
      put: op("update", { 200: answer(ref(name)), 404: failure }, { requestBody }),
      delete: op("delete", { 204: { description: "Gone" }, 404: failure }),
    },
  };
}

const schemas = Object.entries(RESOURCES).map(([name, own]) => [
  name,
  object({ id, ...own, createdAt: stamp }, ["id", ...Object.keys(own).slice(0, 2)]),
]);

/** A JSON API of 20 operations, with a bearer token, paging, errors and properties that travel one way. */
export const TRACKER = openapi(
  Object.assign({}, ...Object.keys(RESOURCES).map(pathsOf)),
  {
    schemas: {
      ...Object.fromEntries(schemas),
      Problem: object({ title: string, status: integer, detail: string }, ["title"]),
    },
    securitySchemes: { token: { type: "http", scheme: "bearer" } },
  },
  { security: [{ token: [] }] },
);
