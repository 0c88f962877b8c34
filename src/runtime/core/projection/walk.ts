import type { Contract, Schema } from "../descriptors.js";
import { type Fields, isRecord, own, put } from "../records.js";
import { asListed, hasType, listedBy, partsOf, type SchemaObject, taggedIndex } from "../values/schema-object.js";
import type { Checker } from "../values/schema-set.js";
import { hasParts, toPlain } from "./leaves.js";
import { Misfit, under } from "./misfit.js";
import { type Filter, faultsOf, type Rules } from "./passage.js";
import { exact } from "./scalars.js";
import { hides, listsProperties } from "./view.js";

/** What only some contracts and options need. */
export interface Extras {
  checker?: Checker | undefined;
  /** Gives a received scalar its generated type. */
  convert?: (value: unknown, parts: readonly SchemaObject[], isInteger: boolean) => unknown;
}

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
export function walkingFilter(
  { schemas }: Contract,
  root: Schema,
  { drops }: Rules,
  { checker, convert }: Extras,
): Filter {
  const resembles = (branch: Schema, value: unknown): boolean =>
    partsOf([branch], schemas).every(
      (part) =>
        !misfitOf(part, value) &&
        Object.entries(part.properties ?? {}).every(([name, schema]) => {
          const field = (value as Fields | null)?.[name];
          const tags = partsOf([schema], schemas).filter((it) => listedBy(it).flat().length > 0);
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
    }
    if (!hasParts(value)) {
      const isInteger = parts.some((part) => !hasType(part, 0.5));
      if (purpose !== "receive") return value;
      return convert ? convert(value, parts, isInteger) : isInteger && typeof value === "number" ? exact(value) : value;
    }
    const others = partsOf(possible, schemas);
    for (const { oneOf = [], anyOf = [] } of others)
      others.push(...partsOf([...oneOf, ...anyOf], schemas).filter((it) => !others.includes(it)));
    const all = [...parts, ...others];
    const isList = Array.isArray(value);
    const result = (isList ? [] : {}) as Fields;
    for (const name of Object.keys(value)) {
      const schemasIn = (list: SchemaObject[]): Schema[] =>
        list
          .map((part) =>
            isList
              ? (part.prefixItems?.[Number(name)] ?? part.items)
              : (own(part.properties, name) ?? part.additionalProperties),
          )
          .filter((schema) => schema !== undefined);
      const [certain, maybe] = [schemasIn(parts), schemasIn(others)];
      const either = [...certain, ...maybe];
      const isDeclared =
        either.some(Boolean) ||
        all.some((part) => part.required?.includes(name) || part.discriminator?.propertyName === name);
      const isForbidden = (isDeclared ? certain : either).includes(false);
      if (partsOf(either, schemas).some(hides)) continue;
      if (isForbidden ? purpose === "send" || drops : drops && !isDeclared && !isList && all.some(listsProperties))
        continue;
      try {
        put(result, name, visit((value as Fields)[name], certain.filter(Boolean), maybe, purpose, name));
      } catch (error) {
        throw under(name, error);
      }
      if (result[name] === undefined && !isList) delete result[name];
    }
    return result;
  };

  return {
    send: (value) => visit(value, [root], [], "send", ""),
    receive: (value, suspect) => (convert || drops || suspect ? visit(value, [root], [], "receive", "") : value),
    faults(value) {
      const faults = checker?.explain(root, value);
      if (faults) return faults.length > 0 ? faults : undefined;
      try {
        visit(value, [root], [], "check", "");
      } catch (error) {
        return faultsOf(error);
      }
      return undefined;
    },
  };
}
