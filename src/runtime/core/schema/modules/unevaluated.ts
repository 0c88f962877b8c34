import type { Schema } from "../../descriptors.js";
import { type Fields, hasField } from "../../records.js";
import { rule } from "../check.js";
import type { Checker } from "../checker.js";
import type { SchemaModule } from "../module.js";
import { PropertyTable } from "../property-table.js";
import { partsOf, type SchemaObject, schemasOfProperty } from "../schema-object.js";
import { taggedIndex } from "./branches.js";

/** Returns `root`, all that it includes, and those of its branches and conditional schemas that the value matches. */
function appliedParts(root: SchemaObject, value: unknown, checker: Checker): SchemaObject[] {
  const { schemas } = checker.engine;
  const matches = (schema: Schema): boolean => checker.of(schema).test(value);
  const applied = new Set(partsOf([root as Schema], schemas));
  for (const part of applied) {
    const { anyOf = [], oneOf = [], discriminator, if: condition, then = true, dependentSchemas = {} } = part;
    const branches = discriminator ? [oneOf[taggedIndex(discriminator, value)] ?? true] : oneOf;
    const outcome =
      condition === undefined ? [] : checker.strict.of(condition).test(value) ? [condition, then] : [part.else ?? true];
    const dependent = Object.entries(dependentSchemas).flatMap<Schema>(([name, schema]) =>
      hasField(value, name) ? schema : [],
    );
    const matching = [...anyOf, ...branches, ...dependent]
      .filter(matches)
      .concat(outcome.every(matches) ? outcome : []);
    for (const other of partsOf(matching, schemas)) applied.add(other);
  }
  return [...applied];
}

/** The keywords `unevaluatedProperties` and `unevaluatedItems`. */
export const unevaluated: SchemaModule = {
  keywords: {
    unevaluatedItems(root, checker) {
      const { unevaluatedItems } = root;
      if (unevaluatedItems === undefined) return undefined;
      const firstRejected = (list: unknown[]): number => {
        const parts = appliedParts(root, list, checker);
        if (parts.some((part) => part.items !== undefined || (part !== root && part.unevaluatedItems !== undefined)))
          return -1;
        const start = Math.max(...parts.map(({ prefixItems = [] }) => prefixItems.length));
        const checks = [unevaluatedItems, ...parts.flatMap<Schema>(({ contains }) => contains ?? [])].map((it) =>
          checker.of(it),
        );
        return (checker.read ? list.map(checker.read) : list).findIndex(
          (item, index) => index >= start && !checks.some((check) => check.test(item)),
        );
      };
      return rule(
        (list) => firstRejected(list) < 0,
        (list) => `has item ${firstRejected(list)}, which is not allowed`,
      );
    },

    unevaluatedProperties(root, checker) {
      if (root.unevaluatedProperties === undefined) return undefined;
      const { read, engine } = checker;
      const check = checker.member(root.unevaluatedProperties);
      const isEvaluatedIn = (parts: readonly SchemaObject[], name: string): boolean =>
        parts.some(
          (part) =>
            schemasOfProperty(part, name).length > 0 ||
            part.additionalProperties !== undefined ||
            (part !== root && part.unevaluatedProperties !== undefined),
        );
      const certain = partsOf([root as Schema], engine.schemas);
      const declared = new Set(certain.flatMap(({ properties = {} }) => Object.keys(properties)));
      const alwaysEvaluated = new PropertyTable(declared, (name) => isEvaluatedIn(certain, name));
      const unevaluatedEntries = (object: Fields): [string, unknown][] => {
        const names = Object.keys(object).filter((name) => !alwaysEvaluated.after(alwaysEvaluated.start, name).value);
        const parts = names.length > 0 ? appliedParts(root, object, checker) : [];
        return names
          .filter((name) => !isEvaluatedIn(parts, name))
          .map((name): [string, unknown] => [name, read ? read(object[name], name) : object[name]])
          .filter(([, value]) => value !== undefined);
      };
      return {
        test: (object) => unevaluatedEntries(object).every(([, value]) => check.test(value)),
        explain(object, errors) {
          for (const [name, value] of unevaluatedEntries(object)) errors.addMember(name, check, value);
        },
      };
    },
  },
};
