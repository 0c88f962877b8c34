import type { Contract, Schema } from "../descriptors.js";
import { own } from "../records.js";
import type { Fault } from "./faults.js";
import type { Formats } from "./formats.js";
import type { Constraints } from "./matcher.js";
import { Memo } from "./memo.js";
import { Shape } from "./shape.js";
import type { Strictness } from "./strictness.js";

const MOST_COMBINED = 20_000;

export type SetOptions = Strictness & { validateFormats?: boolean | undefined };

/** What validates the values of a set. */
export interface Checker {
  formats: Pick<Formats, "has" | "isBuiltIn" | "admits">;
  /** For the matcher. Without them it checks types alone. */
  constraints?: Constraints | undefined;
  /** Run the result inside the memo's `during`. */
  validator(schema: Schema): (value: unknown) => boolean;
  /** Why a value fails `schema`. */
  explain(schema: Schema, value: unknown): Fault[];
}

const NO_FORMATS = {};

/** Gives the function from a contract to its set, for one kind of checker. Routers and clients with equal options share a set. */
export function schemaSets(
  checkerOf: (set: SchemaSet, options: SetOptions) => Checker,
): (contract: Contract, options?: SetOptions) => SchemaSet {
  /** By a contract's schemas, then by the `formats` option, then by the two flags. */
  const sets = new WeakMap<object, WeakMap<object, Map<string, SchemaSet>>>();
  return (contract, { formats = NO_FORMATS, lenient = false, validateFormats = true } = {}) => {
    const byFormats = sets.get(contract.schemas) ?? new WeakMap<object, Map<string, SchemaSet>>();
    const variants = byFormats.get(formats) ?? new Map<string, SchemaSet>();
    const key = `${lenient} ${validateFormats}`;
    const options = { formats, lenient, validateFormats };
    const set = variants.get(key) ?? new SchemaSet(contract, lenient, (made) => checkerOf(made, options));
    sets.set(contract.schemas, byFormats.set(formats, variants.set(key, set)));
    return set;
  };
}

/** A contract's schemas, with their validators and shapes made on first use. */
export class SchemaSet {
  readonly schemas: Readonly<Record<string, Schema>>;
  readonly bigint: boolean;
  readonly dates: boolean;
  readonly lenient: boolean;
  /** Whether a date-time without a zone can get past validation. */
  readonly lenientDates: boolean;
  readonly memo = new Memo();
  readonly checker: Checker;
  readonly #shapes = new Map<Schema, Shape>();
  readonly #combined = new Map<string, Shape>();
  readonly #numbers = new Map<Schema | object, number>();

  constructor({ schemas, int64, dates }: Contract, lenient: boolean, checkerOf: (set: SchemaSet) => Checker) {
    this.schemas = schemas;
    this.bigint = int64 === "bigint";
    this.dates = dates === "date";
    this.lenient = lenient;
    this.checker = checkerOf(this);
    this.lenientDates = lenient || !this.checker.formats.isBuiltIn("date-time");
  }

  /** The schema that a bare reference stands for. */
  unwrap(schema: Schema): Schema {
    const isBare = typeof schema === "object" && typeof schema.$ref === "string" && Object.keys(schema).length === 1;
    return isBare ? this.unwrap(own(this.schemas, String(schema.$ref)) ?? true) : schema;
  }

  shape(schema: Schema = true): Shape {
    let shape = this.#shapes.get(schema);
    if (!shape) {
      const target = this.unwrap(schema);
      shape = target === schema ? new Shape(this, [schema]) : this.shape(target);
      this.#shapes.set(schema, shape);
    }
    return shape;
  }

  /**
   * The shape of several schemas at once. Equal lists give one shape: in a recursive schema, each way into a value would
   * otherwise make its own, without end.
   */
  combine(schemas: readonly Schema[], decided: ReadonlySet<object> = new Set()): Shape {
    const sources = [...new Set(schemas)];
    if (sources.length <= 1 && decided.size === 0) return this.shape(sources[0]);
    const key = `${sources.map((source) => this.numberOf(source))} ${[...decided].map((it) => this.numberOf(it)).sort()}`;
    const shape = this.#combined.get(key) ?? new Shape(this, sources, decided);
    // Which branches of a union come together is up to the sender, who must not be able to fill the memory.
    if (this.#combined.size >= MOST_COMBINED) this.#combined.clear();
    this.#combined.set(key, shape);
    return shape;
  }

  /** A short name for a schema, or for a part of one. */
  numberOf(part: Schema | object): number {
    if (!this.#numbers.has(part)) this.#numbers.set(part, this.#numbers.size);
    return this.#numbers.get(part) ?? 0;
  }
}
