import type { Contract, Schema } from "../descriptors.js";
import { type Fields, isRecord, put } from "../records.js";
import {
  admitsNothing,
  asListed,
  hasType,
  isWide,
  listedBy,
  outcomesOf,
  partsOf,
  possibleParts,
  type SchemaObject,
  schemasOfProperty,
  taggedIndex,
} from "../values/schema-object.js";
import { hasParts, toPlain, toTyped } from "./leaves.js";
import { Misfit, under } from "./misfit.js";
import { type Filter, faultsOf, type Rules } from "./passage.js";
import { reach } from "./reach.js";
import { hides, listsProperties } from "./view.js";

type Purpose = "send" | "receive" | "check";

/** Why a value lacks the type that a part gives it, to go by its top level. */
function misfitOf(part: SchemaObject, value: unknown): string | undefined {
  if (!hasType(part, value)) return `must be ${[part.type].flat().join(" or ")}`;
  if (!hasParts(value) && !listedBy(part).every((list) => list.includes(asListed(value)))) return "is not allowed";
  const missing = isRecord(value) ? part.required?.find((name) => value[name] === undefined) : undefined;
  return missing && `must have ${missing}`;
}

/**
 * The projector's work at a tenth of its size, for a page. It reads the schema for each value, tells branches apart by
 * their top level, and checks types alone. `wire/engines.ts` says which contracts need more.
 */
export function walkingFilter({ schemas, int64, dates }: Contract, root: Schema, { drops }: Rules): Filter {
  const resembles = (branch: Schema, value: unknown): boolean =>
    partsOf([branch], schemas).every(
      (part) =>
        !misfitOf(part, value) &&
        Object.entries(part.properties ?? {}).every(([name, schema]) => {
          const field = (value as Fields | null)?.[name];
          const tags = partsOf([schema], schemas).filter((it) => listedBy(it).length > 0 && !admitsNothing(it));
          return field === undefined || !tags.some((tag) => misfitOf(tag, field));
        }),
    );

  /** `sure` apply to the value, and `possible` may. */
  const visit = (
    given: unknown,
    sure: Schema[],
    possible: Schema[],
    purpose: Purpose,
    key: string | number,
  ): unknown => {
    const value = purpose === "send" ? toPlain(given, key) : given;
    const parts = partsOf(sure, schemas);
    for (const part of parts) {
      if (hides(part)) return undefined;
      const misfit = purpose === "check" && misfitOf(part, value);
      if (misfit) throw new Misfit(misfit);
      for (const union of [part.oneOf, part.anyOf]) {
        const tag = union === part.oneOf && part.discriminator ? taggedIndex(part.discriminator, value) : undefined;
        const near = union?.filter((branch, at) => (tag === undefined ? resembles(branch, value) : at === tag)) ?? [];
        if (union && near.length === 0 && purpose === "check") throw new Misfit("fits no branch");
        if (near.length === 1) parts.push(...partsOf(near, schemas));
        else possible.push(...(near.length > 0 ? near : (union ?? [])));
      }
      possible.push(...outcomesOf(part));
    }
    if (!hasParts(value)) {
      const isInteger = parts.some((part) => part.type && !hasType(part, 0.5));
      const numbers = int64 && parts.some(isWide) ? "bigint" : isInteger ? "integer" : "number";
      return purpose === "receive"
        ? toTyped(value, { numbers, dates: parts.some((part) => part.date) ? "strict" : undefined })
        : value;
    }
    const others = possibleParts(possible, schemas);
    const all = [...parts, ...others];
    const isList = Array.isArray(value);
    const result = (isList ? [] : {}) as Fields;
    for (const name of Object.keys(value)) {
      const schemasIn = (part: SchemaObject): Schema[] => {
        const named = isList ? [] : schemasOfProperty(part, name);
        const rest = isList ? (part.prefixItems?.[Number(name)] ?? part.items) : part.additionalProperties;
        return named.length > 0 || rest === undefined ? named : [rest];
      };
      const [own, maybe] = [parts.flatMap(schemasIn), others.flatMap(schemasIn)];
      const isDeclared =
        [...own, ...maybe].some(Boolean) ||
        all.some((part) => part.required?.includes(name) || part.discriminator?.propertyName === name);
      const rest =
        isDeclared || isList
          ? []
          : all.flatMap((part) => (part.unevaluatedProperties === undefined ? [] : [part.unevaluatedProperties]));
      const isForbidden = own.includes(false) || (!isDeclared && [...maybe, ...rest].includes(false));
      const isUndeclared = !isDeclared && !isList && rest.length === 0 && all.some(listsProperties);
      if (partsOf([...own, ...maybe], schemas).some(hides)) continue;
      if (isForbidden ? purpose === "send" || drops : isUndeclared && drops) continue;
      try {
        put(result, name, visit((value as Fields)[name], [...own, ...rest].filter(Boolean), maybe, purpose, name));
      } catch (error) {
        throw under(name, error);
      }
      if (result[name] === undefined && !isList) delete result[name];
    }
    return result;
  };

  const changes = dates || drops || reach(schemas, (part) => hides(part) || admitsNothing(part))(root);
  return {
    send: (value, isForJson) => (isForJson && !changes ? value : visit(value, [root], [], "send", "")),
    receive: (value, suspect) => (changes || int64 || suspect ? visit(value, [root], [], "receive", "") : value),
    faults(value) {
      try {
        visit(value, [root], [], "check", "");
      } catch (error) {
        return faultsOf(error);
      }
      return undefined;
    },
  };
}
