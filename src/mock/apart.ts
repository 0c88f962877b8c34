import { omit } from "../hir/json.js";
import { type Shape, shapeOf } from "../runtime/core/fields/shape.js";
import { isRecord } from "../runtime/core/records.js";
import { isHidden, type SchemaObject } from "../runtime/core/schema/schema-object.js";
import { MOST_PARTS } from "./scalars.js";

// Where the branches of a `oneOf` overlap, the plain sample of one fits others too, and so does not fit the union.

/** One of each JSON type, and some that the usual formats and patterns refuse. */
const ODD_VALUES = [null, "text", 1, true, 1.5, -1, "1", "TEXT", "some text!", "", {}, []];
const DEPTH = 3;

/** Changes a value, a little at a time, until it fits no branch but those that `shape` has taken. */
export function setApart(start: unknown, shape: Shape, fits: (shape: Shape, value: unknown) => boolean): unknown {
  const branches = shape.parts.flatMap(({ oneOf = [], discriminator }) => (discriminator ? [] : oneOf));
  const shapesOf = (isTaken: boolean): Shape[] =>
    branches
      .filter((it) => shape.node.sources.includes(it) === isTaken)
      .map((it) => shapeOf(shape.node.engine.node(it)));
  const [taken, rivals] = [shapesOf(true), shapesOf(false)];
  const rivalsOf = (value: unknown): Shape[] => rivals.filter((rival) => fits(rival, value));
  const improve = (value: unknown): unknown => {
    const left = rivalsOf(value);
    if (left.length === 0) return value;
    for (const next of variations(value, shape, left, DEPTH)) {
      if (!taken.every((branch) => fits(branch, next))) continue;
      const count = rivalsOf(next).length;
      if (count === 0 ? fits(shape, next) : count < left.length) return improve(next);
    }
    return undefined;
  };
  return improve(start);
}

/** Values that differ from `value` in one place, where `rivals` may mind. */
function* variations(value: unknown, own: Shape, rivals: readonly Shape[], depth: number): Generator<unknown> {
  const inner = (part: unknown, step: (shape: Shape) => Shape): Iterable<unknown> =>
    depth === 0 ? [] : variations(part, step(own), rivals.map(step), depth - 1);
  if (isRecord(value)) {
    for (const name of new Set([...rivals.flatMap(({ names }) => [...names]), ...Object.keys(value), "key"])) {
      if (own.property(name).parts.some(isHidden)) continue;
      const isThere = Object.hasOwn(value, name);
      if (isThere) yield omit(value, [name]);
      for (const part of inner(isThere ? value[name] : undefined, (shape) => shape.property(name)))
        yield { ...value, [name]: part };
    }
  } else if (Array.isArray(value)) {
    for (const first of inner(value[0], (shape) => shape.item(0))) yield [first, ...value.slice(1)];
  }
  yield* rivals.flatMap(({ parts }) => parts.flatMap((part) => pastBounds(value, part)));
  yield* own.parts.flatMap((part) => part.enum ?? []);
  yield* ODD_VALUES;
}

/** The values just outside the bounds that a schema sets on a number, or on the length of a text or a list. */
function pastBounds(value: unknown, schema: SchemaObject): unknown[] {
  const past = (least = Number.NaN, most = Number.NaN): number[] => [most + 1, least - 1].filter(Number.isFinite);
  const lengths = (least?: number, most?: number): number[] =>
    past(least, most).filter((length) => length >= 0 && length <= MOST_PARTS);
  if (typeof value === "number")
    return [...past(schema.minimum, schema.maximum), ...past(schema.exclusiveMinimum, schema.exclusiveMaximum)];
  if (typeof value === "string")
    return lengths(schema.minLength, schema.maxLength).map((length) => value.slice(0, length).padEnd(length, "x"));
  if (!Array.isArray(value) || value.length === 0) return [];
  return lengths(schema.minItems, schema.maxItems).map((length) =>
    Array.from({ length }, (_, at) => value[at % value.length]),
  );
}
