import { content, operation } from "./specs.js";

// Short ways to write the parts of an OpenAPI document.

export const string = { type: "string" };
export const integer = { type: "integer" };
export const number = { type: "number" };
export const boolean = { type: "boolean" };
export const binary = { type: "string", format: "binary" };

export const array = (items, rest) => ({ type: "array", items, ...rest });
export const object = (properties, required, rest) => ({ type: "object", properties, required, ...rest });

export const parameter = (place, name, schema, rest) => ({
  name,
  in: place,
  schema,
  ...(place === "path" && { required: true }),
  ...rest,
});

/** A response with a body. */
export const answer = (schema, mediaType, rest) => ({ description: "Done", ...content(schema, mediaType), ...rest });

export const get = (id, parameters, rest) => ({ get: operation(id, { parameters, ...rest }) });

/** A path item that takes a required body. */
export const post = (id, schema, mediaType, rest) => ({
  post: operation(id, { requestBody: { required: true, ...content(schema, mediaType) }, ...rest }),
});

/** A path item that gives a body. */
export const gives = (id, schema, mediaType) => get(id, undefined, { responses: { 200: answer(schema, mediaType) } });
