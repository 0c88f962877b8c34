import type { Json, JsonObject } from "./json.js";
import type { Annotated, Type, TypeDeclaration } from "./type.js";

export type { Json, JsonObject } from "./json.js";
export type * from "./type.js";

/** A whole contract, with every HTTP decision made. Plain JSON: types refer to each other by name. */
export interface Hir extends Annotated {
  version: 1;
  info: Info;
  servers: Server[];
  securitySchemes: SecurityScheme[];
  /** The contract's default. Each operation has its own effective `security`. */
  security: Requirement[];
  /** Whether a description of this contract adds what the router implies: its error response and integer ranges. */
  spellOut: boolean;
  constants: Constant[];
  types: TypeDeclaration[];
  groups: Group[];
  /** Requests that the API sends: webhooks and callbacks. Each has a `trigger`. */
  webhooks: Operation[];
  annotationTypes?: AnnotationType[];
  /** What OpenAPI says about a path as a whole (`summary`, `servers`, extensions), by path. */
  pathItems?: JsonObject;
  /** OpenAPI's reusable `examples` and `links`, which other nodes refer to with `$ref`, and unused parts that have no model here. */
  components?: JsonObject;
  /** What is declared for sharing, but no operation uses. Each list is ordered by `component`. */
  unused?: Partial<Shared>;
}

/** The parts of messages that can be declared once, under the names of OpenAPI's components. */
export interface Shared {
  /** Those of requests, and the cookies of responses. */
  parameters: Parameter[];
  headers: Parameter[];
  requestBodies: Body[];
  responses: Response[];
}

export interface Info {
  title: string;
  version: string;
  description?: string;
  /** `contact`, `license` and the other fields of OpenAPI's Info object. */
  extras?: JsonObject;
}

export interface Server {
  url: string;
  description?: string;
  /** `variables` and the other fields of OpenAPI's Server object. */
  extras?: JsonObject;
}

export interface SecurityScheme {
  name: string;
  kind: "apiKey" | "http" | "oauth2" | "openIdConnect" | "mutualTLS";
  /** Where an API key is sent. */
  in?: "header" | "query" | "cookie";
  /** The name that an API key is sent under. */
  parameter?: string;
  /** The HTTP authentication scheme: `basic`, `bearer` or another. */
  scheme?: string;
  description?: string;
  /** `flows`, `bearerFormat` and the other fields of OpenAPI's Security Scheme object. */
  extras?: JsonObject;
}

/** Schemes that must all pass. An empty list admits anyone. */
export type Requirement = SchemeUse[];

export interface SchemeUse {
  scheme: string;
  scopes: string[];
}

export interface Constant {
  name: string;
  scope?: string;
  type: Type;
  /** An integer beyond 2^53 is a string of digits. */
  value: Json;
  description?: string;
}

/** An IDL `@annotation` declaration. */
export interface AnnotationType {
  name: string;
  members: { name: string; type: Type; default?: Json }[];
}

/** An OpenAPI tag or an IDL interface. Operations without a tag are in a last group named `""`. */
export interface Group extends Annotated {
  name: string;
  scope?: string;
  description?: string;
  /** The groups whose operations this one inherits. */
  extends?: string[];
  operations: Operation[];
  /** Only for a plugin that asks for interfaces as declared; the accessors are then not in `operations`. */
  attributes?: Attribute[];
}

export interface Attribute {
  name: string;
  type: Type;
  readonly: boolean;
  watched: boolean;
  description?: string;
}

export interface Operation extends Annotated {
  /** Unique in the contract. */
  id: string;
  /** What a method for it is called, before any change of case. */
  name: string;
  summary?: string;
  description?: string;
  /** OpenAPI tags after the first. */
  tags?: string[];
  deprecated?: Deprecation;
  /** In upper case, unless the contract names a method of its own. */
  method: string;
  routes: [Route, ...Route[]];
  parameters: Parameter[];
  body?: Body;
  /** Ordered by status: codes, then ranges, then `default`. */
  responses: Response[];
  /** Alternatives. An empty list means that the operation is open. */
  security: Requirement[];
  /** The realm of a Basic challenge, where it is not `name`. */
  realm?: string;
  cors?: Cors;
  /** The operation as a function: its arguments in declaration order. */
  signature: Argument[];
  accessor?: Accessor;
  trigger?: Trigger;
  /** Only for a plugin that asks for expanded interfaces: the group that declares the operation. */
  inheritedFrom?: string;
}

export interface Deprecation {
  since?: string;
  after?: string;
}

export interface Cors {
  /** Absent where any origin is admitted. */
  origins?: string[];
}

export interface Route {
  /** A template: `/pets/{id}`. */
  path: string;
  /** The last variable takes all remaining segments. */
  catchAll?: true;
  /** What followed the path in an OpenAPI document, from its `#` or `?` on. It is not part of the route's shape. */
  suffix?: string;
  /** Other operations have a route of this shape; their required query and header parameters tell them apart. */
  shared?: true;
}

export interface Accessor {
  attribute: string;
  role: "get" | "set" | "watch";
}

/** What makes the API send a request: a webhook by name, or a callback of an operation. */
export interface Trigger {
  name: string;
  /** For a callback: the id of the operation that registers it. */
  operation?: string;
  /** For a callback: the runtime expression that gives its URL. */
  url?: string;
}

export type Location = "path" | "query" | "querystring" | "header" | "cookie";

export type Style =
  | "simple"
  | "label"
  | "matrix"
  | "form"
  | "spaceDelimited"
  | "pipeDelimited"
  | "tabDelimited"
  | "deepObject"
  | "cookie";

export interface Exemplified {
  example?: Json;
  /** OpenAPI Example objects, by name. */
  examples?: JsonObject;
}

/** A request's parameter, or a response's header or cookie. */
export interface Parameter extends Annotated, Exemplified {
  /** The name on the wire. */
  name: string;
  in: Location;
  required: boolean;
  type: Type;
  style: Style;
  explode: boolean;
  allowReserved?: boolean;
  /** The value is a document of this media type, and `style` does not apply. */
  mediaType?: string;
  /** A list in a header is sent as one header line per item. */
  repeated?: true;
  description?: string;
  deprecated?: boolean;
  /** The name under which the contract shares it between operations. */
  component?: string;
}

export interface Body extends Annotated {
  required: boolean;
  content: Content[];
  description?: string;
  component?: string;
}

export interface Response extends Annotated {
  /** `200`, `4XX` or `default`. */
  status: string;
  description: string;
  headers: Parameter[];
  content: Content[];
  /** The name of the shared response, or of the IDL exception. */
  component?: string;
  /** The IDL exceptions that share this status. The other fields describe any of them. */
  exceptions?: Response[];
}

/**
 * How a body is framed. `sse` carries bare items in `next` events and ends with `complete` or `error`;
 * `events` is a stream of server-sent events that the contract describes itself.
 */
export type Codec =
  | "json"
  | "form"
  | "multipart"
  | "text"
  | "xml"
  | "msgpack"
  | "binary"
  | "ndjson"
  | "json-seq"
  | "sse"
  | "events"
  | "websocket";

export interface Content extends Annotated, Exemplified {
  mediaType: string;
  codec: Codec;
  /** The body's type or, in a stream, the type of one item. */
  type?: Type;
  /** OpenAPI Encoding objects, by property. */
  encoding?: JsonObject;
}

export interface Argument {
  name: string;
  direction: "in" | "out" | "inout";
  /** `field` is a property of the body; `body` is all of it. */
  in: Location | "field" | "body";
  /** The name on the wire; absent for `body`. */
  wire?: string;
}
