/** The kinds of change. Users keep these names in files, so one is never renamed or given another meaning. */
export const CHANGE_IDS = [
  ...(["operation-added", "operation-removed", "operation-moved", "operation-renamed"] as const),
  ...(["server-added", "server-removed", "callback-url-changed"] as const),
  ...(["constant-added", "constant-removed", "constant-changed"] as const),
  ...(["security-tightened", "security-weakened", "security-replaced", "security-url-changed"] as const),
  "origins-changed",
  ...(["deprecation-added", "deprecation-removed"] as const),
  ...(["parameter-added", "parameter-removed", "parameter-required", "parameter-optional"] as const),
  ...(["parameter-renamed", "style-changed"] as const),
  ...(["body-added", "body-removed", "body-required", "body-optional"] as const),
  ...(["response-added", "response-removed"] as const),
  ...(["header-added", "header-removed", "header-required", "header-optional"] as const),
  ...(["media-type-added", "media-type-removed", "framing-changed", "encoding-changed", "xml-changed"] as const),
  ...(["property-added", "property-removed", "property-required", "property-optional"] as const),
  ...(["property-exposed", "other-properties-changed"] as const),
  ...(["type-changed", "default-changed"] as const),
  ...(["enum-added", "enum-removed", "enum-value-added", "enum-value-removed"] as const),
  ...(["variant-added", "variant-removed", "overlap-changed", "large-union-changed"] as const),
  ...(["range-changed", "size-changed", "format-changed", "pattern-changed", "constraint-changed"] as const),
  ...(["subschema-added", "subschema-removed"] as const),
] as const;

export type ChangeId = (typeof CHANGE_IDS)[number];
