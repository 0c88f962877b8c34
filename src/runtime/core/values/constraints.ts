import { type Fields, fieldOf, isObject, isRecord, pointerTo } from "../records.js";
import { among, containsFault, digitsFault, repeatFault, sizeFault } from "./assertions.js";
import type { Fault } from "./faults.js";
import { type Constraints, first, type Matcher } from "./matcher.js";
import { bigintFault, boundsFault, integerRange } from "./numbers.js";
import { INEXACT } from "./numerals.js";
import { listedBy, patternOf, type SchemaObject } from "./schema-object.js";
import { findUnevaluated, unevaluatedNames } from "./unevaluated.js";

/** All that a schema asks beyond a generated type. With these, the matcher admits what ajv does. */
export const constraints: Constraints = (part, value, matcher) => {
  if (typeof value === "string") return textFault(value, part, matcher);
  if (typeof value === "number") return numberFault(value, part);
  if (typeof value === "bigint") return bigintFault(value, part);
  if (value instanceof Blob)
    return part.file ? sizeFault(value.size, "byte", part.minLength, part.maxLength) : undefined;
  if (!isObject(value)) return undefined;
  return (
    first(listedBy(part), (values) => among(values)(value)) ??
    (isRecord(value) ? objectFault(value, part, matcher) : listFault(value as unknown[], part, matcher))
  );
};

function textFault(text: string, part: SchemaObject, { checker }: Matcher): string | undefined {
  const { minLength, maxLength, pattern, format = "" } = part;
  const range = integerRange(format);
  const length = (minLength ?? maxLength) === undefined ? 0 : [...text].length;
  const fault = sizeFault(length, "character", minLength, maxLength);
  if (fault) return fault;
  if (pattern !== undefined && !patternOf(pattern).test(text)) return `must match pattern "${pattern}"`;
  if (range && checker.formats.isBuiltIn(format))
    return [part.type].flat().includes("string") ? digitsFault(text, range) : undefined;
  return checker.formats.admits(format, text) ? undefined : `must match format "${format}"`;
}

function numberFault(value: number, part: SchemaObject): string | undefined {
  const types = [part.type ?? []].flat();
  if (!Number.isFinite(value)) return types.length > 0 ? `must be ${types.join(" or ")}` : undefined;
  if (types.includes("integer") && !types.includes("number") && !Number.isSafeInteger(value)) return INEXACT;
  return boundsFault(value, part);
}

function listFault(given: unknown[], part: SchemaObject, matcher: Matcher): string | undefined {
  const { set, read, strict, isTolerant } = matcher;
  const items = read && (part.contains ?? part.unevaluatedItems) !== undefined ? given.map(read) : given;
  const rest =
    part.unevaluatedItems === undefined || isTolerant ? -1 : findUnevaluated(part, items, set.schemas, matcher.fits);
  return (
    sizeFault(items.length, "item", part.minItems, part.maxItems) ??
    // What is equal shows only once it is plain.
    (part.uniqueItems && !read ? repeatFault(items, set.memo) : undefined) ??
    (part.contains === undefined ? undefined : containsFault(items, part, strict.fits)) ??
    (rest < 0 ? undefined : `has item ${rest}, which is not allowed`)
  );
}

function objectFault(object: Fields, part: SchemaObject, matcher: Matcher): Fault | string | undefined {
  const { propertyNames, unevaluatedProperties: rest, dependentRequired = {} } = part;
  const { set, fits, isTolerant } = matcher;
  const names = Object.keys(object);
  const has = (name: string): boolean => fieldOf(object, name) !== undefined;
  const missing = Object.entries(dependentRequired)
    .flatMap(([name, others]) => (has(name) ? others : []))
    .find((name) => !has(name));
  if (missing !== undefined) return { pointer: pointerTo(missing), message: "is required" };
  const stray =
    propertyNames === undefined || isTolerant ? undefined : names.find((name) => !fits(propertyNames, name));
  if (stray !== undefined) return { pointer: pointerTo(stray), message: "is not allowed" };
  return (
    sizeFault(names.length, "field", part.minProperties, isTolerant ? undefined : part.maxProperties) ??
    (rest === undefined
      ? undefined
      : first(unevaluatedNames(part, object, set.schemas, fits), (name) => matcher.member(rest, object, name)))
  );
}
