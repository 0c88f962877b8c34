import type { Type } from "../hir/model.js";

/** An annotation's parameters, in the order of its positional arguments. `...` takes any number of those. */
export type Parameters = readonly string[];

export const VERBS = ["get", "post", "put", "patch", "delete", "head", "options"];
export const STREAM_KINDS = ["server_stream", "client_stream", "bidi_stream"] as const;
export const SOURCES = ["path", "query", "querystring", "body", "header", "cookie"] as const;
export const SCHEME_ANNOTATIONS = ["http_basic", "http_bearer", "api_key", "oauth2", "security"];

/** What the value of an annotation that sets one field of a type must be. */
export type Form =
  "text" | "number" | "count" | "flag" | "json" | "object" | "values" | "texts" | "type" | "types" | "named";

/** The annotations that each set one field of a type, in the order in which they are written. */
export const TYPE_KEYWORDS: readonly (readonly [annotation: string, field: keyof Type, form: Form])[] = [
  ["title", "title", "text"],
  ["all_of", "allOf", "types"],
  ["one_of", "oneOf", "types"],
  ["any_of", "anyOf", "types"],
  ["values", "enum", "values"],
  ["const", "const", "json"],
  ["format", "format", "text"],
  ["primitive", "primitive", "text"],
  ["min", "minimum", "number"],
  ["max", "maximum", "number"],
  ["exclusive_min", "exclusiveMinimum", "number"],
  ["exclusive_max", "exclusiveMaximum", "number"],
  ["multiple_of", "multipleOf", "number"],
  ["min_length", "minLength", "count"],
  ["max_length", "maxLength", "count"],
  ["pattern", "pattern", "text"],
  ["content_media_type", "contentMediaType", "text"],
  ["content_encoding", "contentEncoding", "text"],
  ["content_schema", "contentSchema", "type"],
  ["prefix_items", "prefixItems", "types"],
  ["items", "items", "type"],
  ["min_items", "minItems", "count"],
  ["max_items", "maxItems", "count"],
  ["unique_items", "uniqueItems", "flag"],
  ["contains", "contains", "type"],
  ["min_contains", "minContains", "count"],
  ["max_contains", "maxContains", "count"],
  ["unevaluated_items", "unevaluatedItems", "type"],
  ["requires", "required", "texts"],
  ["additional_properties", "additionalProperties", "type"],
  ["pattern_property", "patternProperties", "named"],
  ["property_names", "propertyNames", "type"],
  ["min_properties", "minProperties", "count"],
  ["max_properties", "maxProperties", "count"],
  ["dependent_required", "dependentRequired", "object"],
  ["dependent_schema", "dependentSchemas", "named"],
  ["unevaluated_properties", "unevaluatedProperties", "type"],
  ["not", "not", "type"],
  ["if", "if", "type"],
  ["then", "then", "type"],
  ["else", "else", "type"],
  ["read_only", "readOnly", "flag"],
  ["write_only", "writeOnly", "flag"],
  ["default", "default", "json"],
  ["example", "example", "json"],
  ["examples", "examples", "values"],
  ["xml", "xml", "object"],
];

const each = (names: readonly string[], parameters: Parameters): [string, Parameters][] =>
  names.map((name) => [name, parameters]);
const CONTENT = ["...", "type", "codec", "example", "examples", "encoding", "extras", "annotations"];

/** The annotations of XIDL and of OMG IDL that have a meaning here. */
export const XIDL_ANNOTATIONS = new Map<string, Parameters>([
  ...each(VERBS, ["path"]),
  ...each(["query", "header", "cookie", "body", "rename", "name"], ["name"]),
  ...each([...STREAM_KINDS, "http_bearer", "no_security", "flatten", "skip"], []),
  ...each(["optional", "min", "max", "default", "rename_all", "stream_codec", "position", "bit_bound"], ["value"]),
  ...each(["Consumes", "Produces", "request", "response"], CONTENT),
  ...each(["cors", "upgrade"], ["..."]),
  ["path", ["name", "path"]],
  ["range", ["min", "max"]],
  ["http", ["status"]],
  ["deprecated", ["since", "after"]],
  ["http_basic", ["realm"]],
  ["api_key", ["in", "name"]],
  ["oauth2", ["scopes"]],
]);

const KEYWORD_PARAMETERS: Partial<Record<Form, Parameters>> = {
  values: ["..."],
  texts: ["..."],
  types: ["..."],
  named: ["name", "type"],
};

/** The annotations that carry what OpenAPI has and XIDL lacks. */
export const ADDED_ANNOTATIONS = new Map<string, Parameters>([
  ...TYPE_KEYWORDS.filter(([name]) => !XIDL_ANNOTATIONS.has(name)).map(([name, , form]): [string, Parameters] => [
    name,
    KEYWORD_PARAMETERS[form] ?? ["value"],
  ]),
  ...each(["contract", "inline", "nullable", "closed", "untagged", "shared_route"], []),
  ...each(
    [
      "doc",
      "summary",
      "operation_id",
      "version",
      "realm",
      "style",
      "explode",
      "repeated",
      "allow_reserved",
      "content",
      "ref",
      "switch",
    ],
    ["value"],
  ),
  ...each(["schema", "tag", "shared", "shared_body", "shared_response", "querystring", "webhook"], ["name"]),
  ...each(["kinds", "tags"], ["..."]),
  ...each(["extension", "raw", "info", "path_item", "components"], ["name", "value"]),
  ["discriminator", ["property", "mapping", "default", "extras"]],
  ["route", ["method", "path", "catch_all"]],
  ["callback", ["name", "operation", "url"]],
  ["status", ["status", "description", "shared", "extras", "annotations"]],
  ["responds", ["status", "description", "type"]],
  ["request_body", ["description", "required", "shared", "extras", "annotations"]],
  ["server", ["url", "description", "extras"]],
  ["security_scheme", ["scheme_name", "type", "in", "name", "scheme", "description", "flows", "extras"]],
  ["security", ["scheme", "scopes"]],
]);

/** Standard annotations that are only passed on. However near to one of ours, they are no slips. */
export const PASSED_ANNOTATIONS = new Set([
  ...["id", "autoid", "value", "extensibility", "final", "appendable", "mutable", "key", "must_understand", "unit"],
  ...["default_literal", "external", "nested", "verbatim", "service", "oneway", "ami", "hashid", "topic", "derive"],
  ...["default_nested", "try_construct", "non_serialized", "data_representation", "ignore_literal_names"],
]);

/** `#pragma xidl-trait <setting>`. */
export const SETTINGS = {
  /** In this file `@optional` admits absence, and not `null`. */
  absent: "optional absent",
  /** An operation's id is its method's name alone. */
  plainIds: "ids plain",
  /** OpenAPI output adds neither the router's error response nor integer ranges. */
  asDeclared: "openapi as-declared",
  /** The default wire is that of the `xidlc` compiler. */
  xidlc: "dialect xidlc",
} as const;

export function parametersOf(annotation: string): Parameters {
  return XIDL_ANNOTATIONS.get(annotation) ?? ADDED_ANNOTATIONS.get(annotation) ?? [];
}
