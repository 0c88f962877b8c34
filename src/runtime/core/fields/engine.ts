import type { ContentDescriptor, ParameterDescriptor, Schema } from "../descriptors.js";
import type { RemoteResponse, ValidationIssue } from "../http-error.js";
import type { Limits } from "../limits.js";
import type { Filter, Rules } from "../projection/passage.js";
import type { Origin, Text } from "../values/from-text.js";
import type { Checker } from "../values/schema-set.js";
import type { Shape } from "../values/shape.js";
import type { Styles } from "./encode.js";

/** All that codecs ask of a contract's schemas. `core/engines` has one that does everything, and a small one for pages. */
export interface Engine {
  readonly bigint: boolean;
  parseJson(text: string, limits: Limits): unknown;
  filter(schema: Schema, rules: Rules): Filter;
  /** What text means under a schema. */
  fromText(text: Text, schema: Schema, origin: Origin, limits: Limits): unknown;
  /** Gives the reader of each of a response's headers and cookies. */
  headers(descriptors: readonly ParameterDescriptor[], setting: Setting): HeaderReader[];
  /** These two are for bodies whose layout depends on their schema. */
  readonly layouts?: {
    shape(schema: Schema): Shape;
    form(text: string, content: ContentDescriptor, limits: Limits): Text;
  };
}

/** What an engine for pages gets when it is to validate, or to be lenient. */
export interface Validator {
  checker: Checker;
  lenient: boolean;
  lenientDates: boolean;
  /** A text as a number, and as a boolean, would be spelt strictly. */
  respell(text: string): [number: string, flag: string];
}

/** What is wrong with the value is added to `issues`; without `validate`, only that it would lose digits or be no date. */
export type HeaderReader = (
  headers: RemoteResponse["headers"],
  issues: ValidationIssue[],
  validate: boolean,
) => unknown;

/** What the parameters of one message have in common. */
export interface Setting extends Rules {
  engine: Engine;
  codecs: { readonly styles?: Styles };
  limits: Limits;
}
