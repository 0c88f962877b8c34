import { JSON_MEDIA_TYPE } from "../hir/codecs.js";
import type { Argument, Content, Parameter, SecurityScheme } from "../hir/model.js";
import { defaultIdentifiers, defaultOperationName, isIdentifier } from "../hir/names.js";
import type { TypeTable } from "../hir/type-table.js";
import type { STREAM_KINDS } from "./idl-annotations.js";

// The defaults of the HTTP mapping, which the reader applies and the writer leaves unsaid.

export const STREAM_CONTENTS = {
  ndjson: { mediaType: "application/x-ndjson", codec: "ndjson" },
  sse: { mediaType: "text/event-stream", codec: "sse" },
  raw: { mediaType: "application/octet-stream", codec: "binary" },
  websocket: { mediaType: "application/json", codec: "websocket" },
} as const satisfies Record<string, Content>;

/** The key of the return value among several outputs. */
export const RETURN_FIELD = "return";

/** The status of an exception that states none. */
export const EXCEPTION_STATUS = "500";

export function successStatus(content: readonly Content[]): string {
  return content.length > 0 ? "200" : "204";
}

/** The signature of a method that returns a shared response: its own arguments, then that response's headers. */
export function withHeaders(inputs: readonly Argument[], headers: readonly Parameter[]): Argument[] {
  const names = defaultIdentifiers([...inputs, ...headers].map(({ name }) => name)).slice(inputs.length);
  return [
    ...inputs,
    ...headers.map((it, index): Argument => ({ name: names[index] ?? "", direction: "out", in: it.in, wire: it.name })),
  ];
}

export type StreamKind = (typeof STREAM_KINDS)[number];

export function defaultVerb(stream: StreamKind | undefined): string {
  return stream && stream !== "client_stream" ? "GET" : "POST";
}

/** Where an input travels that nothing else places. Where the caller streams, it is a part of each item. */
export function defaultSource(method: string, stream: StreamKind | undefined): "query" | "body" {
  return (stream && stream !== "server_stream") || ["POST", "PUT", "PATCH"].includes(method) ? "body" : "query";
}

/** What `@request` and `@response` take. */
export const MEDIA_SHORTHANDS = new Map([
  ["json", JSON_MEDIA_TYPE],
  ["urlencoded", "application/x-www-form-urlencoded"],
  ["msgpack", "application/msgpack"],
]);

/** A sequence in a header is the header repeated. */
export function isRepeatedByDefault(
  parameter: Pick<Parameter, "in" | "type" | "mediaType">,
  types: TypeTable,
): boolean {
  return parameter.in === "header" && parameter.mediaType === undefined && types.kindOf(parameter.type) === "array";
}

export function operationName(id: string, method: string, group: string): string {
  return id.endsWith(`.${method}`) && isIdentifier(method) ? method : defaultOperationName(id, group);
}

export function defaultPath(method: string, variables: readonly string[]): string {
  return `/${method}${variables.map((name) => `/{${name}}`).join("")}`;
}

export function normalizePath(path: string): string {
  return `/${path.trim()}`.replace(/\/{2,}/g, "/").replace(/(?<=.)\/$/, "");
}

export const BUILT_IN_SCHEMES = {
  http_basic: { name: "http_basic", kind: "http", scheme: "basic" },
  http_bearer: { name: "http_bearer", kind: "http", scheme: "bearer" },
  oauth2: { name: "oauth2", kind: "oauth2", extras: { flows: {} } },
} as const satisfies Record<string, SecurityScheme>;

export function apiKeyScheme(location: NonNullable<SecurityScheme["in"]>, parameter: string): SecurityScheme {
  const name = `api_key-${location}-${parameter.toLowerCase().replace(/[^\w.-]/g, "_")}`;
  return { name, kind: "apiKey", in: location, parameter };
}
