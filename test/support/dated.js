import { answer, array, gives, integer, object, parameter, post, string } from "./schemas.js";
import { openapi, operation, ref } from "./specs.js";

const instant = { ...string, format: "date-time" };

export const MEDIA_TYPES = [
  ...["application/json", "application/xml", "application/msgpack"],
  ...["application/x-www-form-urlencoded", "multipart/form-data"],
];

const schemas = {
  Instant: instant,
  Text: string,
  Visit: object({ at: ref("Instant"), day: { ...string, format: "date" }, again: array(instant) }, ["at"]),
  Loose: object({ at: string, id: { ...integer, readOnly: true } }),
  Mixed: object({
    until: { type: ["string", "null"], format: "date-time" },
    either: { anyOf: [string, instant] },
    stamp: { oneOf: [integer, { ...string, format: "date" }, instant] },
    byName: { type: "object", additionalProperties: instant },
    event: { oneOf: [object({ kind: { const: "a" }, at: instant }), object({ kind: { const: "b" }, at: string })] },
    fixed: { ...instant, enum: ["2000-01-01T00:00:00Z"] },
    narrowed: { allOf: [ref("Loose"), object({ at: instant })] },
    text: { allOf: [ref("Text"), { format: "date-time" }] },
    chosen: {
      ...object({ at: string }),
      oneOf: [object({ kind: { const: "a" }, at: instant }), object({ kind: { const: "b" } })],
    },
    matched: object({ xAt: string }, [], { patternProperties: { "^x": instant } }),
    any: {},
  }),
};
const echoing = (id, schema, type) => post(id, schema, type, { responses: { 200: answer(schema, type) } });

/** A contract with a date-time in every place that can have one. */
export const DATED = openapi(
  {
    ...Object.fromEntries(MEDIA_TYPES.map((type, at) => [`/${at}`, echoing(`echo${at}`, ref("Visit"), type)])),
    "/mixed": echoing("mixed", ref("Mixed")),
    "/text": echoing("text", instant, "text/plain"),
    "/items": echoing("items", ref("Visit"), "application/x-ndjson"),
    "/events": gives("events", ref("Visit"), "text/event-stream"),
    "/find/{at}": {
      get: operation("find", {
        parameters: [
          parameter("path", "at", instant),
          parameter("query", "from", { ...instant, default: "2000-01-01T00:00:00Z" }),
          parameter("query", "to", { ...instant, default: "now" }),
          parameter("query", "among", array(instant), { explode: false }),
          parameter("header", "X-At", instant),
          parameter("cookie", "seen", instant),
        ],
        responses: { 204: { description: "Done", headers: { "X-At": { schema: instant } } } },
      }),
    },
  },
  { schemas },
);
