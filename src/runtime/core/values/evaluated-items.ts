import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import { asObject, type SchemaObject } from "./schema-object.js";

/** The index of the first item that `unevaluatedItems` refuses, or -1. ajv loses track of items under a condition. */
export function findUnevaluated(
  root: SchemaObject,
  items: readonly unknown[],
  schemas: Readonly<Record<string, Schema>>,
  fits: (schema: Schema, value: unknown) => boolean,
): number {
  const applied = new Set([root]);
  for (const part of applied) {
    const branches = [...(part.anyOf ?? []), ...(part.oneOf ?? [])].filter((branch) => fits(branch, items));
    const condition = part.if === undefined ? [] : fits(part.if, items) ? [part.if, part.then] : [part.else];
    const target = part.$ref === undefined ? undefined : own(schemas, part.$ref);
    for (const schema of [target, ...(part.allOf ?? []), ...branches, ...condition])
      if (schema !== undefined) applied.add(asObject(schema));
  }
  const parts = [...applied];
  if (parts.some((part) => part.items !== undefined || (part !== root && part.unevaluatedItems !== undefined)))
    return -1;
  const start = Math.max(...parts.map(({ prefixItems = [] }) => prefixItems.length));
  const takers = [root.unevaluatedItems, ...parts.map(({ contains }) => contains)].filter(
    (schema) => schema !== undefined,
  );
  return items.findIndex((item, index) => index >= start && !takers.some((schema) => fits(schema, item)));
}
