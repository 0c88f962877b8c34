import type { Schema } from "../descriptors.js";
import { type Fields, fieldOf, isRecord, own } from "../records.js";
import { asObject, type SchemaObject, schemasOfProperty } from "./schema-object.js";

export type Fits = (schema: Schema, value: unknown) => boolean;
type Schemas = Readonly<Record<string, Schema>>;

/** `root` with all that it refers to, and the branches and outcomes that hold for a value. */
function appliedParts(root: SchemaObject, value: unknown, schemas: Schemas, fits: Fits): SchemaObject[] {
  const applied = new Set([root]);
  for (const part of applied) {
    const branches = [...(part.anyOf ?? []), ...(part.oneOf ?? [])].filter((branch) => fits(branch, value));
    const condition = part.if === undefined ? [] : fits(part.if, value) ? [part.if, part.then] : [part.else];
    const dependent = Object.entries(part.dependentSchemas ?? {}).map(([name, schema]) =>
      isRecord(value) && fieldOf(value, name) !== undefined ? schema : undefined,
    );
    const target = part.$ref === undefined ? undefined : own(schemas, part.$ref);
    for (const schema of [target, ...(part.allOf ?? []), ...branches, ...condition, ...dependent])
      if (schema !== undefined) applied.add(asObject(schema));
  }
  return [...applied];
}

/** The index of the first item that `unevaluatedItems` refuses, or -1. ajv loses track of items under a condition. */
export function findUnevaluated(root: SchemaObject, items: readonly unknown[], schemas: Schemas, fits: Fits): number {
  const parts = appliedParts(root, items, schemas, fits);
  if (parts.some((part) => part.items !== undefined || (part !== root && part.unevaluatedItems !== undefined)))
    return -1;
  const start = Math.max(...parts.map(({ prefixItems = [] }) => prefixItems.length));
  const takers = [root.unevaluatedItems, ...parts.map(({ contains }) => contains)].filter(
    (schema) => schema !== undefined,
  );
  return items.findIndex((item, index) => index >= start && !takers.some((schema) => fits(schema, item)));
}

/** The names that are left for `unevaluatedProperties`. */
export function unevaluatedNames(root: SchemaObject, object: Fields, schemas: Schemas, fits: Fits): string[] {
  const parts = appliedParts(root, object, schemas, fits);
  const evaluates = (part: SchemaObject, name: string): boolean =>
    schemasOfProperty(part, name).length > 0 ||
    part.additionalProperties !== undefined ||
    (part !== root && part.unevaluatedProperties !== undefined);
  return Object.keys(object).filter((name) => !parts.some((part) => evaluates(part, name)));
}
