import type { Json, JsonObject } from "./json.js";

/** What any node may carry beside its own fields. */
export interface Annotated {
  /** `x-` extensions, and standard OpenAPI fields that decide nothing on the wire (`externalDocs`, `links`). */
  extras?: JsonObject;
  /** IDL annotations that the compiler does not know. */
  annotations?: Annotation[];
}

export interface Annotation {
  name: string;
  arguments?: AnnotationArgument[];
}

/** Has either a literal `value` or a `symbol`: a name as it was written. */
export interface AnnotationArgument {
  name?: string;
  value?: Json;
  symbol?: string;
}

export type ValueKind = "null" | "boolean" | "integer" | "number" | "string" | "array" | "object";

/** A set of JSON values. Every field narrows it, with the meaning that the keyword has in JSON Schema 2020-12. */
export interface Type extends Annotated {
  kind: ValueKind | "any" | "never" | "ref";
  /** With kind `ref`: the name of a declaration in `Hir.types`. */
  ref?: string;
  /** With kind `any`: the value is of one of these kinds. */
  kinds?: ValueKind[];
  /** `null` is accepted, whatever the other fields say. */
  nullable?: true;
  enum?: Json[];
  const?: Json;
  /** Sized integers are `int8` to `uint64`, and their range is enforced. */
  format?: string;
  /** The IDL type, where the other fields do not imply it: `octet`, `wchar`, `fixed<5, 2>`. */
  primitive?: string;

  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;

  minLength?: number;
  maxLength?: number;
  pattern?: string;
  contentMediaType?: string;
  contentEncoding?: string;
  contentSchema?: Type;

  items?: Type;
  prefixItems?: Type[];
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  contains?: Type;
  minContains?: number;
  maxContains?: number;
  unevaluatedItems?: Type;

  properties?: Property[];
  /** Required names that `properties` does not list. */
  required?: string[];
  additionalProperties?: Type;
  patternProperties?: Record<string, Type>;
  propertyNames?: Type;
  minProperties?: number;
  maxProperties?: number;
  dependentRequired?: Record<string, string[]>;
  dependentSchemas?: Record<string, Type>;
  unevaluatedProperties?: Type;

  allOf?: Type[];
  oneOf?: Type[];
  anyOf?: Type[];
  discriminator?: Discriminator;
  not?: Type;
  if?: Type;
  then?: Type;
  else?: Type;

  title?: string;
  description?: string;
  default?: Json;
  example?: Json;
  examples?: Json[];
  deprecated?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  /** OpenAPI's XML object. */
  xml?: JsonObject;
}

export interface Property {
  /** The name on the wire. */
  name: string;
  /** The name in IDL, where it does not follow from the wire name. */
  identifier?: string;
  required: boolean;
  type: Type;
}

export interface Discriminator {
  property: string;
  /** From a tag to the name of a declared type. */
  mapping?: Record<string, string>;
  /** The declared type for a missing or unknown tag. */
  fallback?: string;
  extras?: JsonObject;
}

export interface TypeDeclaration {
  /** Unique, and qualified by the scope: `shop.Order`. */
  name: string;
  /** The IDL modules and interface around the declaration, joined by dots. */
  scope?: string;
  type: Type;
  /** What IDL says about an enum's values beyond their wire names, by wire name. */
  enumerators?: Record<string, Enumerator>;
  /** The type that an IDL union switches on. */
  switch?: Type;
  bitmask?: Bits[];
  bitset?: Bits[];
  /** Members of an IDL struct that stay off the wire. */
  skipped?: Property[];
}

export interface Enumerator {
  identifier?: string;
  description?: string;
  annotations?: Annotation[];
}

/** A flag of a bitmask, or a field of a bitset. Padding has no name. */
export interface Bits {
  name?: string;
  position: number;
  width: number;
  /** The IDL type that a bitset's field is read as. */
  as?: string;
  description?: string;
}
