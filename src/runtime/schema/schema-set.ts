import type { ErrorObject } from "ajv";
import type { Contract, Schema } from "../descriptors.js";
import { pointerTo } from "../http-error.js";
import { own } from "../records.js";
import { Memo } from "./memo.js";
import { INEXACT } from "./numbers.js";
import { asObject, childrenOf, isHidden } from "./schema-object.js";
import { Shape } from "./shape.js";
import { Validators } from "./validators.js";

export interface Fault {
  pointer: string;
  message: string;
}

const MOST_FAULTS = 20;
/** Values up to this many parts get all their faults listed; larger ones get the first, which keeps the cost linear. */
const EXPLAINED_SIZE = 500;

const MOST_COMBINED = 20_000;

const sets = new WeakMap<object, Map<boolean, SchemaSet>>();

/** A contract's schemas, with their validators and shapes made on first use. */
export class SchemaSet {
  readonly schemas: Readonly<Record<string, Schema>>;
  readonly bigint: boolean;
  readonly memo = new Memo();
  readonly validators: Validators;
  readonly #explainers: Validators;
  readonly #shapes = new Map<Schema, Shape>();
  readonly #combined = new Map<string, Shape>();
  readonly #numbers = new Map<Schema | Schema[], number>();
  readonly #withoutHidden = new Set<Schema>();

  static of(contract: Contract, formats = true): SchemaSet {
    const variants = sets.get(contract.schemas) ?? new Map<boolean, SchemaSet>();
    const set = variants.get(formats) ?? new SchemaSet(contract, formats);
    sets.set(contract.schemas, variants.set(formats, set));
    return set;
  }

  private constructor({ schemas, int64 }: Contract, formats: boolean) {
    this.schemas = schemas;
    this.bigint = int64 === "bigint";
    this.validators = new Validators({ schemas, bigint: this.bigint, formats }, this.memo, false);
    this.#explainers = new Validators({ schemas, bigint: this.bigint, formats }, this.memo, true);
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
  combine(schemas: readonly Schema[], decided: ReadonlySet<Schema[]> = new Set()): Shape {
    const sources = [...new Set(schemas)];
    if (sources.length <= 1 && decided.size === 0) return this.shape(sources[0]);
    const numberOf = (part: Schema | Schema[]): number => {
      if (!this.#numbers.has(part)) this.#numbers.set(part, this.#numbers.size);
      return this.#numbers.get(part) ?? 0;
    };
    const key = `${sources.map(numberOf)} ${[...decided].map(numberOf).sort()}`;
    const shape = this.#combined.get(key) ?? new Shape(this, sources, decided);
    // Which branches of a union come together is up to the sender, who must not be able to fill the memory.
    if (this.#combined.size >= MOST_COMBINED) this.#combined.clear();
    this.#combined.set(key, shape);
    return shape;
  }

  /** Whether a property that must be dropped can occur anywhere in a value of these schemas. */
  hasHidden(roots: readonly Schema[]): boolean {
    const seen = new Set(roots);
    for (const schema of seen) {
      if (this.#withoutHidden.has(schema)) continue;
      const object = asObject(schema);
      if (isHidden(object)) return true;
      if (object.$ref !== undefined) seen.add(own(this.schemas, object.$ref) ?? true);
      for (const child of childrenOf(schema)) seen.add(child);
    }
    for (const schema of seen) this.#withoutHidden.add(schema);
    return false;
  }

  /** Why a value that has just failed `schema` did so. */
  explain(schema: Schema, value: unknown): Fault[] {
    const validate = (sizeLeft(value, EXPLAINED_SIZE) >= 0 ? this.#explainers : this.validators).for(schema);
    validate(value);
    const faults = (validate.errors ?? []).filter(({ keyword }) => keyword !== "if").map(describe);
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

function describe({ keyword, instancePath: pointer, params, message = "is invalid" }: ErrorObject): Fault {
  switch (keyword) {
    case "required":
      return { pointer: pointer + pointerTo(params.missingProperty), message: "is required" };
    case "additionalProperties":
    case "unevaluatedProperties":
      return {
        pointer: pointer + pointerTo(params.additionalProperty ?? params.unevaluatedProperty),
        message: "is not allowed",
      };
    case "enum": {
      const values = (params.allowedValues as unknown[]).map((value) => JSON.stringify(value));
      return {
        pointer,
        message: values.length > 20 ? message : `must be ${values.length > 1 ? "one of " : ""}${values.join(", ")}`,
      };
    }
    case "type":
      return { pointer, message: `must be ${String(params.type).replaceAll(",", " or ")}` };
    case "minLength":
    case "maxLength":
    case "minItems":
    case "maxItems": {
      const unit = `${keyword.endsWith("Items") ? "item" : "character"}${params.limit === 1 ? "" : "s"}`;
      return {
        pointer,
        message: `must have at ${keyword.startsWith("min") ? "least" : "most"} ${params.limit} ${unit}`,
      };
    }
    case "false schema":
      return { pointer, message: "is not allowed" };
    default:
      return { pointer, message: Math.abs(params.limit) === Number.MAX_SAFE_INTEGER ? INEXACT : message };
  }
}
