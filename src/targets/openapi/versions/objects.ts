import { LIST_SLOTS, MAP_SLOTS, SINGLE_SLOTS } from "../../../hir/walk.js";
import { PATH_ITEM_METHODS, X } from "../../../vocabulary/openapi.js";

export type Version = "3.0" | "3.1" | "3.2";

export type Kind =
  | "document"
  | "info"
  | "license"
  | "server"
  | "tag"
  | "components"
  | "pathItem"
  | "alternate"
  | "operation"
  | "socket"
  | "parameter"
  | "body"
  | "response"
  | "media"
  | "encoding"
  | "example"
  | "scheme"
  | "flows"
  | "typed"
  | "schema"
  | "discriminator"
  | "xml";

/** `[]` stands for each value of a list or a map. */
export type Holding = `${Kind}${"" | "[]" | "[][]"}`;

interface Shape {
  holds?: Record<string, Holding>;
  /** The version that brought each field that 3.0 lacks. */
  since?: Record<string, Version>;
}

const each = <T>(keys: readonly string[], value: T): Record<string, T> =>
  Object.fromEntries(keys.map((key) => [key, value]));
const added = (version: Version, ...keys: string[]): Record<string, Version> => each(keys, version);

/** OpenAPI's objects, as far as their versions differ. What 3.0 has of a schema is in `schema-3-0.ts`. */
export const OBJECTS: Record<Kind, Shape> = {
  document: {
    holds: {
      info: "info",
      servers: "server[]",
      tags: "tag[]",
      paths: "pathItem[]",
      webhooks: "pathItem[]",
      components: "components",
      [X.constants]: "typed[]",
      [X.annotationTypes]: "typed[][]",
    },
    since: { ...added("3.1", "webhooks", "jsonSchemaDialect"), ...added("3.2", "$self") },
  },
  info: { holds: { license: "license" }, since: added("3.1", "summary") },
  license: { since: added("3.1", "identifier") },
  server: { since: added("3.2", "name") },
  tag: { since: added("3.2", "summary", "parent", "kind") },
  components: {
    holds: {
      schemas: "schema[]",
      parameters: "parameter[]",
      headers: "parameter[]",
      requestBodies: "body[]",
      responses: "response[]",
      examples: "example[]",
      securitySchemes: "scheme[]",
      callbacks: "pathItem[][]",
      pathItems: "pathItem[]",
      mediaTypes: "media[]",
    },
    since: { ...added("3.1", "pathItems"), ...added("3.2", "mediaTypes") },
  },
  pathItem: {
    holds: {
      ...each<Holding>(PATH_ITEM_METHODS, "operation"),
      additionalOperations: "operation[]",
      servers: "server[]",
      [X.alternates]: "alternate[]",
    },
    since: added("3.2", "query", "additionalOperations"),
  },
  alternate: { holds: { operation: "operation" } },
  operation: {
    holds: {
      parameters: "parameter[]",
      requestBody: "body",
      responses: "response[]",
      callbacks: "pathItem[][]",
      servers: "server[]",
      [X.websocket]: "socket",
    },
  },
  socket: { holds: { receives: "schema", sends: "schema" } },
  parameter: { holds: { schema: "schema", content: "media[]", examples: "example[]", [X.cookies]: "parameter[]" } },
  body: { holds: { content: "media[]" } },
  response: {
    holds: { headers: "parameter[]", content: "media[]", [X.exceptions]: "response[]" },
    since: added("3.2", "summary"),
  },
  media: {
    holds: { schema: "schema", itemSchema: "schema", examples: "example[]", encoding: "encoding[]" },
    since: added("3.2", "description", "prefixEncoding", "itemEncoding"),
  },
  encoding: { holds: { headers: "parameter[]" }, since: added("3.2", "encoding", "prefixEncoding", "itemEncoding") },
  example: { since: added("3.2", "dataValue", "serializedValue") },
  scheme: { holds: { flows: "flows" }, since: added("3.2", "oauth2MetadataUrl", "deprecated") },
  flows: { since: added("3.2", "deviceAuthorization") },
  typed: { holds: { schema: "schema" } },
  schema: {
    holds: {
      ...each<Holding>([...SINGLE_SLOTS, X.switch, X.skipped], "schema"),
      ...each<Holding>([...LIST_SLOTS, ...MAP_SLOTS, "properties"], "schema[]"),
      discriminator: "discriminator",
      xml: "xml",
    },
  },
  discriminator: { since: added("3.2", "defaultMapping") },
  xml: { since: added("3.2", "nodeType") },
};

/** Tells of something that the version lacks. The answer says whether to make the change that `outcome` describes. */
export type Lacks = (key: string, what: string, outcome?: string, since?: Version) => boolean;
