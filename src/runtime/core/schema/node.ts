import type { Schema } from "../descriptors.js";
import type { Check } from "./check.js";
import type { SchemaEngine } from "./engine.js";
import { ErrorList, isLarge, type SchemaError, TOO_COMPLEX } from "./errors.js";
import { allowsNothing, kindOf, listedBy, outcomesOf, partsOf, type SchemaObject } from "./schema-object.js";

/** The names of JSON types, or `null` for all types. A list that has `number` also has `integer`. */
export type Kinds = readonly string[] | null;

/** A router or a client lists up to this many errors for one value. */
const MOST_ERRORS = 20;

/** One or more schemas that all apply to a value, compiled. */
export class SchemaNode {
  readonly engine: SchemaEngine;
  readonly sources: readonly Schema[];
  /** The sources, and all that they include through `$ref` and `allOf`. */
  readonly parts: readonly SchemaObject[];
  /** The unions whose branch is already among the sources, and the parts whose conditions are already applied. */
  readonly decided: readonly object[];
  /** The unions for which a value has yet to choose a branch. */
  readonly unions: readonly Schema[][];
  /** The parts that have a condition which a value has yet to decide. */
  readonly conditional: readonly SchemaObject[];
  #check: Check | undefined;
  #statedKinds: Kinds | undefined;
  #kinds: Kinds | undefined;

  constructor(engine: SchemaEngine, sources: readonly Schema[], decided: readonly object[] = []) {
    this.engine = engine;
    this.sources = sources;
    this.decided = decided;
    this.parts = partsOf(sources, engine.schemas);
    this.unions = this.parts
      .flatMap(({ oneOf, anyOf }) => [oneOf, anyOf])
      .filter((union): union is Schema[] => union !== undefined && !decided.includes(union));
    this.conditional = this.parts.filter((part) => outcomesOf(part).length > 0 && !decided.includes(part));
  }

  /** Whether a value is valid. */
  check(value: unknown): boolean {
    this.#check ??= this.engine.checker.of({ allOf: this.sources });
    return this.engine.memo.during(this.#check.test, value);
  }

  /**
   * Returns up to `limit` reasons why a value is invalid, or `undefined` if it is valid. Without a limit, a large value gets
   * only its first error, so that a sender cannot make the answer large.
   */
  errors(value: unknown, limit?: number): SchemaError[] | undefined {
    try {
      if (this.check(value)) return undefined;
      const list = new ErrorList(limit ?? MOST_ERRORS, limit === undefined && isLarge(value));
      this.engine.memo.during(() => this.#check?.explain(value, list), value);
      return list.errors;
    } catch (error) {
      if (error instanceof RangeError) return [TOO_COMPLEX];
      throw error;
    }
  }

  /** Whether the schemas plainly allow no value, as `false` does. */
  get allowsNothing(): boolean {
    return this.parts.some(allowsNothing);
  }

  /** The types that `type`, `enum`, `const` and `file` allow. */
  get statedKinds(): Kinds {
    if (this.#statedKinds === undefined) {
      // For a union that is one of its own branches.
      this.#statedKinds = null;
      this.#statedKinds = this.#findKinds((branch) => branch.statedKinds);
    }
    return this.#statedKinds;
  }

  /** The same, but a schema that states no type is an object if it has `properties`, and a list if it has `items`. */
  get kinds(): Kinds {
    if (this.#kinds === undefined) {
      const has = (keyword: keyof SchemaObject): boolean => this.parts.some((part) => part[keyword]);
      this.#kinds = has("properties") ? ["object"] : has("items") ? ["array"] : null;
      this.#kinds = this.#findKinds((branch) => branch.kinds) ?? this.#kinds;
    }
    return this.#kinds;
  }

  /** Whether `kinds` lists this type. It is false for a schema that allows all types. */
  is(kind: string): boolean {
    return this.kinds?.includes(kind) ?? false;
  }

  #findKinds(kindsOf: (branch: SchemaNode) => Kinds): Kinds {
    const ofUnions = this.unions.map((union) => anyOfKinds(union.map((branch) => kindsOf(this.engine.node(branch)))));
    return allOfKinds([...this.parts.map(kindsStatedBy), ...ofUnions]);
  }
}

/** The types that one schema object allows with `type`, `enum`, `const` or `file`. */
export function kindsStatedBy(part: SchemaObject): Kinds {
  const listed = part.file ? "file" : (part.type ?? listedBy(part).at(-1)?.map(kindOf));
  const names = [listed ?? []].flat();
  return listed === undefined ? null : [...new Set(names.includes("number") ? [...names, "integer"] : names)];
}

/** The types that all of these lists allow. */
export function allOfKinds(lists: readonly Kinds[]): Kinds {
  return lists.reduce((a, b) => (a && b ? a.filter((name) => b.includes(name)) : (a ?? b)), null);
}

/** The types that any of these lists allows. */
export function anyOfKinds(lists: readonly Kinds[]): Kinds {
  return lists.length === 0 || lists.includes(null) ? null : [...new Set(lists.flat() as string[])];
}
