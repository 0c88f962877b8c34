import type { ContentDescriptor, ParameterDescriptor } from "../descriptors.js";
import type { RemoteResponse, ValidationIssue } from "../http-error.js";
import type { Limits } from "../limits.js";
import type { SchemaEngine } from "../schema/engine.js";
import type { SchemaNode } from "../schema/node.js";
import type { ValueRules } from "../schema/value-codec.js";
import type { Styles } from "./encode.js";
import type { Text } from "./from-text.js";

/** What the parameters of one message have in common. */
export interface FieldCoding extends ValueRules {
  engine: SchemaEngine;
  codecs: { readonly styles?: Styles; readonly fields?: FieldReaders };
  limits: Limits;
}

/** Reads objects and unions from a response's headers and text, and reads its cookies and forms. Few clients need this, so it is optional. */
export interface FieldReaders {
  /** Returns the reader of one of a response's headers and cookies. */
  header(descriptors: readonly ParameterDescriptor[], index: number, coding: FieldCoding): HeaderReader;
  /** Converts a text body whose schema is not a plain scalar. */
  text(text: string, node: SchemaNode, limits: Limits): unknown;
  form(text: string, node: SchemaNode, encoding: ContentDescriptor["encoding"], limits: Limits): Text;
}

/**
 * Returns the value of a header, and adds its errors to `issues`. Without `validate`, the only errors are an integer that
 * would lose digits and text that is no date.
 */
export type HeaderReader = (
  headers: RemoteResponse["headers"],
  issues: ValidationIssue[],
  validate: boolean,
) => unknown;
