import type { Schema } from "../descriptors.js";
import { isHidden, type SchemaObject } from "../values/schema-object.js";
import type { Shape } from "../values/shape.js";

/** All that decides what becomes of a value: the schemas that apply, and those of the branches that it did not take. */
export interface View {
  shape: Shape;
  /** The shape joins branches that the value fits each on its own, so what one declares, another cannot forbid. */
  isJoined: boolean;
  /** What these mark `writeOnly` is left out, unless the shape declares it. */
  others: readonly Schema[];
  /** What these hide is left out in any case. */
  hiding: readonly Schema[];
  /** What these forbid is left out, unless the shape declares it. */
  closing: readonly Schema[];
}

/** One of the ways that values go. */
export interface Way {
  sends: boolean;
  /** `undeclaredProperties: "drop"`. */
  drops: boolean;
  /** On the way out: validation follows. */
  checks: boolean;
  /** On the way in: integers may not have their generated type yet, or may have lost digits. */
  numbers: boolean;
}

export function viewOf(shape: Shape): View {
  return { shape, isJoined: false, others: [], hiding: [], closing: [] };
}

export function hides(part: SchemaObject): boolean {
  return isHidden(part) || part.withheld === true;
}

export function isSecret({ writeOnly, withheld }: SchemaObject): boolean {
  return (writeOnly ?? withheld) === true;
}

export function admitsNothing(part: SchemaObject): boolean {
  return part.enum?.length === 0 || part.not === true || (typeof part.not === "object" && isEmpty(part.not));
}

/** The names that a part rules out with `not` and `required`. */
export function bannedBy({ not = false }: SchemaObject): string[] {
  if (typeof not === "boolean" || Object.keys(not).length !== 1) return [];
  const { required, anyOf = [] } = not as SchemaObject;
  return required?.length === 1 ? required : anyOf.flatMap((branch) => bannedBy({ not: branch }));
}

export function forbids(part: SchemaObject): boolean {
  return admitsNothing(part) || part.propertyNames !== undefined || bannedBy(part).length > 0;
}

/** An empty `properties` lists nothing, and so leaves an object free. */
export function listsProperties({ properties = {} }: SchemaObject): boolean {
  return !isEmpty(properties);
}

function isEmpty(object: object): boolean {
  return Object.keys(object).length === 0;
}
