import type { Schema } from "../runtime/core/descriptors.js";
import { formats } from "../runtime/core/schema/modules/formats.js";
import { integerRange } from "../runtime/core/schema/modules/numbers.js";
import { asObject, childrenOf, hidesValue, type SchemaObject } from "../runtime/core/schema/schema-object.js";
import { schemaModules } from "./schema-modules.js";

/** What the validator of one schema needs. The schemas that it refers to are not counted, as each has its own validator. */
export interface ValidatorParts {
  /** The names of the schemas that it refers to. */
  references: string[];
  /** The names of the engine's modules, as `runtime/v1/validators` exports them. */
  modules: string[];
  /** Whether a valid value may still have to be converted or filtered. */
  decodes: boolean;
}

const BUILT_IN_FORMATS = formats.configure({});

function hasTextFormat({ format = "", type }: SchemaObject): boolean {
  const isDigits = integerRange(format) !== undefined && [type].flat().includes("string");
  return isDigits || BUILT_IN_FORMATS.testFor(format) !== undefined;
}

/** `bigint` says that 64-bit integers are bigints. */
export function validatorParts(schema: Schema, bigint: boolean): ValidatorParts {
  const parts = [asObject(schema)];
  for (const part of parts) for (const child of childrenOf(part)) parts.push(asObject(child));
  return {
    references: [...new Set(parts.flatMap(({ $ref }) => $ref ?? []))].sort(),
    modules: [...schemaModules({})([schema]), ...(parts.some(hasTextFormat) ? ["formats"] : [])],
    // With bigints, the input may have one wherever it has a number.
    decodes: bigint || parts.some((part) => part.date || hidesValue(part)),
  };
}
