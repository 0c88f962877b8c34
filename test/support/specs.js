import { load } from "xidl-trait";

/** An OpenAPI 3.1 document. */
export function openapi(paths, components, rest) {
  return { openapi: "3.1.0", info: { title: "Test", version: "1" }, paths, ...(components && { components }), ...rest };
}

/** An operation that answers 204 unless `fields` says otherwise. */
export function operation(operationId, fields) {
  return { operationId, responses: { 204: { description: "Done" } }, ...fields };
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

/** The `content` of a request body or a response. */
export const content = (schema, mediaType = "application/json") => ({ content: { [mediaType]: { schema } } });

/** Loads a spec as the module `Test`: an object is an OpenAPI document, a string is IDL, and `{ file }` is a path. */
export function loadSpec(spec, options) {
  if (typeof spec === "string") return load("test.idl", { text: spec, ...options });
  return spec.file ? load(spec.file, options) : load("test.json", { text: JSON.stringify(spec, null, 2), ...options });
}

/** A spec's errors and warnings, each as `line:column severity[code]: message`. */
export async function faults(spec, options) {
  const { diagnostics } = await loadSpec(spec, options).catch((error) => {
    if (!error.diagnostics) throw error;
    return error;
  });
  return diagnostics.map(
    ({ place, severity, code, message }) => `${place?.line}:${place?.column} ${severity}[${code}]: ${message}`,
  );
}
