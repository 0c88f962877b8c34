import type { Contract, Schema } from "../runtime/core/descriptors.js";
import { type Shape, shapeOf } from "../runtime/core/fields/shape.js";
import type { SchemaEngine } from "../runtime/core/schema/engine.js";
import { fullEngine } from "../runtime/core/schema/modules/all.js";
import { isHidden, type SchemaObject } from "../runtime/core/schema/schema-object.js";
import { setApart } from "./apart.js";
import { stallsValidation } from "./backtracking.js";
import { fakes, MOST_PARTS, plainScalars } from "./scalars.js";

/** Where in a sample a value is wanted. */
interface Spot {
  /** The nearest property's name, which makes a readable string. */
  name: string;
  /** The shapes of the values around it, outermost first. */
  trail: readonly Shape[];
  /** Leave out optional properties. */
  lean: boolean;
  /** Leave out items too. Otherwise a list has one, as an empty one cannot be sent in a query or a form. */
  bare: boolean;
  /** Makes the items of a list differ. */
  variant: number;
  /** No branch of a `oneOf` has a plain value that fits it alone, so one is to be changed until it does. */
  apart?: boolean;
}

/** Optional parts stop at this depth, or once a sample has taken this many steps. */
const RICH = { depth: 4, steps: 2000 };
const MOST_STEPS = 50_000;

/** The keywords that a value meets by the way it is built, so that it needs no check. */
const BUILT_IN = new Set([
  ...["$ref", "allOf", "anyOf", "type", "properties", "required", "additionalProperties", "items", "xml", "examples"],
]);

/**
 * Makes values that a contract's schemas accept, the same ones every time. It follows the structure itself, where a
 * faker would lose its way in recursive schemas, and the runtime's own validators have the last word.
 */
export class Sampler {
  readonly #engine: SchemaEngine;
  #steps = 0;
  #secondSteps = 0;

  constructor(contract: Contract) {
    this.#engine = fullEngine(contract);
  }

  /** Gives `undefined` if it finds no value. A schema's `examples` come first; an upload is a `File`. */
  sample(schema: Schema = true, { name = "text", lean = false, variant = 0 } = {}): unknown {
    this.#steps = 0;
    this.#secondSteps = 0;
    return this.#value(shapeOf(this.#engine.node(schema)), { name, lean, bare: false, variant, trail: [] });
  }

  accepts(schema: Schema | undefined, value: unknown): boolean {
    return fits(shapeOf(this.#engine.node(schema)), value);
  }

  #value(shape: Shape, spot: Spot): unknown {
    // A value that needs another of its own shape inside has no end, but one optional repeat shows the recursion.
    const repeats = spot.trail.filter(({ node }) => isSameList(node.sources, shape.node.sources)).length;
    if (repeats > 1) return undefined;
    const bare = spot.bare || repeats > 0 || spot.trail.length >= RICH.depth || this.#steps > RICH.steps;
    const inner = { ...spot, lean: spot.lean || bare, bare, trail: [...spot.trail, shape] };
    const value = this.#first(shape, { ...inner, apart: false });
    return value === undefined && hasOneOf(shape) ? this.#second(shape, inner) : value;
  }

  /** Its steps are counted by themselves, so that a union without a value does not starve the rest of the sample. */
  #second(shape: Shape, spot: Spot): unknown {
    if (this.#secondSteps > MOST_STEPS) return undefined;
    const before = this.#steps;
    const value = this.#first(shape, { ...spot, apart: true });
    this.#secondSteps += this.#steps - before;
    this.#steps = before;
    return value;
  }

  #first(shape: Shape, spot: Spot): unknown {
    if (++this.#steps > MOST_STEPS) return undefined;
    const examples = shape.parts.flatMap((part) => (part as { examples?: unknown[] }).examples ?? []);
    const example = examples.slice(spot.variant).find((value) => fits(shape, value));
    if (example !== undefined) return example;
    const isPlain = shape.parts.every((part) => Object.keys(part).every((keyword) => BUILT_IN.has(keyword)));
    for (const value of this.#candidates(shape, spot, isPlain)) {
      if (value === undefined) continue;
      if (isPlain || fits(shape, value)) return value;
      if (spot.apart) return this.#apart(value, shape);
    }
    return undefined;
  }

  #apart(start: unknown, shape: Shape): unknown {
    const value = setApart(start, shape, (branch, tried) => ++this.#steps <= MOST_STEPS && fits(branch, tried));
    return value !== undefined && fits(shape, value) ? value : undefined;
  }

  *#candidates(shape: Shape, spot: Spot, isPlain: boolean): Generator<unknown> {
    const listed = shape.parts.map((part) => (part.const === undefined ? part.enum : [part.const])).find(Boolean);
    if (listed) return yield* rotate(blanksLast(listed), spot.variant);
    if (shape.branches.length > 0) {
      const branches = shape.branches.map((branch) => branch.shape);
      const isNull = ({ kinds }: Shape): boolean => kinds?.join() === "null";
      for (const branch of branches.toSorted((a, b) => Number(isNull(a)) - Number(isNull(b))))
        yield this.#first(branch, spot);
      return;
    }
    for (const kind of kindsToTry(shape)) {
      if (kind === "object") yield* this.#objects(shape, spot, isPlain);
      else if (kind === "array") yield* this.#arrays(shape, spot);
      else yield* plainScalars(kind, shape.parts, spot.name, spot.variant);
      if (kind !== "null" && !isPlain) yield* fakes(kind, shape.parts, spot.variant);
    }
  }

  /** The fullest object first, then the leanest, then those between: one of them should pass what else is asked. */
  *#objects(shape: Shape, spot: Spot, isPlain: boolean): Generator<unknown> {
    const entry = (name: string): [string, unknown] => [name, this.#value(shape.property(name), { ...spot, name })];
    const given = (names: readonly string[]): [string, unknown][] =>
      names.map(entry).filter(([, value]) => value !== undefined);
    const tag = tagOf(shape);
    const demanded = new Set([...shape.parts.flatMap((part) => part.required ?? []), ...Object.keys(tag)]);
    const needed = [...demanded].map((name) => (Object.hasOwn(tag, name) ? [name, tag[name]] : entry(name)));
    if (needed.some(([, value]) => value === undefined)) return;
    // `shape.names` also has those of the branches that were not taken.
    const declared = new Set(shape.parts.flatMap((part) => Object.keys(part.properties ?? {})));
    const names = [...declared].filter((name) => !demanded.has(name) && !shape.property(name).parts.some(isHidden));
    const order = new Map([...shape.names].map((name, index) => [name, index]));
    const build = (more: readonly [string, unknown][]): object =>
      Object.fromEntries(
        [...needed, ...more].sort(
          ([a], [b]) => (order.get(String(a)) ?? order.size) - (order.get(String(b)) ?? order.size),
        ),
      );
    if (spot.lean) yield build([]);
    const isMap = shape.names.size === 0 && shape.parts.some((part) => typeof part.additionalProperties === "object");
    const optional = given(isMap ? ["key"] : names);
    yield build(optional);
    if (isPlain) return;
    yield build([]);
    for (const one of optional) yield build([one]);
    const fewest = Math.min(largest(shape.parts, "minProperties"), MOST_PARTS) - needed.length;
    if (fewest <= 0) return;
    const extra = given(Array.from({ length: fewest }, (_, index) => `key${index + 1}`));
    yield build([...optional, ...extra].slice(0, fewest));
  }

  *#arrays(shape: Shape, spot: Spot): Generator<unknown> {
    const fewest = largest(shape.parts, "minItems");
    const tuple = Math.max(0, ...shape.parts.map((part) => part.prefixItems?.length ?? 0));
    const lengths = [Math.max(fewest, tuple, spot.bare ? 0 : 1), fewest];
    for (const length of fewest > MOST_PARTS ? [] : new Set(lengths)) {
      const items = Array.from({ length }, (_, index) =>
        this.#value(shape.item(index), { ...spot, variant: spot.variant + index }),
      );
      if (!items.includes(undefined)) yield items;
    }
  }
}

function fits(shape: Shape, value: unknown): boolean {
  return !stallsValidation(shape, value) && shape.node.errors(value) === undefined;
}

function hasOneOf({ parts, branches }: Shape): boolean {
  return parts.some(({ oneOf }) => oneOf) || branches.some(({ shape }) => shape.parts.some(({ oneOf }) => oneOf));
}

/** The tag that selects each branch that a shape has taken. */
function tagOf({ parts, node: { sources } }: Shape): Record<string, unknown> {
  return Object.fromEntries(
    parts.flatMap(({ discriminator, oneOf = [] }) => {
      const tags = discriminator?.tags[oneOf.findIndex((branch) => sources.includes(branch))];
      return discriminator && tags ? [[discriminator.propertyName, tags[0]]] : [];
    }),
  );
}

/** Without a type, the keywords tell what the author had in mind. */
function kindsToTry({ kinds, parts }: Shape): string[] {
  if (kinds) return [...kinds].sort((a, b) => Number(a === "null") - Number(b === "null"));
  const isObject = parts.some((part) => part.required ?? part.additionalProperties);
  return [...(isObject ? ["object"] : []), "string", "number", "object", "array", "boolean", "null"];
}

function largest(parts: readonly SchemaObject[], keyword: "minItems" | "minProperties"): number {
  return Math.max(0, ...parts.map((part) => part[keyword] ?? 0));
}

function isSameList(a: readonly Schema[], b: readonly Schema[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** `null` and the empty string show nothing, and the latter is no path segment. */
function blanksLast(values: readonly unknown[]): unknown[] {
  const isBlank = (value: unknown): number => Number(value === null || value === "");
  return values.toSorted((a, b) => isBlank(a) - isBlank(b));
}

function rotate<T>(items: readonly T[], by: number): T[] {
  const at = by % items.length;
  return [...items.slice(at), ...items.slice(0, at)];
}
