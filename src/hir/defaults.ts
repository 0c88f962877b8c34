import { isDeepStrictEqual } from "node:util";
import { exactBounds } from "./integers.js";
import type { Json, Type } from "./model.js";
import { admitsKind, kindOfValue, listedValues, type TypeTable } from "./type-table.js";

/** Whether a value has the kind of `type`, is one of its listed values and is within its bounds. Patterns are not run. */
export function fitsType(value: Json, type: Type, types: TypeTable, depth = 0): boolean {
  const parts = types.parts(type);
  if (depth > 32 || (value === null && parts.some((part) => part.nullable))) return true;
  const actual = kindOfValue(value);
  const fits = (inner: Json, child: Type): boolean => fitsType(inner, child, types, depth + 1);
  return parts.every((part) => {
    const kinds = part.kinds ?? (part.kind === "any" || part.kind === "ref" ? undefined : [part.kind]);
    if (kinds && !admitsKind(kinds, actual)) return false;
    if (!isWithinBounds(value, part)) return false;
    const listed = listedValues(part);
    if (listed && !listed.some((item) => isDeepStrictEqual(item, value))) return false;
    if ((part.oneOf ?? part.anyOf)?.some((branch) => fits(value, branch)) === false) return false;
    if (Array.isArray(value)) return value.every((item) => !part.items || part.prefixItems || fits(item, part.items));
    if (typeof value !== "object" || value === null) return true;
    return (part.properties ?? []).every(({ name, required, type: child }) =>
      Object.hasOwn(value, name) ? fits(value[name] ?? null, child) : !required,
    );
  });
}

function isWithinBounds(value: Json, type: Type): boolean {
  const between = (size: number, least = -Infinity, most = Infinity): boolean => size >= least && size <= most;
  if (typeof value === "string") return between([...value].length, type.minLength, type.maxLength);
  if (Array.isArray(value)) return between(value.length, type.minItems, type.maxItems);
  if (typeof value !== "number") return true;
  const { minimum, maximum } = exactBounds(type.format);
  const isInside = value > (type.exclusiveMinimum ?? -Infinity) && value < (type.exclusiveMaximum ?? Infinity);
  return isInside && between(value, type.minimum, type.maximum) && between(value, minimum, maximum);
}

/** The value that a parameter has when it is left out. */
export function usableDefault(type: Type, types: TypeTable): Json | undefined {
  const value = types.field(type, "default");
  return value !== undefined && value !== null && fitsType(value, type, types) ? value : undefined;
}
