import { DEFAULT_DEPTH, nestsDeeper } from "../depth.js";
import type { Schema } from "../descriptors.js";
import { type Fields, isObject, own, put } from "../records.js";
import { SchemaEngine } from "../schema/engine.js";
import { InvalidValue, type SchemaError, summarize } from "../schema/errors.js";
import type { SchemaModules } from "../schema/module.js";
import { constraints } from "../schema/modules/constraints.js";
import type { SchemaNode } from "../schema/node.js";
import type { Issue, ParseResult, Validator } from "./types.js";

/** What generated code says about one named type. */
export interface ValidatorDefinition {
  readonly name: string;
  readonly schema: Schema;
  /** The validators of the types that the schema refers to. It is a function because types may refer to each other. */
  readonly references?: () => readonly object[];
  /** The optional parts of the engine that this schema needs, without those that its references need. */
  readonly modules?: SchemaModules;
  /** Present if a valid value of this schema may need a `Date` or a `bigint`, or may lose a hidden property. */
  readonly decoder?: (node: SchemaNode) => (value: unknown) => unknown;
  readonly int64?: "bigint";
}

/** What a validator's `parse` throws for an invalid value. */
export class ValidationError extends Error {
  /** Up to 100 reasons why the value is invalid. */
  readonly issues: readonly Issue[];

  constructor(typeName: string, issues: readonly Issue[]) {
    super(summarize(`invalid ${typeName}:`, issues));
    this.name = "ValidationError";
    this.issues = issues;
  }
}

const MOST_ISSUES = 100;
const TOO_DEEP = { pointer: "", message: `is circular, or nests deeper than ${DEFAULT_DEPTH} levels` };

const definitions = new WeakMap<object, ValidatorDefinition>();

/** Creates the validator of a named type. Its schema is compiled when it is first used. */
export function validator<Output, Input = Output>(definition: ValidatorDefinition): Validator<Output, Input> {
  let compiled: ReturnType<typeof compile> | undefined;
  const run = (value: unknown, skipsNull: boolean): ParseResult<Output> => {
    compiled ??= compile(definition);
    const { node, decode } = compiled;
    const errors =
      isObject(value) && nestsDeeper(value, DEFAULT_DEPTH)
        ? [TOO_DEEP]
        : node.errors(value, { limit: MOST_ISSUES, skipsNull });
    if (errors) return { success: false, issues: errors.map((error) => toIssue(error, value)) };
    try {
      return { success: true, data: (decode ? decode(value) : value) as Output };
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      return { success: false, issues: [toIssue(error, value)] };
    }
  };
  const created: Validator<Output, Input> = {
    parse(value) {
      const result = run(value, false);
      if (!result.success) throw new ValidationError(definition.name, result.issues);
      return result.data;
    },
    safeParse: (value) => run(value, false),
    "~standard": {
      version: 1,
      vendor: "xidl-trait",
      validate(value) {
        // A form library would show "must be null" for a nullable object, in place of the errors of its fields.
        const result = run(value, true);
        return result.success ? { value: result.data } : { issues: result.issues };
      },
    },
  };
  definitions.set(created, definition);
  return created;
}

/** Compiles a definition together with all that it refers to, directly or not. */
function compile(root: ValidatorDefinition): { node: SchemaNode; decode: ((value: unknown) => unknown) | undefined } {
  const schemas: Record<string, Schema> = {};
  const modules: SchemaModules = { constraints };
  const all = new Set([root]);
  for (const { name, schema, references, modules: needed } of all) {
    put(schemas, name, schema);
    Object.assign(modules, needed);
    for (const other of references?.() ?? []) all.add(definitions.get(other) as ValidatorDefinition);
  }
  const node = new SchemaEngine({ ...root, schemas }, modules, {}).node(root.schema);
  return { node, decode: [...all].find(({ decoder }) => decoder)?.decoder?.(node) };
}

function toIssue({ pointer, message }: SchemaError, whole: unknown): Issue {
  let value = whole;
  const path = pointer
    .split("/")
    .slice(1)
    .map((escaped) => {
      const key = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
      const isIndex = Array.isArray(value);
      value = own(Object(value) as Fields, key);
      return isIndex ? Number(key) : key;
    });
  return { message, path, pointer };
}
