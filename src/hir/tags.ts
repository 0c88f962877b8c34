import type { Json, Type } from "./model.js";
import type { TypeTable } from "./type-table.js";

/** All that a type and its parts say of one property. */
export function propertyOf(type: Type, name: string, table: TypeTable): Type {
  return { kind: "any", allOf: table.propertiesNamed(type, name).map((use) => use.type) };
}

/** A mapping's keys are text, but a branch may declare its tag as a number or a boolean. */
export function tagValue(key: string, branch: Type, property: string, table: TypeTable): Json {
  const kind = table.kindOf(propertyOf(branch, property, table));
  if (kind === "boolean") return key === "true" || (key !== "false" && key);
  return (kind === "integer" || kind === "number") && String(Number(key)) === key ? Number(key) : key;
}
