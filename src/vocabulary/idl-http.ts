import type { Content, SecurityScheme } from "../hir/model.js";

// The defaults of the HTTP mapping, which the reader applies and the writer leaves unsaid.

export const STREAM_CONTENTS = {
  ndjson: { mediaType: "application/x-ndjson", codec: "ndjson" },
  sse: { mediaType: "text/event-stream", codec: "sse" },
  raw: { mediaType: "application/octet-stream", codec: "binary" },
  websocket: { mediaType: "application/json", codec: "websocket" },
} as const satisfies Record<string, Content>;

/** The key of the return value among several outputs. */
export const RETURN_FIELD = "return";

export function defaultSource(method: string): "query" | "body" {
  return ["POST", "PUT", "PATCH"].includes(method) ? "body" : "query";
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
