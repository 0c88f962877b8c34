import type { Contract, Schema } from "../descriptors.js";
import { own } from "../records.js";
import { constraints } from "./constraints.js";
import { describeFault, type Fault } from "./faults.js";
import { Formats, type Strictness } from "./formats.js";
import type { Constraints } from "./matcher.js";
import { Memo } from "./memo.js";
import { Shape } from "./shape.js";
import { Validators } from "./validators.js";

const MOST_FAULTS = 20;
/** Values up to this many parts get all their faults listed; larger ones get the first, which keeps the cost linear. */
const EXPLAINED_SIZE = 500;

const MOST_COMBINED = 20_000;

type Options = Strictness & { validateFormats?: boolean | undefined };

/** By a contract's schemas, then by the `formats` option, then by the two flags. */
const sets = new WeakMap<object, WeakMap<object, Map<string, SchemaSet>>>();
const NO_FORMATS = {};

/** A contract's schemas, with their validators and shapes made on first use. */
export class SchemaSet {
  readonly schemas: Readonly<Record<string, Schema>>;
  readonly bigint: boolean;
  readonly dates: boolean;
  readonly lenient: boolean;
  /** Whether a date-time without a zone can get past validation. */
  readonly lenientDates: boolean;
  readonly constraints: Constraints | undefined = constraints;
  readonly memo = new Memo();
  readonly validators: Validators;
  readonly formats: Formats;
  readonly #explainers: Validators;
  readonly #shapes = new Map<Schema, Shape>();
  readonly #combined = new Map<string, Shape>();
  readonly #numbers = new Map<Schema | object, number>();

  static of(
    contract: Contract,
    { formats = NO_FORMATS, lenient = false, validateFormats = true }: Options = {},
  ): SchemaSet {
    const byFormats = sets.get(contract.schemas) ?? new WeakMap<object, Map<string, SchemaSet>>();
    const variants = byFormats.get(formats) ?? new Map<string, SchemaSet>();
    const key = `${lenient} ${validateFormats}`;
    const set =
      variants.get(key) ?? new SchemaSet(contract, new Formats({ formats, lenient }, validateFormats), lenient);
    sets.set(contract.schemas, byFormats.set(formats, variants.set(key, set)));
    return set;
  }

  private constructor({ schemas, int64, dates }: Contract, formats: Formats, lenient: boolean) {
    this.schemas = schemas;
    this.bigint = int64 === "bigint";
    this.dates = dates === "date";
    this.lenient = lenient;
    this.lenientDates = lenient || !formats.isBuiltIn("date-time");
    this.formats = formats;
    const translation = { schemas, bigint: this.bigint, formats };
    this.validators = new Validators(translation, this.memo, false);
    this.#explainers = new Validators(translation, this.memo, true);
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

  /** Why a value that has just failed `schema` did so. */
  explain(schema: Schema, value: unknown): Fault[] {
    const validate = (sizeLeft(value, EXPLAINED_SIZE) >= 0 ? this.#explainers : this.validators).for(schema);
    validate(value);
    const faults = (validate.errors ?? [])
      .filter(({ keyword }) => keyword !== "if")
      .map((error) => describeFault(error, value, this.formats));
    const distinct = new Map(faults.map((fault) => [`${fault.pointer} ${fault.message}`, fault]));
    return [...distinct.values()].slice(0, MOST_FAULTS);
  }
}

function sizeLeft(value: unknown, budget: number): number {
  let left = budget - 1;
  if (typeof value !== "object" || value === null) return left;
  // Each fault below a key repeats it.
  for (const [key, child] of Object.entries(value)) if (left >= 0) left = sizeLeft(child, left - (key.length >> 6));
  return left;
}
