import { answer, array, integer, object, parameter, string } from "./schemas.js";
import { content, openapi, operation, ref } from "./specs.js";

const use = (section, name) => ({ $ref: `#/components/${section}/${name}` });
const HEADERS = ["RateLimit-Limit", "RateLimit-Remaining", "RateLimit-Reset"];

/**
 * A contract whose operations, in ten groups, share three headers, two parameters, a request body and three responses.
 * Each of those has a description that starts with its name in brackets.
 */
export function sharedContract(count = 650) {
  const about = (name) => ({
    description: `[${name}] This is shared, and is described at some length, as in a real API.`,
  });
  const headers = Object.fromEntries(HEADERS.map((name) => [name, use("headers", name)]));
  const failure = (name) => ({ ...answer(ref("Problem")), ...about(name), headers });
  const paths = Array.from({ length: count }, (_, index) => [
    `/things${index}/{id}`,
    {
      [index % 2 ? "post" : "get"]: operation(`thing${index}`, {
        tags: [`group${index % 10}`],
        "x-limits": { plan: "standard", requestsPerMinute: 250, burst: 50 },
        parameters: [parameter("path", "id", string), use("parameters", "PageSize"), use("parameters", "Trace")],
        ...(index % 2 && { requestBody: use("requestBodies", "Note") }),
        responses: {
          200: { ...answer(object({ [`thing${index}`]: array(ref("Thing")) })), headers },
          401: use("responses", "Unauthorized"),
          404: use("responses", "NotFound"),
          default: use("responses", "Unexpected"),
        },
      }),
    },
  ]);
  return openapi(Object.fromEntries(paths), {
    schemas: { Thing: object({ name: string }, ["name"]), Problem: object({ message: string }, ["message"]) },
    headers: Object.fromEntries(HEADERS.map((name) => [name, { ...about(name), schema: integer }])),
    parameters: {
      PageSize: parameter("query", "size", { ...integer, default: 20 }, about("PageSize")),
      Trace: parameter("header", "X-Trace", string, about("Trace")),
    },
    requestBodies: {
      Note: { ...about("Note"), required: true, ...content(object({ text: { ...string, ...about("text") } })) },
    },
    responses: Object.fromEntries(["Unauthorized", "NotFound", "Unexpected"].map((name) => [name, failure(name)])),
  });
}
