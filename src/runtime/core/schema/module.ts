import type { Fields } from "../records.js";
import type { Check } from "./check.js";
import type { Checker } from "./checker.js";
import type { EngineOptions } from "./options.js";
import type { SchemaObject } from "./schema-object.js";
import type { Step } from "./step.js";
import type { Transformer } from "./transformer.js";
import type { View } from "./view.js";

/**
 * The optional parts of the schema engine. Generated code for a browser passes in those that its contract uses, so that a
 * bundle has no others. The adapters for Node use them all.
 */
export interface SchemaModules {
  /** `oneOf`, `anyOf` and discriminators. */
  readonly unions?: Branching;
  /** `if`, `then`, `else` and `dependentSchemas`. */
  readonly conditionals?: Branching;
  /** `unevaluatedProperties` and `unevaluatedItems`. */
  readonly unevaluated?: SchemaModule;
  /** Text that programs have as a `Date`. */
  readonly dates?: SchemaModule & { parse(text: string, lenient: boolean): Date };
  /** What TypeScript types cannot express, such as bounds, lengths and patterns. Without it, only types are checked. */
  readonly constraints?: SchemaModule & { guard(check: Check, schema: SchemaObject, checker: Checker): Check };
  /** String formats. */
  readonly formats?: SchemaModule & { configure(options: EngineOptions): Formats };
}

/** A group of keywords. */
export interface SchemaModule {
  readonly keywords: Keywords;
}

/** A group of keywords under which the value decides which schemas apply to it. */
export interface Branching extends SchemaModule {
  /** Returns the step that makes this decision for each value. */
  step(view: View, transformer: Transformer): Step;
}

/** The string formats that are checked under some options. */
export interface Formats {
  /** Whether this is the name of a format that the engine knows and that is not turned off. */
  has(name: string): boolean;
  /** The test for a format, or `undefined` if it allows any text. */
  testFor(name: string): ((text: string) => boolean) | undefined;
  /** Whether a format is checked, and the options do not replace it. */
  isBuiltIn(name: string): boolean;
}

/** Compiles one keyword of a schema. It returns no check if the schema does not use the keyword. */
export type Keyword<Value> = (schema: SchemaObject, checker: Checker) => Check<Value> | false | undefined;

/** The keywords for each kind of value, in the order in which their errors are listed. */
export const KEYWORD_ORDER = {
  any: ["not", "anyOf", "oneOf", "allOf", "$ref", "enum", "discriminator", "if", "file", "fileSize"],
  number: ["integerFormat", "exactInteger", "bounds", "multipleOf"],
  string: ["length", "pattern", "format", "digits", "date"],
  array: ["itemCount", "items", "uniqueItems", "unevaluatedItems", "contains"],
  object: [
    "propertyCount",
    "required",
    "propertyNames",
    "properties",
    "dependentRequired",
    "dependentSchemas",
    "unevaluatedProperties",
  ],
} as const;

type Values = { any: unknown; number: number | bigint; string: string; array: unknown[]; object: Fields };
type KeywordsFor<Kind extends keyof Values> = {
  readonly [Name in (typeof KEYWORD_ORDER)[Kind][number]]?: Keyword<Values[Kind]>;
};

/** Keywords by name. The check of each gets only values of the kind that `KEYWORD_ORDER` lists it under. */
export type Keywords = KeywordsFor<"any"> &
  KeywordsFor<"number"> &
  KeywordsFor<"string"> &
  KeywordsFor<"array"> &
  KeywordsFor<"object">;
