import type { Schema } from "../descriptors.js";
import { isRecord } from "../records.js";
import { type Check, chosen, every, PASS, rule, when } from "./check.js";
import type { SchemaEngine } from "./engine.js";
import { TYPE_KEYWORDS } from "./keywords.js";
import { KEYWORD_ORDER, type Keywords, type SchemaModules } from "./module.js";
import { isHidden, type SchemaObject } from "./schema-object.js";
import { spellingAdvice } from "./spellings.js";
import type { ReadMember } from "./step.js";

type TypeTests = Record<string, Check["test"]>;

const TYPE_TESTS: TypeTests = {
  number: (value) => Number.isFinite(value),
  integer: (value) => Number.isInteger(value),
  string: (value) => typeof value === "string",
  boolean: (value) => typeof value === "boolean",
  null: (value) => value === null,
  array: (value) => Array.isArray(value),
  object: (value) => isRecord(value) && !(value instanceof Blob),
};

const TYPE_TESTS_WITH_BIGINT: TypeTests = {
  ...TYPE_TESTS,
  number: (value) => Number.isFinite(value) || typeof value === "bigint",
  integer: (value) => Number.isInteger(value) || typeof value === "bigint",
};

const KINDS = ["number", "string", "array", "object"] as const;

const NOT_ALLOWED = rule(() => false, "is not allowed");

/**
 * Compiles schemas into checks, each on first use. A check is made of closures, so it needs no `eval`, and no text of a
 * contract becomes code.
 */
export class Checker {
  readonly engine: SchemaEngine;
  readonly modules: SchemaModules;
  /** Present if the values are not plain data yet. */
  readonly read: ReadMember | undefined;
  readonly #keywords: Keywords;
  readonly #checks = new Map<Schema, Check>();

  constructor(engine: SchemaEngine, modules: SchemaModules, read?: ReadMember) {
    this.engine = engine;
    this.modules = modules;
    this.read = read;
    this.#keywords = Object.assign({}, TYPE_KEYWORDS, ...Object.values(modules).map((module) => module.keywords));
  }

  /** The checker for `if`, `not` and `contains`. A subclass that relaxes schemas must not relax those. */
  get strict(): Checker {
    return this;
  }

  /** Returns the check of a schema. */
  of(schema: Schema): Check {
    if (typeof schema === "boolean") return schema ? PASS : NOT_ALLOWED;
    let check = this.#checks.get(schema);
    if (!check) {
      // A schema may refer to itself, and gets this while it is being compiled.
      this.#checks.set(
        schema,
        chosen(() => check ?? this.compile(schema)),
      );
      check = this.compile(schema);
      this.#checks.set(schema, check);
    }
    return check;
  }

  /** Returns the check of the schema of a property or an item. */
  member(schema: Schema): Check {
    return this.of(schema);
  }

  protected compile(schema: SchemaObject): Check {
    if (isHidden(schema)) return PASS;
    const checkOf = (kind: keyof typeof KEYWORD_ORDER): Check =>
      every(KEYWORD_ORDER[kind].map((name) => this.#keywords[name]?.(schema, this) as Check | undefined));
    const types = [schema.type ?? []].flat();
    const tests = this.engine.bigint || this.read ? TYPE_TESTS_WITH_BIGINT : TYPE_TESTS;
    const [typeCheck, general] = [typeRule(types, tests), checkOf("any")];
    const possible = types.join().replace("integer", "number");
    const kinds = KINDS.filter((kind) => possible === "" || possible.includes(kind));
    const ofKinds = kinds.map(checkOf);
    // An upload is no `object`, but it must not pass a schema that only has `required`.
    const kindTests: TypeTests = { ...tests, object: isRecord };
    const guarded = ofKinds.map((it, index) => it !== PASS && when(kindTests[kinds[index] ?? ""] ?? PASS.test, it));
    // A type error is listed after the general errors if the only type has keywords of its own.
    const isTypeLater = guarded[0] && types.join() === kinds[0];
    const check = {
      // A value that has the only type needs no second test of its kind.
      test: every([typeCheck, general, ...(types.length === 1 ? ofKinds : guarded)]).test,
      explain: every([!isTypeLater && typeCheck, general, typeCheck, ...guarded]).explain,
    };
    return this.modules.constraints?.guard(check, schema, this) ?? check;
  }
}

function typeRule(types: readonly string[], tests: TypeTests): Check {
  if (types.length === 0) return PASS;
  const test = types
    .map((type) => tests[type] ?? PASS.test)
    .reduce((first, second) => (value) => first(value) || second(value));
  return rule(test, (value) => `must be ${types.join(" or ")}${spellingAdvice(value, types)}`);
}
