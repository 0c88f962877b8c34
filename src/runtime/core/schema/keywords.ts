import type { Schema } from "../descriptors.js";
import { INEXACT } from "../encoding/numerals.js";
import { type Fields, fieldOf, hasOwn, isObject, own } from "../records.js";
import { type Check, every, PASS, rule } from "./check.js";
import type { Checker } from "./checker.js";
import type { Keywords } from "./module.js";
import { PropertyTable } from "./property-table.js";
import {
  asListed,
  asObject,
  childrenOf,
  isWide,
  listedBy,
  patternOf,
  type SchemaObject,
  schemasOfProperty,
} from "./schema-object.js";

/** An error message lists up to this many allowed values. */
const MOST_SHOWN = 20;

/** The keywords that every bundle has: those that a plain TypeScript type expresses. */
export const TYPE_KEYWORDS: Keywords = {
  allOf: ({ allOf }, checker) => allOf && every(allOf.map((schema) => checker.of(schema))),
  $ref: ({ $ref }, checker) => $ref !== undefined && reference(own(checker.engine.schemas, $ref) ?? true, checker),
  enum: (schema, { modules }) => every(listedBy(schema).map((values) => oneOfValues(values, !modules.constraints))),
  file: ({ file }) => file && rule((value) => value instanceof Blob, "must be a file"),
  exactInteger(schema, { engine }) {
    const types = [schema.type].flat();
    const takesBigint = engine.bigint && isWide(schema);
    return (
      types.includes("integer") &&
      !types.includes("number") &&
      rule(
        (value) => Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER || (takesBigint && typeof value === "bigint"),
        INEXACT,
      )
    );
  },
  items: (schema, checker) => (schema.items ?? schema.prefixItems) !== undefined && itemsCheck(schema, checker),
  required: ({ required }) =>
    required && {
      // The check of `properties` counts these while it goes through the object, which is faster than looking each one up.
      test: PASS.test,
      explain(object, errors) {
        for (const name of required) if (fieldOf(object, name) === undefined) errors.add("is required", name);
      },
    },
  properties: (schema, checker) =>
    (schema.properties ?? schema.patternProperties ?? schema.additionalProperties ?? schema.required) !== undefined &&
    propertiesCheck(schema, checker),
};

/** Remembers the results of a named schema if a value may meet it more than once. */
function reference(target: Schema, checker: Checker): Check {
  const { engine, read } = checker;
  const check = checker.of(target);
  if (!read && !engine.reaches(mayRevisit, target)) return check;
  // A value that is being sent may be circular. That counts as valid here, and the encoder reports it.
  const ifCircular = read ? true : undefined;
  const test = (value: unknown): boolean => engine.memo.once(check, value, check.test, ifCircular);
  return {
    test,
    explain: (value, errors) => test(value) || engine.memo.once(test, value, () => check.explain(value, errors)),
  };
}

/**
 * Whether a part of a value may be checked more than once under a schema. That happens if several subschemas look into it,
 * and under a union or a condition, which is also tested to list errors, to find what is evaluated and to choose a branch.
 */
function mayRevisit({
  properties,
  additionalProperties,
  items,
  prefixItems,
  allOf = [],
  ...rest
}: SchemaObject): boolean {
  const looksInside = (schema: Schema): boolean =>
    asObject(schema).$ref !== undefined || childrenOf(asObject(schema)).length > 0;
  const hasMembers = (properties ?? additionalProperties ?? items ?? prefixItems) !== undefined;
  const certain = Number(hasMembers) + Number(rest.$ref !== undefined) + allOf.filter(looksInside).length;
  return certain > 1 || childrenOf(rest).some(looksInside);
}

/** With `byKindOnly`, an object or a list matches any allowed value of its kind. */
function oneOfValues(values: readonly unknown[], byKindOnly: boolean): Check {
  const scalars = new Set(values);
  const structured = values.filter(isObject);
  const message =
    values.length === 0 || values.length > MOST_SHOWN || structured.length > 0
      ? "must be equal to one of the allowed values"
      : `must be ${values.length > 1 ? "one of " : ""}${values.map((value) => JSON.stringify(value)).join(", ")}`;
  const matches = byKindOnly ? isSameKind : isEqual;
  return rule(
    (value) => (isObject(value) ? structured.some((known) => matches(known, value)) : scalars.has(asListed(value))),
    message,
  );
}

function isSameKind(known: object, value: object): boolean {
  return Array.isArray(known) === Array.isArray(value);
}

/** Goes no deeper into `value` than `known` is. */
function isEqual(known: unknown, value: unknown): boolean {
  if (!isObject(known) || !isObject(value)) return known === asListed(value);
  const entries = Object.entries(known);
  return (
    isSameKind(known, value) &&
    entries.every(([key, item]) => isEqual(item, fieldOf(value as Fields, key))) &&
    Object.keys(value).length === entries.length
  );
}

function itemsCheck({ prefixItems, items = true }: SchemaObject, checker: Checker): Check<unknown[]> {
  const { read } = checker;
  const leading = (prefixItems ?? []).map((schema) => checker.member(schema));
  const rest = checker.member(items);
  const isClosedTuple = prefixItems !== undefined && items === false;
  return {
    test(list) {
      for (let index = 0; index < list.length; index++) {
        const item = read ? (read(list[index], index) ?? null) : list[index];
        if (!(index < leading.length ? (leading[index] as Check) : rest).test(item)) return false;
      }
      return true;
    },
    explain(list, errors) {
      for (const [index, item] of list.entries()) {
        if (isClosedTuple && index === leading.length) return errors.add(`must NOT have more than ${index} items`);
        errors.addMember(index, leading[index] ?? rest, item);
      }
    },
  };
}

function propertiesCheck(schema: SchemaObject, checker: Checker): Check<Fields> {
  const { properties = {}, patternProperties = {}, additionalProperties: additional = true } = schema;
  const { read } = checker;
  const required = new Set(schema.required);
  const table = new PropertyTable(new Set([...Object.keys(properties), ...required]), (name) => {
    const schemas = schemasOfProperty(schema, name);
    const { test } = every((schemas.length > 0 ? schemas : [additional]).map((it) => checker.member(it)));
    return { test: test === PASS.test ? undefined : test, isRequired: required.has(name) };
  });
  return {
    test(object) {
      let missing = required.size;
      let previous = table.start;
      // V8 reads `object[name]` by its position in this form of loop, which is faster than a lookup by name.
      for (const name in object) {
        const entry = table.after(previous, name);
        previous = entry;
        const { test, isRequired } = entry.value;
        const given = (test || isRequired) && hasOwn(object, name) ? object[name] : undefined;
        if (given === undefined) continue;
        if (isRequired) missing--;
        if (!test) continue;
        const value = read ? read(given, name) : given;
        if (value !== undefined && !test(value)) return false;
      }
      return missing === 0;
    },
    explain(object, errors) {
      const names = Object.keys(object);
      const explain = (name: string, member: Schema): void => {
        const value = fieldOf(object, name);
        if (value !== undefined) errors.addMember(name, checker.member(member), value);
      };
      for (const name of additional === true ? [] : names)
        if (schemasOfProperty(schema, name).length === 0) explain(name, additional);
      for (const [name, member] of Object.entries(properties)) explain(name, member);
      for (const [pattern, member] of Object.entries(patternProperties))
        for (const name of names) if (patternOf(pattern).test(name)) explain(name, member);
    },
  };
}
