import type { Contract, Schema } from "../descriptors.js";
import { own } from "../records.js";
import { Checker } from "./checker.js";
import { Memo } from "./memo.js";
import type { Formats, SchemaModules } from "./module.js";
import { SchemaNode } from "./node.js";
import type { EngineOptions } from "./options.js";
import { type Reaches, reach } from "./reach.js";
import { asObject, type NamedSchemas, type SchemaObject } from "./schema-object.js";

/** What the engine needs of a contract. */
export type SchemaContract = Pick<Contract, "schemas" | "int64">;

/** The sender decides which branches of a union apply together, and must not be able to fill the memory that way. */
const MOST_COMBINED = 20_000;
const NO_FORMATS = {};

/** By a contract's schemas, then by the `formats` option, then by the modules and the other options. */
const engines = new WeakMap<object, WeakMap<object, Map<string, SchemaEngine>>>();

/** Returns the engine for a contract. Routers and clients with the same modules and options share one. */
export function engineFor(contract: SchemaContract, modules: SchemaModules, options: EngineOptions = {}): SchemaEngine {
  const { formats = NO_FORMATS, lenient = false, validateFormats = true } = options;
  const byFormats = engines.get(contract.schemas) ?? new WeakMap<object, Map<string, SchemaEngine>>();
  const variants = byFormats.get(formats) ?? new Map<string, SchemaEngine>();
  const key = [contract.int64, lenient, validateFormats, Object.keys(modules)].join();
  const engine = variants.get(key) ?? new SchemaEngine(contract, modules, options);
  engines.set(contract.schemas, byFormats.set(formats, variants.set(key, engine)));
  return engine;
}

/** Compiles the schemas of one contract into nodes, each on first use. */
export class SchemaEngine {
  readonly schemas: NamedSchemas;
  readonly modules: SchemaModules;
  /** Whether 64-bit integers are bigints. */
  readonly bigint: boolean;
  readonly lenient: boolean;
  readonly formats: Formats | undefined;
  /** Whether a date-time without a zone can pass validation. */
  readonly lenientDates: boolean;
  readonly memo = new Memo();
  readonly checker: Checker;
  readonly #nodes = new Map<Schema, SchemaNode>();
  readonly #combined = new Map<string, SchemaNode>();
  readonly #ids = new Map<Schema | object, number>();
  readonly #reaches = new Map<object, Reaches>();

  constructor({ schemas, int64 }: SchemaContract, modules: SchemaModules, options: EngineOptions) {
    this.schemas = schemas;
    this.modules = modules;
    this.bigint = int64 === "bigint";
    this.lenient = options.lenient === true;
    this.formats = modules.formats?.configure(options);
    this.lenientDates = this.lenient || this.formats?.isBuiltIn("date-time") === false;
    this.checker = new Checker(this, modules);
  }

  /** Returns the node of a schema. */
  node(schema: Schema = true): SchemaNode {
    let node = this.#nodes.get(schema);
    if (!node) {
      const target = this.resolve(schema);
      node = target === schema ? new SchemaNode(this, [schema]) : this.node(target);
      this.#nodes.set(schema, node);
    }
    return node;
  }

  /**
   * Returns the node of several schemas that all apply. Equal lists give the same node, because a recursive schema would
   * otherwise make new ones without end.
   */
  combine(schemas: readonly Schema[], decided: Iterable<object> = []): SchemaNode {
    const [sources, choices] = [[...new Set(schemas)], [...new Set(decided)]];
    if (sources.length <= 1 && choices.length === 0) return this.node(sources[0]);
    const key = `${this.idsOf(sources)} ${this.idsOf(choices).sort()}`;
    const node = this.#combined.get(key) ?? new SchemaNode(this, sources, choices);
    if (this.#combined.size >= MOST_COMBINED) this.#combined.clear();
    this.#combined.set(key, node);
    return node;
  }

  /** Follows a schema that is only a reference. */
  resolve(schema: Schema): Schema {
    const { $ref } = asObject(schema);
    return $ref !== undefined && Object.keys(schema).length === 1
      ? this.resolve(own(this.schemas, $ref) ?? true)
      : schema;
  }

  /** Whether any of these schemas contains one that passes `test`, at any depth. Results are cached by `test`. */
  reaches(test: (part: SchemaObject) => unknown, ...roots: Schema[]): boolean {
    const reaches = this.#reaches.get(test) ?? reach(this.schemas, test);
    this.#reaches.set(test, reaches);
    return reaches(...roots);
  }

  /** Returns a number for each schema, to build cache keys from. */
  idsOf(schemas: readonly (Schema | object)[]): number[] {
    const ids = this.#ids;
    return schemas.map((schema) => ids.get(schema) ?? ids.set(schema, ids.size).size - 1);
  }
}
