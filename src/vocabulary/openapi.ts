import { toPointerToken } from "../hir/json.js";
import type { JsonObject, Requirement } from "../hir/model.js";

/** The extensions that carry what IDL has and OpenAPI lacks. */
export const X = {
  alternates: "x-xidl-alternates",
  annotations: "x-xidl-annotations",
  annotationTypes: "x-xidl-annotation-types",
  bitmask: "x-xidl-bitmask",
  bitset: "x-xidl-bitset",
  catchAll: "x-xidl-catch-all",
  codec: "x-xidl-codec",
  constants: "x-xidl-constants",
  cookies: "x-xidl-cookies",
  cors: "x-xidl-cors",
  deprecated: "x-xidl-deprecated",
  enumerators: "x-xidl-enumerators",
  exceptions: "x-xidl-exceptions",
  extends: "x-xidl-extends",
  mediaType: "x-xidl-media-type",
  name: "x-xidl-name",
  names: "x-xidl-names",
  order: "x-xidl-order",
  realm: "x-xidl-realm",
  repeated: "x-xidl-repeated",
  routeOf: "x-xidl-route-of",
  scope: "x-xidl-scope",
  segments: "x-xidl-segments",
  signature: "x-xidl-signature",
  skipped: "x-xidl-skipped",
  status: "x-xidl-status",
  stream: "x-xidl-stream",
  style: "x-xidl-style",
  switch: "x-xidl-switch",
  type: "x-xidl-type",
  websocket: "x-xidl-websocket",
} as const;

/** The methods that a Path Item has a field for. `query` is new in 3.2. */
export const PATH_ITEM_METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];

/** Whether a method has a field of its own in a Path Item, and so is not among `additionalOperations`. */
export function hasField(method: string): boolean {
  return method === method.toUpperCase() && PATH_ITEM_METHODS.includes(method.toLowerCase());
}

export const SCHEME_KINDS = ["apiKey", "http", "oauth2", "openIdConnect", "mutualTLS"];

/** A requirement as OpenAPI writes it, which `@security` and the runtime's descriptors do too. */
export function scopesByScheme(requirement: Requirement): Record<string, string[]> {
  return Object.fromEntries(requirement.map(({ scheme, scopes }) => [scheme, scopes]));
}

const ERROR_SCHEMA: JsonObject = {
  type: "object",
  required: ["code", "msg"],
  properties: {
    code: { description: "The HTTP status.", type: "integer" },
    msg: { type: "string" },
    details: { description: "For a request that fails validation, a list of `{ in, pointer, message }`." },
  },
};

/** The response that the router gives when it refuses a request or a handler fails. */
export const ROUTER_ERROR = {
  name: "xidl.Error",
  ref: "#/components/responses/xidl.Error",
  response: {
    description: "The request was refused, or the handler failed.",
    content: { "application/json": { schema: ERROR_SCHEMA } },
  },
};

/** The events of an SSE stream of bare items. */
export function itemEventsSchema(item: JsonObject | false): JsonObject {
  const event = (name: string, data: JsonObject): JsonObject => ({
    type: "object",
    required: ["event", "data"],
    properties: { event: { const: name }, data: { type: "string", ...data } },
  });
  const json = (contentSchema: JsonObject | false): JsonObject => ({
    contentMediaType: "application/json",
    contentSchema,
  });
  return { oneOf: [event("next", json(item)), event("complete", {}), event("error", json(ERROR_SCHEMA))] };
}

export function isComponentName(name: string): boolean {
  return /^[\w.-]+$/.test(name);
}

/** A reference to the value at a path in the same document. */
export function jsonPointer(path: readonly string[]): string {
  const tokens = path.map(toPointerToken);
  return `#/${tokens.join("/").replace(/[%#\s"<>\\^`{|}[\]]/g, encodeURIComponent)}`;
}

export function componentPointer(section: string, name: string): string {
  return jsonPointer(["components", section, name]);
}

export function schemaPointer(name: string): string {
  return componentPointer("schemas", name);
}
